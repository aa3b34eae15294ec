import type { LibraryModule } from "./definition.js";

export const TIME: LibraryModule = [
  { name: "now", parameters: [], returns: "integer", call: (run) => BigInt(run.execution.now) },
];
