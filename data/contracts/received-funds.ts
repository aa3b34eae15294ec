import type { Account, Contract, DevNode } from "archethic-devnode";
import { expect } from "vitest";

type Call = { contract: Contract; action: string; args: unknown[] };

/**
 * Checks what the examples' `received_uco` and `received_tokens` have in common, on a call that needs funds: only what
 * is sent to the contract counts, and ten million is the most.
 */
export async function checkReceivedFunds(node: DevNode, sender: Account, call: Call, token?: { address: string }) {
  const pay = (to: Account | Contract, amount: number | string) =>
    sender.send({ transfers: [{ to, amount, token }], calls: [call] });
  await node.setBalance(sender, 20_000_000, { token });

  await expect(pay(node.account("someone else"), 5)).toThrowCode(402);
  await expect(pay(call.contract, "10000000.00000001")).toThrowCode(413);
  await pay(call.contract, 10_000_000);
}
