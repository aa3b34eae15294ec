import type { Value } from "../../protocol/value/value.js";
import type { Run } from "../run.js";
import { isValidCode, sameCode } from "../same-code.js";
import { asText } from "./arguments.js";
import type { LibraryModule } from "./definition.js";
import { text } from "./signature.js";

const STEPS_PER_CHARACTER = 16;

function source(run: Run, value: Value, role: string): string {
  const code = asText(value, role);
  run.charge(600 + code.length * STEPS_PER_CHARACTER);
  return code;
}

export const CODE: LibraryModule = [
  {
    name: "is_same?",
    parameters: [text("first"), text("second")],
    returns: "boolean",
    call: (run, first, second) =>
      sameCode(
        source(run, first, "The first argument of Code.is_same?"),
        source(run, second, "The second argument of Code.is_same?"),
      ),
  },
  {
    name: "is_valid?",
    parameters: [text("code")],
    returns: "boolean",
    call: (run, code) => isValidCode(source(run, code, "The argument of Code.is_valid?")),
  },
];
