import { randomInt } from "node:crypto";
import { parseDuration } from "../support/time.js";
import { expected, known, toList, toPath } from "../testing/inputs/inputs.js";
import type { FuzzOptions } from "./api.js";
import { DEFAULT_FOLDER } from "./report/saved-failures.js";

const DEFAULT_SECONDS = 30;

/** The options that bound a search, checked and with their defaults. */
export interface Bounds {
  readonly seed: number;
  readonly runs: number | undefined;
  readonly seconds: number;
  readonly folder: string | undefined;
}

const isRecord = (given: unknown) => typeof given === "object" && given !== null && !Array.isArray(given);

function checkFunctions(name: string, given: object | undefined): void {
  if (given === undefined) return;
  if (!isRecord(given) || Object.values(given).some((each) => typeof each !== "function"))
    throw expected(`${name} to be an object of functions`, given);
}

function checkTransitions(given: FuzzOptions["transitions"]): void {
  if (given !== undefined && !isRecord(given)) throw expected("transitions to be an object", given);
  for (const [name, each] of Object.entries(given ?? {})) {
    if (typeof each?.observe !== "function" || typeof each.holds !== "function")
      throw expected(`the transition ${name} to have the functions observe and holds`, each);
  }
}

function checkWhole(name: string, given: number | undefined): void {
  if (given !== undefined && !(Number.isSafeInteger(given) && given >= 0))
    throw expected(`${name} to be a whole number`, given);
}

export function boundsOf(options: FuzzOptions): Bounds {
  const {
    setUp,
    seed,
    runs,
    timeLimit,
    saveIn = DEFAULT_FOLDER,
    ...rest
  } = known(options, [
    "setUp",
    "invariants",
    "transitions",
    "steps",
    "senders",
    "exclude",
    "failOn",
    "ignore",
    "seed",
    "runs",
    "timeLimit",
    "keepGoing",
    "saveIn",
    "node",
    "signal",
    "onProgress",
  ]);
  if (typeof setUp !== "function") throw expected("setUp to be a function that deploys the contracts", setUp);
  known(rest.node, [
    "time",
    "prefunded",
    "balance",
    "mnemonic",
    "strict",
    "fee",
    "httpNetwork",
    "maxSteps",
    "from",
    "fork",
  ]);
  checkFunctions("invariants", rest.invariants);
  checkFunctions("steps", rest.steps);
  checkWhole("the seed", seed);
  checkWhole("runs", runs);
  toList(rest.senders, "senders");
  toList(rest.exclude, "names to exclude");
  for (const name of toList(rest.ignore, "names to ignore"))
    if (typeof name !== "string") throw expected("the name of a finding to ignore", name);
  for (const kind of toList(rest.failOn, "kinds to fail on"))
    if (kind !== "crash" && kind !== "untested") throw expected('to fail on "crash" or "untested"', kind);
  checkTransitions(rest.transitions);
  const usualSeconds = runs === undefined ? DEFAULT_SECONDS : Number.POSITIVE_INFINITY;
  return {
    seed: seed ?? randomInt(1_000_000),
    runs,
    seconds: timeLimit === undefined ? usualSeconds : parseDuration(timeLimit),
    folder: saveIn === false ? undefined : toPath(saveIn),
  };
}
