import { dirname, resolve } from "node:path";
import { DevnodeError } from "../../support/errors.js";
import { importModule } from "../../support/import-module.js";
import type { SetUpFunction } from "../api/set-up.js";
import { expected, toPath } from "../inputs/inputs.js";

export const DEFAULT_SET_UP = "deploy.mjs";

export interface SetUp {
  readonly run: SetUpFunction;
  /** Where its paths start. */
  readonly folder: string;
  /** All that its module exports. */
  readonly exports: Readonly<Record<string, unknown>>;
}

export async function loadSetUp(given: string | URL | SetUpFunction): Promise<SetUp> {
  if (typeof given === "function") return { run: given, folder: resolve("."), exports: {} };
  if (typeof given !== "string" && !(given instanceof URL)) throw expected("a set-up's file, or its function", given);
  const file = toPath(given);
  const exports = await importModule(file);
  const run = exports.default;
  if (typeof run === "function") return { run: run as SetUpFunction, folder: dirname(resolve(file)), exports };
  const message = `${file} must export its set-up: export default async function ({ deployer, contract }) { … }`;
  throw new DevnodeError("invalid_module", message);
}
