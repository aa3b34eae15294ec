import { compileContract } from "../../src/language/compile-contract.js";
import { ParserCrash } from "../../src/language/syntax/parse.js";
import { formatDiagnostic } from "../../src/protocol/contract/diagnostic.js";
import { ContractFailure, InvalidContract } from "../../src/protocol/contract/failure.js";
import { EMPTY_DATA } from "../../src/protocol/transaction/transaction.js";
import { valueToJson } from "../../src/protocol/value/print-json.js";
import { ValueMap } from "../../src/protocol/value/value.js";

export const GENESIS = `0000${"C0".repeat(32)}`;
export const NO_FUNDS = { uco: 0n, tokens: [] };

export function transactionWith(data = {}, type = "contract") {
  return {
    version: 3,
    type,
    data: { ...EMPTY_DATA, ...data },
    address: `0000${"A1".repeat(32)}`,
    previousPublicKey: `0001${"B2".repeat(32)}`,
    signatures: { previousSignature: "", originSignature: "" },
    stamp: { timestamp: 1_893_456_000_000, movements: [] },
  };
}

/** An execution without a chain, and what its observer saw. */
export function settingFor(code, overrides = {}) {
  const seen = { logs: [], warnings: [], checks: [] };
  const execution = {
    host: { storageNoncePublicKey: `0001${"D4".repeat(32)}` },
    meter: { steps: 0, depth: 0, httpCalls: 0 },
    observer: {
      log: (value, location) => seen.logs.push({ value, location }),
      warn: (warning) => seen.warnings.push(warning),
      checked: (check) => seen.checks.push(check),
    },
    now: 1_893_456_000,
    genesis: GENESIS,
    contract: transactionWith({ code }),
    state: ValueMap.EMPTY,
    balance: NO_FUNDS,
    seed: () => undefined,
    takeQueuedCalls: () => [],
    ...overrides,
  };
  return { execution, ...seen };
}

export function callOf(action = "main", args = []) {
  const transaction = transactionWith({ content: "hello" }, "transfer");
  return { kind: "transaction", transaction, recipient: { address: GENESIS, action, args } };
}

export const inFunction = (body) => `@version 1\nexport fun main() do\n${body}\nend\n`;

export function inAction(body, parameters = "") {
  const header = `triggered_by: transaction, on: main(${parameters})`;
  return `@version 1\ncondition ${header}, as: []\nactions ${header} do\n${body}\nend\n`;
}

/** The contract of a case, by the convention of the conformance suite. */
export function contractOf({ name, source }) {
  return name.startsWith("contract:") ? source : name.startsWith("action:") ? inAction(source) : inFunction(source);
}

export function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown");
}

/** Deploys a contract and runs its function or its action `main`. */
export function outcomeOf(code) {
  try {
    const contract = compileContract(code, { strict: true });
    const { execution } = settingFor(code);
    if (/export fun.main\(\)/.test(code)) return `value ${valueToJson(contract.callFunction("main", [], execution))}`;
    if (!contract.triggers.some(({ action, arity }) => action === "main" && arity === 0)) return "accepted";
    contract.checkCondition(callOf(), execution);
    const { next, state } = contract.runAction(callOf(), execution);
    return `gives ${valueToJson(ValueMap.of({ content: next?.data.content ?? null, state }))}`;
  } catch (error) {
    if (error instanceof InvalidContract) return error instanceof ParserCrash ? "crashes" : "rejected";
    if (!(error instanceof ContractFailure)) throw error;
    const { thrown } = error.details;
    if (thrown) return `throws ${valueToJson([thrown.code, thrown.message, thrown.data])}`;
    if (error.kind === "condition_rejected") return `refused ${error.wireMessage}`;
    return error.kind === "execution_raise" ? "raises" : error.kind;
  }
}

/** The lines in which a person would be told why a contract is refused or fails. */
export function explanationOf(code) {
  const error = thrownBy(() => {
    const contract = compileContract(code, { strict: true });
    const { execution } = settingFor(code);
    if (code.includes("export fun main()")) return contract.callFunction("main", [], execution);
    contract.checkCondition(callOf(), execution);
    return contract.runAction(callOf(), execution);
  });
  if (error instanceof InvalidContract) {
    return error.diagnostics.flatMap((diagnostic) => formatDiagnostic(diagnostic).split("\n"));
  }
  const { frames, hint } = error.details;
  const diagnostic = { severity: "error", message: error.message, hint, location: frames[0].location };
  const stack = frames.map(({ name, location }) => `in ${name} at ${location.line}:${location.column}`);
  return [...formatDiagnostic(diagnostic).split("\n"), ...stack];
}
