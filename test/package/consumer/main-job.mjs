import assert from "node:assert/strict";
import * as library from "archethic-devnode";
import { runExample } from "./design-example.mjs";
import tour from "./tour.cjs";

await tour(library);
// A native module that does not suit this Node.js aborts when its objects are collected.
globalThis.gc();
assert.deepEqual(await runExample(), { votes: { yes: 1 } });
globalThis.gc();
console.log(process.versions.node);
