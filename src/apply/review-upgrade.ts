import { parse } from "../language/syntax/parse.js";
import { type ModuleCall, walk } from "../language/syntax/tree.js";
import type { Diagnostic } from "../protocol/contract/diagnostic.js";
import type { ContractInterface } from "../protocol/contract/interface.js";
import { printJson } from "../protocol/value/print-json.js";
import { DevnodeError, messageOf } from "../support/errors.js";
import type { Contract } from "../testing/api/contract.js";
import type { NewCode } from "../testing/api/set-up.js";
import { ChainError } from "../testing/chain-error.js";
import type { Upgrade } from "../testing/set-up/place-contract.js";
import type { Setting } from "../testing/set-up/run-set-up.js";

const MAX_SHOWN = 200;

const warning = (code: string, message: string, hint?: string): Diagnostic => ({
  severity: "warning",
  code,
  message,
  hint,
});
const firstLine = (error: unknown) =>
  (error instanceof ChainError ? error.explanation.message : messageOf(error)).split("\n")[0] ?? "";
const cut = (text = "") => (text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text);

/** What a contract's users see of it. */
async function viewOf(contract: Contract) {
  const { interface: offered, source, state } = await contract.details();
  const results = new Map<string, string>();
  for (const { name } of offered.functions.filter((each) => each.arguments.length === 0)) {
    const failed = (error: unknown) => {
      if (error instanceof ChainError) return `a failure (${firstLine(error)})`;
      throw error;
    };
    results.set(name, await contract.read(name).then(printJson, failed));
  }
  return { offered, source, state, results };
}

/** Performs an upgrade, and tells what it changes for those who use the contract. */
export async function reviewUpgrade({ contract }: Upgrade, perform: () => Promise<void>): Promise<Diagnostic[]> {
  const before = await viewOf(contract);
  await perform();
  const after = await viewOf(contract);
  const [had, has] = [before, after].map(({ state }) => Object.keys(state ?? {})) as [string[], string[]];
  const [oldReads, newReads] = [keysRead(before.source), keysRead(after.source)];
  // A key with a default that the old code read too has simply not been set yet.
  const lacking = [...newReads].filter(([key, hasDefault]) => !has.includes(key) && !(hasDefault && oldReads.has(key)));
  const lost = had.filter((key) => !has.includes(key));
  return [
    ...changedEntries("action", before.offered.actions, after.offered.actions),
    ...changedEntries("function", before.offered.functions, after.offered.functions),
    ...(lost.length > 0 ? [warning("state-lost", `The upgrade drops ${cut(printJson(lost))} from the state`)] : []),
    ...lacking.map(([key, hasDefault]) =>
      warning(
        "state-key-missing",
        `The new code reads the key ${cut(printJson(key))}, which the state lacks, so it gets ${hasDefault ? "its default" : "nil"}`,
      ),
    ),
    ...[...after.results].flatMap(([name, result]) => {
      const old = before.results.get(name) ?? result;
      return old === result
        ? []
        : warning("result-changed", `${name}() gave ${cut(old)}, and now gives ${cut(result)}`);
    }),
  ];
}

function changedEntries(kind: string, before: ContractInterface["actions"], after: ContractInterface["actions"]) {
  return before.flatMap(({ name, arguments: { length } }) => {
    const arities = after.filter((each) => each.name === name).map((each) => each.arguments.length);
    const title = name === null ? `The ${kind} without a name` : `The ${kind} ${name}/${length}`;
    if (arities.includes(length)) return [];
    if (arities.length === 0) return warning(`${kind}-removed`, `${title} is gone`);
    return warning("arity-changed", `${title} is now ${arities.map((arity) => `${name}/${arity}`).join(" and ")}`);
  });
}

function libraryCalls(source: string | undefined, module: string, name: string): ModuleCall[] {
  const calls: ModuleCall[] = [];
  if (source !== undefined)
    walk(
      parse(source),
      (node) => void (node.kind === "moduleCall" && node.module === module && node.name === name && calls.push(node)),
    );
  return calls;
}

/** The keys that are written out in a `State.get`, and whether every read of each has a default. */
function keysRead(source: string | undefined): Map<string, boolean> {
  const keys = new Map<string, boolean>();
  for (const {
    args: [key, fallback],
  } of libraryCalls(source, "State", "get"))
    if (key?.kind === "literal" && typeof key.value === "string")
      keys.set(key.value, (keys.get(key.value) ?? true) && fallback !== undefined);
  return keys;
}

/** Code that differs from this, and does the same. */
function variantOf(code: NewCode): NewCode {
  if (typeof code !== "string") return code;
  return `${code}\n${/^\s*@version/m.test(code) ? "fun next_version_() do\n  nil\nend" : "# The next version"}\n`;
}

/** Tries to upgrade the new code once more: in the set-up's way, and by the chain's own transaction. */
export async function reviewNextUpgrade(
  { chain, contract, code, through, takesCode }: Upgrade,
  { deployer }: Setting,
  tryOut: <Result>(work: () => Promise<Result>) => Promise<Result>,
): Promise<Diagnostic[]> {
  const maySetCode = typeof code === "string" && libraryCalls(code, "Contract", "set_code").length > 0;
  if (maySetCode && !takesCode) {
    const message = "Its upgrade takes no code, so it could not be tried whether the new code can be upgraded again";
    return [warning("next-upgrade-not-tried", message)];
  }
  const next = variantOf(code);
  const { content, length } = await contract.details();
  const own = typeof next === "string" && (() => deployer.deploy(next, { seed: chain.seed, topUp: true, content }));
  const reasons: string[] = [];
  for (const way of [through && (() => through(next)), own]) {
    if (!way) continue;
    const reason = await tryOut(async () => {
      await way();
      const now = await contract.details();
      return now.length > length && (typeof next !== "string" || now.source === next)
        ? undefined
        : "it leaves the code as it is";
    }).catch((error: unknown) => {
      if (error instanceof DevnodeError && error.code === "fork_failed") throw error;
      return firstLine(error);
    });
    if (reason === undefined) return [];
    reasons.push(reason);
  }
  const verdict = maySetCode ? "MAY NEVER BE UPGRADED AGAIN" : "CAN NEVER BE UPGRADED AGAIN";
  const hint = maySetCode
    ? "It does call Contract.set_code. Make sure that you can still reach that, and that its inherit condition allows other code."
    : "Keep an action that sets the code, unless this version is to be the last.";
  return [
    warning(
      "never-upgradable",
      `The new code ${verdict}. A further upgrade was tried, and failed: ${reasons[0]}`,
      hint,
    ),
  ];
}
