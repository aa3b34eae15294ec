import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { lazy } from "./lazy.js";

/** This file is two folders deep both as source and in a bundle. */
export const PACKAGE_ROOT = fileURLToPath(new URL("../..", import.meta.url));

export const packageVersion = lazy(
  () => (JSON.parse(readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8")) as { version: string }).version,
);
