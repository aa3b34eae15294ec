import type { ArgumentShape, LibraryParameter } from "../library/definition.js";
import type { Node } from "../syntax/tree.js";
import type { Expression } from "./expression.js";
import type { Report } from "./report.js";

const SHAPE_NAMES: Readonly<Record<ArgumentShape, string>> = {
  integer: "an integer",
  float: "a float",
  string: "a string",
  boolean: "a boolean",
  nil: "nil",
  list: "a list",
  map: "a map",
  dynamic: "a variable or a call",
  other: "this kind of expression",
};

/** The real node looks at an argument after turning variables, fields, arithmetic and loops into calls. */
function shapeOf(node: Node, checked: Expression): ArgumentShape {
  if (node.kind === "binary") return ["+", "-", "*", "/", "="].includes(node.operator) ? "dynamic" : "other";
  if (node.kind === "literal") {
    const { value } = node;
    if (value === null) return "nil";
    if (typeof value === "bigint") return "integer";
    return typeof value === "number" ? "float" : typeof value === "string" ? "string" : "boolean";
  }
  switch (checked.kind) {
    case "text":
    case "bytes":
      return "string";
    case "list":
    case "map":
      return checked.kind;
    case "unary":
    case "if":
    case "log":
    case "throw":
    case "tuple":
    case "defect":
      return "other";
    default:
      return "dynamic";
  }
}

/** The deploy-time check of a library call, which sees only how each argument is written. */
export function checkArguments(
  name: string,
  parameters: readonly LibraryParameter[],
  args: readonly Node[],
  checked: readonly Expression[],
  report: Report,
): void {
  for (const [position, { name: parameter, accepts, literals }] of parameters.entries()) {
    const node = args[position] as Node;
    if (node.kind === "placeholder") continue;
    const shape = shapeOf(node, checked[position] as Expression);
    const subject = `The argument "${parameter}" of ${name}`;
    if (!accepts.includes(shape)) {
      const hint =
        shape === "other"
          ? "Assign it to a variable first, and pass that."
          : `Pass ${accepts.map((each) => SHAPE_NAMES[each]).join(", or ")}.`;
      report.error(node, "invalid-argument", `${subject} cannot be ${SHAPE_NAMES[shape]}`, { hint });
    } else if (literals && shape === "string" && !report.isUnknown(node)) {
      const text = node.kind === "literal" ? String(node.value) : "";
      if (literals.includes(text)) continue;
      const hint = report.closest(text, literals) ?? `Pass a variable, or one of: ${literals.join(", ")}.`;
      report.error(node, "invalid-argument", `${subject} cannot be ${report.source.quote(node)}`, { hint });
    }
  }
}
