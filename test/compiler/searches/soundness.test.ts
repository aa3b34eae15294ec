// A type must never be wrong for a call that works: these tests run contracts, and hold what happens against their types.
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compileContract } from "../../../src/language/compile-contract.js";
import { findMismatch } from "../../../src/language/interface/find-mismatch.js";
import { LIBRARY } from "../../../src/language/library/index.js";
import { addressOf } from "../../../src/protocol/address.js";
import { ContractFailure, InvalidContract } from "../../../src/protocol/contract/failure.js";
import { parseJson } from "../../../src/protocol/value/parse-json.js";
import { valueToJson } from "../../../src/protocol/value/print-json.js";
import { ValueMap } from "../../../src/protocol/value/value.js";
import { parseCases } from "../../conformance/lib/casefile.mjs";
import { callOf, contractOf, GENESIS, NO_FUNDS, settingFor, transactionWith } from "../../language/setting.js";
import { action, describeSource, exported, script } from "../sources.js";

const HOST = {
  storageNoncePublicKey: `0001${"D4".repeat(32)}`,
  storageNonce: Buffer.alloc(32),
  genesisAddress: (address) => address,
  lastAddress: (address) => address,
  previousAddress: addressOf,
  firstTransaction: () => undefined,
  transaction: () => transactionWith(),
  lastTransaction: () => undefined,
  balance: () => NO_FUNDS,
  callFunction: () => 1n,
  decryptWithStorageNonce: () => Buffer.from("secret"),
};

/** The documented exception: the empty map passes for the empty list. */
const isEmptyMapForList = (value, type) => value instanceof ValueMap && value.size === 0 && type.list !== undefined;

function attempt(work) {
  try {
    return { value: work() };
  } catch (error) {
    if (error instanceof ContractFailure || error instanceof InvalidContract) return undefined;
    throw error;
  }
}

/** Calls all that a contract offers, each action on the state that the last one left. */
function judge(code, argumentLists) {
  const verdict = { worked: 0, faults: [] };
  const contract = attempt(() => compileContract(code))?.value;
  if (!contract) return verdict;
  const { actions, functions, state: keys } = describeSource(code);
  let state = ValueMap.EMPTY;
  const execution = () => settingFor(code, { state, host: HOST, seed: () => Buffer.alloc(32, 1) }).execution;
  for (const callee of [...actions, ...functions]) {
    for (const args of argumentLists(callee.arguments.length)) {
      const cause = callOf(callee.name, args);
      const outcome = attempt(() => {
        if (callee.returns) return contract.callFunction(callee.name, args, execution());
        contract.checkCondition(cause, execution());
        state = contract.runAction(cause, execution()).state;
        return null;
      });
      if (!outcome) continue;
      verdict.worked++;
      const fault = [
        ...callee.arguments.map(({ name, type }, at) => findMismatch(args[at], type, name, isEmptyMapForList)),
        findMismatch(outcome.value, callee.returns ?? "nil", "result", isEmptyMapForList),
        ...keys.map(
          ({ name, type }) => state.has(name) && findMismatch(state.get(name), type, name, isEmptyMapForList),
        ),
      ].find(Boolean);
      if (fault) return { ...verdict, faults: [`${fault}, called with ${valueToJson(args)}:\n${code}`] };
    }
  }
  return verdict;
}

function tuplesOf(values, length) {
  return length === 0
    ? [[]]
    : tuplesOf(values, length - 1).flatMap((start) => values.map((value) => [...start, value]));
}

function total(verdicts) {
  const faults = verdicts.flatMap((verdict) => verdict.faults);
  return { worked: verdicts.reduce((sum, { worked }) => sum + worked, 0), faults: faults.slice(0, 12) };
}

const FEW = parseJson('[null, false, true, 0, 2, 1.5, "a", [], [1, 2], ["a"], {}, {"k": 1}, {"k": {"k": "a"}}]');
const MANY = [
  ...FEW,
  ...parseJson(`[1.0, "12", "sha256", "$.k", "transfer", "(uint)", "${GENESIS}", "${"AB".repeat(32)}", ["1"], [[1], {"k": 1}],
    [null], {"to": "${GENESIS}", "amount": 1, "token_address": "${GENESIS}"}, [{"token_address": "${GENESIS}", "token_id": "x"}]]`),
];

test("the conformance contracts keep to their types", () => {
  const folder = new URL("../../conformance/language/", import.meta.url);
  const cases = readdirSync(folder).flatMap((file) => parseCases(readFileSync(new URL(file, folder), "utf8")).cases);
  const offline = cases.map(contractOf).filter((code) => !code.includes("Http."));
  const { worked, faults } = total(offline.map((code) => judge(code, (count) => tuplesOf(FEW, Math.min(count, 2)))));
  expect(faults).toEqual([]);
  expect(worked).toBeGreaterThan(500);
}, 60_000);

