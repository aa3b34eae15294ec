import { type Value, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { withFilesRead } from "../../testing/inputs/read-define.js";
import { readArgument } from "./parameters.js";

/** Reads each `--define NAME=value`. A value is JSON, or else text. */
export function readDefine(given: readonly string[] = []): ValueMap {
  const values = new Map<string, Value>();
  for (const each of given) {
    const [, name, value = ""] = /^@?(\w+)=(.*)$/s.exec(each) ?? [];
    if (name === undefined) throw new DevnodeError("invalid_parameter", `--define takes NAME=value, not "${each}"`);
    if (values.has(name)) throw new DevnodeError("invalid_parameter", `--define gives ${name} twice`);
    values.set(name, readArgument(value, `--define ${name}`));
  }
  return withFilesRead(ValueMap.from(values));
}
