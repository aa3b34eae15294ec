// Outputs that look alike, empty outputs, and the order of every list of outputs.
import { brief, call, calm, CARDS, COIN, lines, mint, pay, src, U, view } from "../lib/steps.mjs";

const COUNT = `State.set("n", State.get("n", 0) + 1)`;
const chains = (t, ...uco) => Promise.all(uco.map((amount, i) => t.chain("abc"[i], amount)));
const short = (list) => list.map(({ type, amount, tokenId }) => [type, amount, tokenId].filter((x) => x !== null).join(" "));
const F = "{ type amount tokenId }";
const ops = async (t, chain, field) => short((await t.query(`lastTransaction(address: "${chain.genesis}") { validationStamp { ledgerOperations { ${field} ${F} } } }`)).validationStamp.ledgerOperations[field]);
const held = async (t, chain) => short(await t.query(`chainUnspentOutputs(address: "${chain.genesis}") ${F}`));
const _inputs = async (t, address) => short(await t.query(`transactionInputs(address: "${address}") ${F}`));
const zero = (to) => (tx) => { tx.addUCOTransfer(to.genesis, 1n); tx.data.ledger.uco.transfers[0].amount = 0n; };
const go = async (t, chain, fill) => { const before = await t.length(chain); const reply = await t.send(chain, fill); t.see("sent", brief(reply)); if (!reply.error) await t.grows(chain, before); };
async function paidCounter(t) {
  const [a, user] = await Promise.all([t.contract("a", src({ main: COUNT, idle: "x = 1" }), 10), t.chain("user")]);
  await t.send(user, (tx) => tx.addRecipient(a.genesis, "main", []).addUCOTransfer(a.genesis, U));
  await calm(t, a);
  return { a, user };
}

export default {
  "a transfer to oneself that equals the change": async (t) => {
    const [a] = await chains(t, 11);
    await go(t, a, pay(a, 5));
    t.see("balance", await t.balance(a));
  },
  "a token transfer to oneself that equals the change": async (t) => {
    const [a] = await chains(t, 10);
    await mint(t, a, { supply: 8e8, type: "fungible" });
    await go(t, a, (tx) => tx.addTokenTransfer(a.genesis, 4n * U, a.address(1)));
    t.see("balance", await t.balance(a));
  },
  "two resupplies that send nothing": async (t) => {
    const [a] = await chains(t, 10);
    await mint(t, a, { ...COIN, supply: 5e8 });
    await mint(t, a, { supply: 5e8, token_reference: a.address(1) });
    await mint(t, a, { supply: 5e8, token_reference: a.address(1) });
    await t.grows(a, 2);
    await view(t, [a]);
  },
  "a spent input whose twin from the same transaction is unspent": async (t) => {
    const [a, b] = await chains(t, 11, 0);
    await t.send(a, pay(a, 3));
    await go(t, a, pay(b, 2));
    t.see("inputs", lines(t, await t.query(`transactionInputs(address: "${a.address(1)}") { type amount from spent }`)));
  },
  "a transfer of zero UCO leaves an output": async (t) => {
    const [a, b] = await chains(t, 10, 5);
    await go(t, a, zero(b));
    t.see("held", await held(t, b));
    await go(t, b, pay(a, 1));
    await view(t, [b]);
  },
  "an empty token output shows in a contract's balance": async (t) => {
    const [a, user] = await Promise.all([t.contract("a", src({ main: "Contract.set_content(Json.to_string(Map.values(contract.balance.tokens)))" }), 10), t.chain("user")]);
    await mint(t, user, COIN);
    await mint(t, user, { supply: 1, token_reference: user.address(1), recipients: [{ to: a.genesis, amount: 0 }] });
    await call(t, user, a, "main");
    t.see("content", (await t.last(a)).content);
  },
  "consumed inputs list UCO before an older token": async (t) => {
    const [a, b] = await chains(t, 10, 0);
    await mint(t, a, COIN);
    await t.send(a, pay(b, 1));
    await go(t, a, (tx) => tx.addTokenTransfer(b.genesis, U, a.address(1)));
    t.see("consumed", await ops(t, a, "consumedInputs"));
  },
  "consumed inputs list a call before an older state": async (t) => {
    const { a, user } = await paidCounter(t);
    await call(t, user, a, "main", [], pay(a, 2));
    t.see("consumed", await ops(t, a, "consumedInputs"));
  },
  "consumed inputs list a payment to oneself before the change": async (t) => {
    const [a, b] = await chains(t, 11, 0);
    await t.send(a, pay(a, 3));
    await go(t, a, pay(b, 1));
    t.see("consumed", await ops(t, a, "consumedInputs"));
  },
  "unspent outputs list UCO before the state of one transaction": async (t) => {
    const { a } = await paidCounter(t);
    t.see("held", await held(t, a));
    t.see("with a limit", short(await t.query(`chainUnspentOutputs(address: "${a.genesis}", limit: 1) ${F}`)));
  },
  "unspent outputs list the funds of a call before the call": async (t) => {
    const { a, user } = await paidCounter(t);
    await call(t, user, a, "idle", [], pay(a, 2));
    t.see("held", (await held(t, a)).slice(0, 2));
  },
  "the order of a collection's outputs": async (t) => {
    const [a, b] = await chains(t, 10, 0);
    await mint(t, a, { ...CARDS, supply: 5e8, collection: [{}, {}, {}, {}, {}], recipients: [4, 2].map((id) => ({ to: b.genesis, amount: 1e8, token_id: id })) }, pay(b, 1));
    await t.grows(a, 0);
    for (const field of ["consumedInputs", "unspentOutputs", "transactionMovements"]) t.see(field, await ops(t, a, field));
    t.see("held", [await held(t, a), await held(t, b)]);
    t.see("balance", (await t.balance(a)).token.map(({ tokenId }) => tokenId));
  },
  "the order of the change of two tokens": async (t) => {
    const [a, b] = await chains(t, 10, 0);
    await mint(t, a, { supply: 10, type: "fungible" });
    await mint(t, a, { supply: 10, type: "fungible" });
    const [low, high] = [a.address(1), a.address(2)].sort();
    await go(t, a, (tx) => tx.addTokenTransfer(b.genesis, 1n, low).addTokenTransfer(b.genesis, 2n, high));
    t.see("change", await ops(t, a, "unspentOutputs"));
  },
  "one of 120 items is sent": async (t) => {
    const [a, b] = await chains(t, 10, 10);
    await mint(t, a, { supply: 120e8, type: "non-fungible", collection: Array.from({ length: 120 }, () => ({})), recipients: Array.from({ length: 120 }, (_, i) => ({ to: b.genesis, amount: 1e8, token_id: i + 1 })) });
    await go(t, b, (tx) => tx.addTokenTransfer(a.genesis, U, a.address(1), 77));
    t.see("consumed", t.sorted(await ops(t, b, "consumedInputs")));
    t.see("held", (await held(t, b)).length);
  },
};