test("each library function keeps to the types inferred from it", () => {
  const sources = [...LIBRARY]
    .filter(([module]) => module !== "Http")
    .flatMap(([module, definitions]) =>
      definitions.map(({ name, parameters }) => {
        const names = parameters.map((_, at) => `p${at}`).join(", ");
        return script(action(`main(${names})`, `State.set("result", ${module}.${name}(${names}))`));
      }),
    );
  const lists = (count) => tuplesOf(count > 2 ? [null, 0n, 1.0, "a", "sha256", GENESIS, FEW[8], FEW[11]] : MANY, count);
  const { worked, faults } = total(sources.map((code) => judge(code, lists)));
  expect(faults).toEqual([]);
  expect(worked).toBeGreaterThan(2000);
}, 60_000);

test("what each test tells of its operands holds, whichever way it goes", () => {
  const operands = tuplesOf(["a", "b", "1", '"a"', "nil", "true", "a.k", "[a]"], 2).filter((pair) =>
    /\b[ab]\b/.test(pair),
  );
  const tests = ["==", "!=", "<", "<=", ">", ">=", "&&", "||"].flatMap((operator) =>
    operands.map((pair) => `(${pair.join(` ${operator} `)})`),
  );
  const guards = tests.flatMap((each) => [each, `!${each}`]);
  const sources = guards.map((guard) => script(action("main(a, b)", "nil", ` do\n${guard}\nend`)));
  const calls = tuplesOf([null, false, true, 1n, 1.0, "a", [1n], ValueMap.of({ k: "a" }), ValueMap.of({ k: 0n })], 2);
  const { worked, faults } = total(sources.map((code) => judge(code, () => calls)));
  expect(faults).toEqual([]);
  expect(worked).toBeGreaterThan(10_000);
}, 60_000);

const fill = (templates, ...parts) =>
  fc
    .tuple(fc.constantFrom(...templates), ...parts)
    .map(([template, ...texts]) => template.replace(/\$(\d)/g, (_, at) => texts[at]));

const variable = fc.constantFrom("a", "b", "x", "y");
const { block } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3, depthSize: "medium" },
    { weight: 4, arbitrary: variable },
    { weight: 2, arbitrary: fc.constantFrom("nil", "true", "1", "2.5", '"a"', '"k"', "[]", "Map.new()", "(1..2)") },
    {
      weight: 6,
      arbitrary: fill(
        `($0 + $1);($0 / 2);($0 == $1);($0 != $1);($0 < $1);($0 >= $1);($0 && $1);($0 || $1);($0 ++ $1);(!$0);[$0, $1];
        [k: $0];[k: $0, j: $1];$2.k;$2[$0];($2 = $0);($2 = $0\n$1);Map.get($2, "k", $0);Map.get($2, $3);Map.set($2, "k", $0);
        Map.set($2, $3, $0);Map.delete($2, $3);Map.values($2);List.at($2, 0);List.in?($2, $0);List.append($2, $0);
        List.prepend($2, $0);List.reverse($2);List.concat($2);String.size($2);State.get("s");State.get("t", $0);State.get($2)`.split(
          /;\s*/,
        ),
        tie("expression"),
        tie("expression"),
        variable,
        variable,
      ),
    },
  ),
  statement: fc.oneof(
    { maxDepth: 2, depthSize: "medium" },
    {
      weight: 3,
      arbitrary: fill(
        ["$1 = $0", "$1 = $0", "$1 = $0", "$0", 'State.set("s", $0)', 'State.set("t", $1)', "$1 = help($0)"],
        tie("expression"),
        variable,
      ),
    },
    fill(
      [
        "if $0 do\n$1\nend",
        "if $0 do\n$1\nelse\n$2\nend",
        'if $0 do\nthrow code: 1, message: "no"\nend',
        "for $3 in $4 do\n$1\nend",
      ],
      tie("expression"),
      tie("block"),
      tie("block"),
      variable,
      variable,
    ),
  ),
  block: fc.array(tie("statement"), { minLength: 1, maxLength: 3 }).map((statements) => statements.join("\n")),
}));

test("generated contracts keep to their types", () => {
  const pure = (body) => body.replaceAll("State.set", "State.get").replaceAll("help(", "(");
  const contracts = fc
    .tuple(block, block, block, block)
    .map(([guard, body, helper, reader]) =>
      script(
        action("main(a, b)", `${body}\nState.set("end", [x: x, y: y, a: a])`, ` do\n${pure(guard)}\nend`),
        `fun help(x) do\n${pure(helper)}\nend`,
        exported("read(a, b)", `${pure(reader)}\n[x: x, y: y, a: a]`),
      ),
    );
  const calls = tuplesOf(FEW, 2);
  const { worked, faults } = total(
    fc.sample(contracts, { seed: 1, numRuns: 150 }).map((code) => judge(code, () => calls)),
  );
  expect(faults).toEqual([]);
  expect(worked).toBeGreaterThan(5000);
}, 60_000);
