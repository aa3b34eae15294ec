import type { Engine } from "../engine/engine.js";
import type { Template } from "../language/syntax/origin.js";
import { fillSome } from "../language/template/fill-template.js";
import { InvalidContract } from "../protocol/contract/failure.js";
import { loadSetUp } from "../testing/set-up/load-set-up.js";
import type { CodeParameters } from "../testing/set-up/place-contract.js";
import { localTransport } from "../testing/transport/local-transport.js";
import { applyLocally, type Outcome } from "./apply-locally.js";

export interface SetUpFiles {
  /** By name, with the values that the set-up gives their templates. */
  readonly codes: ReadonlyMap<string, CodeParameters>;
  /** Every script that they are made of, inner files included. */
  readonly scripts: readonly { readonly source: string; readonly file: string }[];
  /** The templates that they hand out as factories. */
  readonly handedOut: readonly Template[];
  readonly failure: Outcome["failure"];
}

/** Whoever checks the code itself reports a template that cannot be filled in. */
function handedOutBy(code: CodeParameters): readonly Template[] {
  try {
    return ("source" in code && fillSome(code.source, code.define).origin?.handedOut) || [];
  } catch (error) {
    if (error instanceof InvalidContract) return [];
    throw error;
  }
}

/** Only running a set-up tells its files. It runs on a node of its own, in memory, whose contracts reach no server. */
export async function readSetUpFiles(file: string, strict?: boolean): Promise<SetUpFiles> {
  const setUp = await loadSetUp(file);
  const transport = await localTransport({ strict, httpNetwork: false, clock: "running" });
  try {
    const codes = new Map<string, CodeParameters>();
    const { failure } = await applyLocally(setUp, transport, { onCode: (name, read) => codes.set(name, read()) });
    const { setUpFiles } = (transport.engine as Engine).coverage.sources;
    const scripts = Array.from(setUpFiles.rentries() as Iterable<[string, string]>, ([file, source]) => ({
      file,
      source,
    }));
    return { codes, scripts, handedOut: [...codes.values()].flatMap(handedOutBy), failure };
  } finally {
    await transport.close();
  }
}
