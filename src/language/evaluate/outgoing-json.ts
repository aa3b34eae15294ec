import { isValidUtf8 } from "../../protocol/text.js";
import { isList, type Value, ValueMap } from "../../protocol/value.js";
import { describe } from "../library/arguments.js";
import { plainList } from "../library/grow-list.js";
import { Raise } from "../raise.js";
import type { Run } from "../run.js";

interface Obstacle {
  readonly what: string;
  /** Otherwise the real node spells it in another way, or crashes, by what it holds. */
  readonly crashes: boolean;
  readonly hint: string;
}

const KEY_HINT = "Give a list of maps, each with the key and the value, or make the key a string with Json.to_string.";

function obstacleIn(value: Value): Obstacle | undefined {
  if (typeof value === "string") {
    if (isValidUtf8(value)) return undefined;
    return { what: "bytes that are not UTF-8", crashes: true, hint: "String.to_hex spells any bytes." };
  }
  if (!(value instanceof ValueMap)) {
    for (const item of isList(value) ? plainList(value) : []) {
      const obstacle = obstacleIn(item);
      if (obstacle) return obstacle;
    }
    return undefined;
  }
  const key = value.keys.find((each) => typeof each === "object");
  if (key === undefined) return obstacleIn(value.keys) ?? obstacleIn(value.values);
  return { what: `the key ${describe(key)}`, crashes: key instanceof ValueMap, hint: KEY_HINT };
}

/** For a function's result that goes to a client, which the real node sends as JSON. */
export function checkSentResult(run: Run, result: Value, role: string): void {
  const obstacle = obstacleIn(result);
  if (!obstacle) return;
  const { what, crashes, hint } = obstacle;
  const outcome = crashes ? "cannot send to a client" : "does not send to a client in this form";
  const message = `${role} holds ${what}, which the real node ${outcome}`;
  if (crashes && run.execution.meter.strict) throw new Raise(message, hint);
  run.warn("result-not-json", message, hint);
}

/** The real node leaves out the data of a throw if it cannot write it as JSON. */
export function checkThrownData(run: Run, data: Value): void {
  const obstacle = obstacleIn(data);
  if (!obstacle) return;
  const message = `The data of this throw holds ${obstacle.what}, so a client of the real node does not get it in this form`;
  run.warn("result-not-json", message, obstacle.hint);
}
