import type { Engine } from "../../engine/engine.js";
import { JS_MODULE_EXTENSION } from "../../support/import-module.js";
import { devNodeIn } from "../dev-node.js";
import { readScripts } from "../inputs/find-contracts.js";
import { localTransport } from "../transport/local-transport.js";
import { Session } from "../transport/session.js";
import { loadSetUp } from "./load-set-up.js";
import type { CodeParameters } from "./place-contract.js";
import { type Failed, failureOf, localSetting, runSetUp, type Setting } from "./run-set-up.js";

type Scripts = ReturnType<typeof readScripts>;

export interface SetUpFiles {
  /** By name, with the values that the set-up gives their templates. What a factory made of a known file is left out. */
  readonly codes: ReadonlyMap<string, CodeParameters>;
  /** Every script that they are made of, inner files included. */
  readonly scripts: Scripts;
  readonly failure?: Failed;
}

/** Only running a set-up tells its files. It runs on a node of its own, in memory, whose contracts reach no server. */
export async function readSetUpFiles(file: string, strict?: boolean): Promise<SetUpFiles> {
  const setUp = await loadSetUp(file);
  const transport = await localTransport({ strict, httpNetwork: false, clock: "running" });
  const node = devNodeIn(new Session(transport));
  const codes = new Map<string, CodeParameters>();
  const setting: Setting = {
    ...localSetting(node),
    onCode: (name, read) => codes.set(name, read()),
    onPlaced: ({ name }, { file }) => file !== codes.get(name)?.file && codes.delete(name),
  };
  const failure = await failureOf(runSetUp(setUp, setting));
  const scripts = (transport.engine as Engine).coverage.sources.setUpScripts();
  await node.close();
  return { codes, scripts, failure };
}

/** The scripts and templates among files, folders and set-up modules. */
export async function scriptsIn(paths: readonly string[]): Promise<Scripts> {
  const scripts = readScripts(paths.filter((path) => !JS_MODULE_EXTENSION.test(path)));
  for (const path of paths.filter((path) => JS_MODULE_EXTENSION.test(path))) {
    const found = await readSetUpFiles(path);
    if (found.failure) throw found.failure.error;
    scripts.push(...found.scripts);
  }
  return scripts;
}
