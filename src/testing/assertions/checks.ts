import { printable, shortAddress } from "../../engine/trace/format-trace.js";
import { formatAmount } from "../../protocol/amount.js";
import { DevnodeError, isError } from "../../support/errors.js";
import type { Attempt, BalanceChanges, BalanceOptions } from "../api/checks.js";
import type { Effects } from "../api/outcomes.js";
import type { Explanation } from "../api/trace.js";
import type { AmountInput } from "../api/values.js";
import { ChainError } from "../chain-error.js";
import { ChainHandle, sessionOf, unitsHeld } from "../handles/chain-handle.js";
import { expected, known, toList, toUnits } from "../inputs/inputs.js";

// What the matchers and the assertions share.

export interface Verdict {
  readonly pass: boolean;
  /** Why the check, or its opposite if it passed, does not hold. */
  message(): string;
}

const verdict = (pass: boolean, wanted: string, found: string): Verdict => ({
  pass,
  message: () => `Expected it ${pass ? "not " : ""}to ${wanted}, but ${found}`,
});

/** An error that is not devnode's is a fault of the test, and is thrown on. */
async function failuresOf(attempt: Attempt): Promise<{ causes: readonly Explanation[]; found: string; error?: Error }> {
  let outcome: unknown;
  try {
    outcome = await (typeof attempt === "function" ? attempt() : attempt);
  } catch (error) {
    if (!(error instanceof DevnodeError)) throw error;
    outcome = error;
  }
  if (outcome instanceof DevnodeError) {
    const causes = outcome instanceof ChainError ? [outcome.explanation, ...outcome.failures] : [outcome];
    return { causes, found: `it failed with "${outcome.code}": ${outcome.message}`, error: outcome };
  }
  if (isError(outcome)) throw outcome;
  const { failures } = Object(outcome) as Partial<Effects>;
  const causes = Array.isArray(failures) ? failures.filter((each) => typeof each?.code === "string") : [];
  const listed = causes.map(({ code, message }) => `"${code}": ${printable(message)}`).join("\n");
  return { causes, found: listed ? `it failed with ${listed}` : "it succeeded" };
}

async function fails(attempt: Attempt, wanted: string, matches: (cause: Explanation) => boolean): Promise<Verdict> {
  const { causes, found, error } = await failuresOf(attempt);
  const { pass, message } = verdict(causes.some(matches), wanted, found);
  return {
    pass,
    message() {
      // The message names the file of the error's run, which is written when its stack is read.
      void error?.stack;
      return message();
    },
  };
}

export async function throwsCode(attempt: Attempt, code: number | string, message?: string | RegExp) {
  if (typeof code !== "number" && typeof code !== "string") throw expected("a code, as a number or as text", code);
  const says = (text: string) =>
    message === undefined || (typeof message === "string" ? text.includes(message) : text.search(message) >= 0);
  const wanted = `throw the code ${JSON.stringify(code)}${message === undefined ? "" : ` with the message ${message}`}`;
  return fails(attempt, wanted, (cause) =>
    typeof code === "string"
      ? cause.code === code && says(cause.message)
      : cause.thrown?.code === code && says(cause.thrown.message),
  );
}

const onField = (field: string | undefined) => (field === undefined ? "" : ` on ${field}`);
const isInherit = ({ code, check }: Explanation) => code === "inherit_condition" || check?.condition === "inherit";
const isOn = ({ check }: Explanation, field: string | undefined) => field === undefined || check?.field === field;

export function failsInherit(attempt: Attempt, field?: string): Promise<Verdict> {
  return fails(
    attempt,
    `fail an inherit condition${onField(field)}`,
    (cause) => isInherit(cause) && isOn(cause, field),
  );
}

export function failsCondition(attempt: Attempt, field?: string): Promise<Verdict> {
  const matches = (cause: Explanation) => cause.check !== undefined && !isInherit(cause) && isOn(cause, field);
  return fails(attempt, `fail a condition${onField(field)}`, matches);
}

function signedUnits(change: AmountInput): bigint {
  const text = String(change).trim();
  return text.startsWith("-") ? -toUnits(text.slice(1)) : toUnits(text.replace(/^\+/, ""));
}

export async function changesBalances(act: unknown, changes: BalanceChanges, options?: BalanceOptions) {
  if (typeof act !== "function") {
    const message = "Give a function, as () => alice.transfer(bob, 5), so that the balances can be read before it runs";
    throw new DevnodeError("invalid_parameter", message);
  }
  const { token, tokenId } = known(options, ["token", "tokenId"]);
  const pairs = toList(changes, "[holder, change] pairs").map((pair) => {
    if (!Array.isArray(pair)) throw expected("a [holder, change] pair", pair);
    return { owner: pair[0], wanted: signedUnits(pair[1]) };
  });
  const handle = pairs.map(({ owner }) => owner).find((owner) => owner instanceof ChainHandle);
  if (!handle) throw expected("an account or a contract among the holders, to know which node to ask", changes);
  const session = sessionOf(handle);
  const read = () => Promise.all(pairs.map(({ owner }) => unitsHeld(session, owner, token, tokenId)));
  const before = await read();
  await act();
  const after = await read();
  const rows = pairs.map(({ owner, wanted }, index) => {
    const address = session.addressOf(owner);
    const change = (after[index] as bigint) - (before[index] as bigint);
    const name = printable(session.namer(address) ?? shortAddress(address));
    const miss = change === wanted ? "" : `, not by ${formatAmount(wanted)}`;
    return { holds: change === wanted, text: `\n  ${name} changed by ${formatAmount(change)}${miss}` };
  });
  const pass = rows.every(({ holds }) => holds);
  return verdict(pass, "change the balances as given", `with fees:${rows.map(({ text }) => text).join("")}`);
}
