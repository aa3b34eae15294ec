import type { Value } from "../../protocol/value/value.js";
import type { Run } from "../run.js";
import { asText } from "./arguments.js";
import { chargeWalk } from "./costs.js";
import type { LibraryModule } from "./definition.js";
import { changeMap } from "./grow-map.js";
import { anything, text, withOptional } from "./signature.js";

function stateKey(run: Run, key: Value, role: string): string {
  const name = asText(key, role);
  chargeWalk(run, name);
  return name;
}

export const STATE: LibraryModule = [
  ...withOptional(1, {
    name: "get",
    parameters: [text("key"), anything("default")],
    returns: "any",
    call: (run, key, fallback = null) => run.state.get(stateKey(run, key, "The key of State.get")) ?? fallback,
  }),
  {
    name: "set",
    parameters: [text("key"), anything("value")],
    returns: "nil",
    effect: "write_state",
    call(run, key, value) {
      run.state = changeMap(run, run.state, stateKey(run, key, "The key of State.set"), value);
      return null;
    },
  },
  {
    // The real node does not count this as a write, so any function may call it.
    name: "delete",
    parameters: [text("key")],
    returns: "nil",
    call(run, key) {
      run.state = changeMap(run, run.state, stateKey(run, key, "The key of State.delete"), undefined);
      return null;
    },
  },
];
