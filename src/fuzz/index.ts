import type { FuzzOptions, FuzzReport } from "./api.js";

export type * from "./api.js";

/**
 * Searches for steps that break an invariant, fail a trigger, get a generated transaction refused, strand funds in a
 * race, or run too long for the real node. It resolves with a report whatever it finds.
 *
 * @example
 * const report = await fuzz({
 *   setUp: async (node) => ({ vault: await node.accounts[0].deploy(source) }),
 *   invariants: { solvent: async ({ vault }) => (await vault.balance()) >= (await vault.read("owed")) },
 *   seed: 1,
 *   runs: 200,
 * });
 * assert.equal(report.findings.length, 0, String(report));
 */
export async function fuzz<Fixture>(options: FuzzOptions<Fixture>): Promise<FuzzReport> {
  const { runCampaign } = await import("./campaign.js");
  return runCampaign(options as FuzzOptions);
}
