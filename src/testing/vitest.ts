import { expect } from "vitest";
import type { DevnodeMatchers } from "./api/checks.js";
import { matchers } from "./index.js";

declare module "vitest" {
  interface Matchers<T> extends DevnodeMatchers {}
}

expect.extend(matchers);
