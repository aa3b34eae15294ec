// The package's main entry.
export * from "./testing/index.js";
