import { createHash } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { Engine } from "../../src/engine/engine.js";
import { deploymentOf, draftOf } from "../../src/engine/settlement/drafts.js";
import { UNIT } from "../../src/protocol/amount.js";
import { deriveAddress } from "../../src/protocol/crypto/keys.js";
import { valueToJson } from "../../src/protocol/value/print-json.js";

/** 2030-01-01T00:00:00Z */
export const START = 1_893_456_000;
export const DAY = 86_400;

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "devnode-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const source = (...parts) => `@version 1\n${parts.join("\n")}\n`;

/** A named action that anyone may call. */
export const action = (signature, ...lines) => `condition triggered_by: transaction, on: ${signature}, as: []
actions triggered_by: transaction, on: ${signature} do
  ${lines.join("\n  ")}
end`;

/** Short ways to drive an engine. Amounts are whole UCO. */
export function driverOf(engine) {
  const accounts = engine.accounts.map(({ address, seed }) => ({ address, seed: Buffer.from(seed, "hex") }));
  const [alice, bob] = accounts;
  const pay = (from, to, uco) =>
    engine.send(from, draftOf("transfer", { ucoTransfers: [{ to, amount: BigInt(uco) * UNIT }] }));
  return {
    engine,
    accounts,
    alice,
    bob,
    pay,
    async deploy(code, { uco = 100, name = code } = {}) {
      const seed = createHash("sha256").update(name).digest();
      const address = deriveAddress(seed, 0);
      await pay(alice, address, uco);
      const { refusal } = await engine.send({ seed }, deploymentOf(code, seed));
      if (refusal) throw refusal;
      return address;
    },
    call: (from, address, action, args = [], fields = {}) =>
      engine.send(from, draftOf("transfer", { recipients: [{ address, action, args: action && args }], ...fields })),
    state: (address) => JSON.parse(valueToJson(engine.chains.state(address))),
    uco: (address) => Number(engine.chains.uco(address)) / Number(UNIT),
    length: (address) => engine.chains.length(address),
  };
}

/** An engine on a manual clock, closed when the test ends. */
export function testEngine(options = {}) {
  const engine = new Engine({ clock: "manual", time: START, ...options });
  onTestFinished(() => engine.close());
  return driverOf(engine);
}
