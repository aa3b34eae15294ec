import { compileContract } from "../../../src/language/compile-contract.js";
import { inspectValue } from "../../../src/protocol/value/inspect-value.js";
import { callOf, inAction, settingFor, thrownBy } from "../setting.js";

/** Runs the lines as an action, with `input` bound. `value` is that of the last line. */
export function run(body, { input = null, host = {}, ...overrides } = {}) {
  const lines = body.split("\n");
  const code = inAction([...lines.slice(0, -1), `State.set("result", ${lines.at(-1)})`].join("\n"), "input");
  const { execution, warnings } = settingFor(code, overrides);
  Object.assign(execution.host, host);
  const { next, state } = compileContract(code).runAction(callOf("main", [input]), execution);
  return { value: state.get("result"), next, warnings: warnings.map(({ code }) => code), steps: execution.meter.steps };
}

/** The last line's value, as a contract would spell it. */
export const shown = (body, options) => inspectValue(run(body, options).value, 10_000);

export const failure = (body, options) => thrownBy(() => run(body, options));
