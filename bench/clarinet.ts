import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { initSimnet } from "@stacks/clarinet-sdk";
import { Cl } from "@stacks/transactions";
import { type Probe, timed } from "./measure.js";

const COUNTER = `(define-data-var count uint u0)
(define-public (add (n uint))
  (begin
    (asserts! (> n u0) (err u1))
    (var-set count (+ (var-get count) n))
    (ok (var-get count))))
`;
const MANIFEST =
  '[project]\nname = "bench"\ntelemetry = false\n[contracts.counter]\npath = "counter.clar"\nclarity_version = 3\nepoch = "3.0"\n';
/** The phrase is the first test vector of BIP-39. */
const ACCOUNTS = `[network]\nname = "devnet"\n[accounts.deployer]\nmnemonic = "${"abandon ".repeat(23)}art"\nbalance = 100000000\n`;

/** A call in Clarinet's simnet that checks a condition and adds to a counter. */
export async function clarinetCalls(): Promise<Probe> {
  const folder = mkdtempSync(join(tmpdir(), "devnode-clarinet-"));
  mkdirSync(join(folder, "settings"));
  const files = { "Clarinet.toml": MANIFEST, "counter.clar": COUNTER, "settings/Devnet.toml": ACCOUNTS };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const simnet = await initSimnet(join(folder, "Clarinet.toml"));
  rmSync(folder, { recursive: true });
  let count = 0;
  return async () => {
    let result: unknown;
    const time = await timed(() => {
      ({ result } = simnet.callPublicFn("counter", "add", [Cl.uint(1)], simnet.deployer));
    });
    assert.deepEqual(result, Cl.ok(Cl.uint(++count)));
    return time;
  };
}
