import { isUnreadable, type UpstreamTransaction } from "../network/answer-shapes.js";
import type { Address } from "../protocol/address.js";
import { sha256Hex } from "../protocol/crypto/hash.js";
import type { Output, Transaction } from "../protocol/transaction/transaction.js";
import { printJson, valueToJson } from "../protocol/value/print-json.js";

const SHOWN = 120;
/** In Unix seconds. The network answers later than the fork did. */
const TIME = /(?<![\w.])[12]\d{9}(?![\w.])/g;

/** JSON keeps neither the order of keys nor their types. */
const canonical = (json: string) =>
  JSON.stringify(JSON.parse(json), (_, value) =>
    value && typeof value === "object" && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value,
  );

function partsOf({ type, data }: Transaction, outputs: readonly Output[]) {
  const state = outputs.find((output) => output.type === "state");
  const transfers = [
    ...data.ucoTransfers.map(({ to, amount }) => `${amount} to ${to}`),
    ...data.tokenTransfers.map(
      ({ to, amount, tokenAddress, tokenId }) => `${amount} of ${tokenAddress} ${tokenId} to ${to}`,
    ),
  ];
  return {
    type,
    code: data.contract ? sha256Hex(data.contract.bytecode) : data.code,
    transfers: transfers.sort().join(", "),
    calls: printJson(data.recipients.map(({ address, action }) => [address, action]).sort()),
    content: data.content.replace(TIME, "TIME"),
    state:
      state && isUnreadable(state)
        ? undefined
        : canonical(state ? valueToJson(state.state) : "{}").replace(TIME, "TIME"),
  };
}

/** How a contract's answer on the network differs from that on the fork, but for times and the answers' `addresses`. */
export function differenceOf(
  expected: Transaction & { readonly stamp: { readonly unspentOutputs: readonly Output[] } },
  { transaction, stamp }: UpstreamTransaction,
  addresses: ReadonlyMap<Address, Address>,
): string | undefined {
  const [wanted, found] = [
    partsOf(expected, expected.stamp.unspentOutputs),
    partsOf(transaction, stamp.unspentOutputs),
  ];
  for (const part of Object.keys(wanted) as (keyof typeof wanted)[]) {
    const is = found[part];
    const was = wanted[part]?.replace(/[0-9A-F]{68}/g, (address) => addresses.get(address) ?? address);
    if (is === undefined || was === undefined || is === was) continue;
    let at = 0;
    while (is[at] === was[at]) at++;
    const around = (text: string) => text.slice(Math.max(0, at - SHOWN / 2), at + SHOWN / 2) || "nothing";
    return `whose ${part} has ${around(is)} where the rehearsal had ${around(was)}`;
  }
  return undefined;
}
