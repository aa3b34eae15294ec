// The package's main entry.

export * from "./fuzz/index.js";
export * from "./testing/index.js";
