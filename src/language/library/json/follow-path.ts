import { isList, type List, type Value } from "../../../protocol/value/value.js";
import { compareValues } from "../../arithmetic/compare.js";
import { Raise } from "../../raise.js";
import type { Run } from "../../run.js";
import { asItems, wrongArgument } from "../arguments.js";
import { warnIfOrderDiffers } from "../costs.js";
import { isMap } from "../foreign-values.js";
import { positionIn } from "../list.js";
import type { Comparison, Key, Step } from "./parse-path.js";

const HOLDS: Record<Comparison, (order: number) => boolean> = {
  "==": (order) => order === 0,
  "!=": (order) => order !== 0,
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
};

function childOf(value: Value, key: Key): Value | undefined {
  if (isMap(value)) return value.get(key);
  const position = isList(value) && typeof key === "bigint" ? positionIn(value, key) : undefined;
  return position === undefined ? undefined : (value as List)[position];
}

function childrenOf(value: Value): List | undefined {
  return isMap(value) ? value.values : isList(value) ? value : undefined;
}

function slice(items: List, { start, end, step }: Extract<Step, { kind: "slice" }>): List {
  if (step < 0n) throw wrongArgument("The step of a slice in a JSON path", "zero or more", step);
  // The last index is `end - 1`, so an end of 0 means -1: the last item.
  const kept = items.slice(Number(start), end ? Number(end) : undefined);
  return kept.filter((_, position) => position % Number(step) === 0);
}

function atMostOne(found: List): Value | undefined {
  if (found.length > 1) throw new Raise("Within and after a filter, a JSON path may lead to only one value");
  return found[0];
}

/** Every value that the steps lead to, in order. */
export function followPath(run: Run, root: Value, steps: readonly Step[]): List {
  const found: Value[] = [];

  function follow(value: Value | undefined, next: number, step = steps[next]): void {
    run.charge(2);
    if (value === undefined) return;
    const followEach = (items: List) => {
      for (const item of items) follow(item, next + 1);
    };
    switch (step?.kind) {
      case undefined:
        found.push(value);
        break;
      case "child":
        follow(childOf(value, step.key), next + 1);
        break;
      case "descendant":
        follow(childOf(value, step.key), next + 1);
        for (const child of childrenOf(value) ?? []) follow(child, next, step);
        break;
      case "wildcard":
        if (isMap(value)) warnIfOrderDiffers(run, value);
        followEach(isMap(value) ? value.values : asItems(value, "What a * in a JSON path opens", run));
        break;
      case "slice": {
        const items = asItems(value, "What a JSON path slices", run);
        run.charge(items.length);
        followEach(slice(items, step));
        break;
      }
      case "union":
        for (const choice of step.choices) follow(value, next, choice);
        break;
      case "filter":
        for (const child of childrenOf(value) ?? []) {
          const tested = atMostOne(followPath(run, child, step.path));
          if (tested === undefined || !HOLDS[step.comparison](compareValues(tested, step.operand, run))) continue;
          const before = found.length;
          follow(child, next + 1);
          atMostOne(found.slice(before));
        }
    }
  }

  follow(root, 0);
  return found;
}
