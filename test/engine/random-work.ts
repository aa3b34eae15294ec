import fc from "fast-check";
import { generateAccounts } from "../../src/engine/keys/accounts.js";
import { draftOf } from "../../src/engine/settlement/drafts.js";
import { UNIT } from "../../src/protocol/amount.js";
import { action, source } from "../support/engine.js";

export const BANK = source(
  action(
    "pay(to, amount)",
    "Contract.add_uco_transfer(to: to, amount: amount)",
    'State.set("paid", State.get("paid", 0) + amount)',
  ),
  action("idle()", "nothing = 0"),
  action(
    "keep(key, value)",
    'State.set("book", Map.set(State.get("book", Map.new()), key, value))',
    `Contract.add_recipient(address: contract.address, action: "idle", args: [])`,
  ),
  action("pass(value)", 'Contract.add_recipient(address: contract.address, action: "keep", args: ["passed", value])'),
  // What it sees of its tokens and calls must not depend on how its holdings came to be in memory.
  action("look()", 'State.set("tokens", Json.to_string(Map.values(contract.balance.tokens)))'),
  'actions triggered_by: interval, at: "0 * * * *" do\n  State.set("last", Time.now())\nend',
);
export const ACCOUNTS = generateAccounts(3, 200n * UNIT);

const account = fc.nat(ACCOUNTS.length - 1);
const amount = fc.integer({ min: 1, max: 120 });

/** A move's name, two accounts and an amount. Each group of names is as likely as another. */
export const stepOf = (...groups) =>
  fc.oneof(...groups.map((names) => fc.tuple(fc.constantFrom(...names), account, account, amount)));

export function movesOf(node, bank, first, second, size) {
  const { engine, accounts, pay, call } = node;
  const [from, to] = [accounts[first], accounts[second].address];
  const attached = { ucoTransfers: [{ to: bank, amount: BigInt(second) * UNIT }] };
  return {
    transfer: () => pay(from, to, size),
    impersonate: () => pay({ impersonate: from.address }, to, size),
    call: () => call(from, bank, "pay", [to, BigInt(size % 30)], attached),
    idle: () => call(from, bank, "idle", [], attached),
    mint() {
      const content = JSON.stringify({ type: "fungible", supply: 100, recipients: [{ to, amount: size }] });
      return engine.send(from, draftOf("token", { content }));
    },
    sendToken() {
      const tokenTransfers = engine.chains
        .balance(from.address)
        .tokens.map((token) => ({ ...token, to, amount: BigInt(size % 40) + 1n }));
      return engine.send(from, draftOf("transfer", { tokenTransfers }));
    },
    jump: () => engine.advanceTime({ by: size * 200 }),
    oracle: () => engine.publishOracle({ usd: size }),
    autoEmit: () => engine.configure({ autoEmit: first > 0 }),
    emit: () => engine.emit(),
  };
}
