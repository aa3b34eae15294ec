import { createInterface } from "node:readline/promises";
import { Writable } from "node:stream";
import type { Secret } from "../../apply/keys.js";
import { DevnodeError } from "../../support/errors.js";

const DEFAULT_SERVICE = "Master";

/** The set-up's module, and the programs that it starts, have no need of a seed. */
function takeVariable(name: string): string | undefined {
  const value = process.env[name]?.trim();
  delete process.env[name];
  return value || undefined;
}

async function askHidden(question: string): Promise<string> {
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const lines = createInterface({ input: process.stdin, output: nowhere, terminal: true, historySize: 0 });
  // Only now has the terminal stopped showing what is typed.
  process.stderr.write(question);
  const closed = new Promise<string>((resolve) => lines.once("close", () => resolve("")));
  const answer = await Promise.race([lines.question("").catch(() => ""), closed]);
  lines.close();
  process.stderr.write("\n");
  return answer.trim();
}

/** From the environment, or else from the terminal. `service` is the keychain's that pays. */
export async function readSecret(service: string | undefined): Promise<Secret> {
  const [own, keychain] = ["DEVNODE_SEED", "DEVNODE_KEYCHAIN_SEED"].map(takeVariable);
  const refuse = (message: string) => new DevnodeError("missing_seed", message);
  if (own && keychain) throw refuse("Set DEVNODE_SEED or DEVNODE_KEYCHAIN_SEED, not both");
  if (own && service !== undefined)
    throw refuse("--deployer names a keychain's service, so it needs DEVNODE_KEYCHAIN_SEED");
  if (keychain) return { seed: keychain, service: service ?? DEFAULT_SERVICE };
  const question = service === undefined ? "The deployer's seed (hidden): " : "The keychain's access seed (hidden): ";
  const seed = own ?? (process.stdin.isTTY ? await askHidden(question) : "");
  if (seed !== "") return { seed, service };
  throw refuse(
    "--network needs a seed: set DEVNODE_SEED, or a keychain's DEVNODE_KEYCHAIN_SEED, or type it in a terminal",
  );
}
