import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ACTIONS } from "../../src/control/actions/index.js";
import * as library from "../../src/testing/index.js";
import { localNode, POLL } from "./nodes.js";

// Names may be added to these lists. None may be changed or removed.

const words = (text) => text.trim().split(/\s+/).sort();

function membersOf(object) {
  const own = Object.getOwnPropertyNames(object).filter((name) => name !== "constructor");
  const parent = Object.getPrototypeOf(object);
  return [...own, ...(parent === Object.prototype ? [] : membersOf(parent))].sort();
}

function textOf(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".ts"));
  return files.map((file) => readFileSync(`${folder}/${file}`, "utf8")).join("\n");
}

test("the exported values", () => {
  expect(Object.keys(library).sort()).toEqual(
    words(`ChainError DevnodeError assertChangesBalances assertFailsCondition assertFailsInherit assertThrowsCode
      connect createDevNode float matchers`),
  );
  expect(Object.keys(library.matchers).sort()).toEqual(
    words("toChangeBalances toFailCondition toFailInherit toThrowCode"),
  );
});

test("the exported types", () => {
  const names = [...textOf("src/testing/api").matchAll(/^export (?:interface|type) (\w+)/gm)].map(([, name]) => name);
  expect(names.sort()).toEqual(
    words(`AcceptedTransaction Account AccountReference Cost EmitOptions HttpRequest HttpResponse StateChange TemplateOptions
      AppliedContract ApplyOptions ContractChange ContractOptions NewCode SetUpFunction SetUpTools
      ForkOptions Replay ReplayControls Replayable RunSummary Step StepPlace
      ActivityOptions Addressable Amount AmountInput Arguments ArgumentsAnd Attempt
      BalanceChanges BalanceOptions Block BlockReference CallOptions Chain ChainControls ChainSummary Check Clock
      ContentOptions Contract ContractDetails ContractSource ContractSummary ContractTypes Coverage CoverageControls CoveredShare
      DeployOptions DeployedContract DevNode DevNodeOptions DevnodeMatchers Duration Effects Emission Endpoints
      Explanation Failure FailureOptions Firing Float Funds HasAddress Holder HttpCall HttpMock Info Inspection
      Jump JumpOptions ListenOptions Log MockControls NoteEntry Observed OracleReport Output Page PageOptions Price
      PricePoint Rates ReadOptions Receipt RunEntry ScheduledTrigger Sendable Sender Settings SourceCoverage
      Status Surroundings Thrown Time TimeControls Token TokenAmount TokenBalance TokenDefinition TokenRecipient
      Trace TraceEntry TransactionDetails TransactionEntry TransactionRequest TransactionSummary Transfer
      TransferOptions TriggerReport Untyped Value WalletAccount WalletControls WalletOptions WalletState Warning WasmSource`),
  );
});

test("the members of a node, an account and a contract", async () => {
  const node = await localNode();
  expect(membersOf(node)).toEqual(
    words(`apply clearFunctionMocks costs drop mockFunction replay setCode
      account accounts activity advanceTime advanceTo approveRequest balance balanceHistory balances block blocks
      cancelAdvance chain clearHttpMocks clock close contract contracts coverage dump emit emitKeyBlocks emitMicroblock
      fixture httpMocks impersonate info listen mockHttp nameSource now oracle oracleHistory oracleSeries pool
      rejectRequest reset revert rollback schedule search setAutoEmit setBalance setCoverage setHttpNetwork
      setKeyBlockInterval setMicroblockInterval setState settle snapshot snapshots status submit trace transaction
      transactions unspent wallet warnings`),
  );
  expect(membersOf(node.accounts[0])).toEqual(
    words("address addressAt balance call deploy mint resupply seed send toJSON toString tokens transfer"),
  );
  expect(membersOf(await node.accounts[0].deploy(POLL))).toEqual(
    words("address balance details interface read receipt seed state toJSON toString tokens traceRead"),
  );
});

test("every control route has a method", () => {
  const code = textOf("src/testing");
  const unused = [...ACTIONS.keys()].filter((name) => !new RegExp(`(invoke|emitting)\\(\\s*"${name}"`).test(code));
  // `send` does all that the first two do, and `info`, `accounts` and `balances` all that `status` does.
  // A debugger's moves are for the dashboard and editors: a test reads all the steps. `chain_at` is for forks.
  expect(unused.sort()).toEqual(["chain_at", "impersonate", "replay_move", "replay_value", "spend", "status"]);
});

test("every method has an example in its doc comment, and is in the manual", () => {
  const manual = ["library", "deploying"].map((page) => readFileSync(`docs/${page}.md`, "utf8")).join();
  const methods = [...textOf("src/testing/api").matchAll(/(?:\/\*\*((?:(?!\*\/).)*)\*\/\n)?^ {2}(\w+)[<(]/gms)];
  expect(methods.length).toBeGreaterThan(70);
  expect(methods.filter(([, comment]) => !comment?.includes("@example")).map(([, , name]) => name)).toEqual([]);
  const names = methods.map(([, , name]) => name).filter((name) => name !== "toString");
  expect(names.filter((name) => !manual.includes(`${name}(`))).toEqual([]);
});
