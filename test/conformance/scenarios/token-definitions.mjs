// Token definitions at their edges, and contracts that mint.
import { brief, call, calm, CARDS, COIN, lines, mint, orSilence, src, U, view } from "../lib/steps.mjs";

const TOKEN = "genesis name symbol supply type decimals properties collection ownerships { secret }";
const define = (text, fill) => async (t) => {
  const [a, b] = await Promise.all([t.chain("a", 10), t.chain("b", 0)]);
  const reply = await orSilence(mint(t, a, typeof text === "function" ? text({ a, b }) : text, fill && ((tx) => fill(tx, { a, b }))));
  t.see("mint", brief(reply));
  if (reply.error) return;
  await t.grows(a, 0);
  t.see("token", await t.query(`token(address: "${a.address(1)}") { ${TOKEN} }`));
  await view(t, [a]);
  t.see("b", lines(t, await t.query(`chainUnspentOutputs(address: "${b.genesis}") { type amount tokenAddress tokenId from }`)));
};
const resupply = (more, fill, first = COIN) => async (t) => {
  const [a, b] = await Promise.all([t.chain("a", 10), t.chain("b", 0)]);
  await mint(t, a, typeof first === "function" ? first({ a, b }) : first);
  const reply = await orSilence(mint(t, a, { supply: 10e8, token_reference: a.address(1), ...more({ a, b }) }, fill && ((tx) => fill(tx, { a, b }))));
  t.see("resupply", brief(reply));
  if (reply.error) return;
  await t.grows(a, 1);
  t.see("token", await t.query(`token(address: "${a.address(2)}") { ${TOKEN} }`));
  await view(t, [a]);
  t.see("b", await t.balance(b));
};
const items = (...ids) => ({ supply: ids.length * 1e8, type: "non-fungible", collection: ids.map((id) => ({ id })) });
const minter = (actions, run) => async (t) => {
  const [a, user] = await Promise.all([t.chain("a", 20), t.chain("user")]);
  for (let i = 1; i < 4; i++) a.address(i);
  t.see("deploy", brief(await t.deploy(a, src(actions({ a, user })))));
  await run({ t, a, user, go: (action, args, fill) => call(t, user, a, action, args, fill) });
  await view(t, [a]);
  t.see("user", lines(t, await t.query(`chainUnspentOutputs(address: "${user.genesis}") { type amount tokenAddress tokenId }`)));
};
const asToken = (definition) => `Contract.set_type("token")\nContract.set_content(Json.to_string(${definition}))`;
const NEW = asToken(`[supply: 100000000000, type: "fungible", allow_mint: true]`);

export default {
  "a supply between the limit and 2^64": define(`{"supply":18446744073709551615,"type":"fungible"}`),
  "a supply just over the limit's float": define(`{"supply":18446744073709501000,"type":"fungible"}`),
  "a repeated supply": define(`{"supply":5,"supply":7,"type":"fungible"}`),
  "a repeated type": define(`{"supply":100000000,"type":"non-fungible","type":"fungible"}`),
  "a definition among blanks": define(` \n{"supply" : 5 ,\t"type":"fung\\u0069ble"}\r\n`),
  "a definition with a lone surrogate": define(`{"supply":5,"type":"fungible","name":"\\ud800"}`),
  "a definition with a null character": define(`{"supply":5,"type":"fungible","name":"a\\u0000b"}`),
  "a definition with a huge float": define(`{"supply":5,"type":"fungible","properties":{"x":1e400}}`),
  "decimals written as a whole float": define(`{"supply":5,"type":"fungible","decimals":2.0}`),
  "a single item with other decimals": define({ supply: 1e8, type: "non-fungible", decimals: 2 }),
  "a fungible token with an empty collection": define({ supply: 5, type: "fungible", collection: [] }),
  "a mintable item": define({ supply: 1e8, type: "non-fungible", allow_mint: true, aeip: [] }),
  "a collection with the id 0": define(items(0, 1)),
  "a collection with ids past one byte": define(items(255, 256, 70000)),
  "a collection with an id past 2^53": define(`{"supply":100000000,"type":"non-fungible","collection":[{"id":9007199254740993}]}`),
  "a collection of 40 items": define({ supply: 40e8, type: "non-fungible", collection: Array.from({ length: 40 }, () => ({})) }),
  "part of the item 0 may be given at the mint": define(({ b }) => ({ ...items(0, 1), recipients: [{ to: b.genesis, amount: 5 }] })),
  "an empty list of recipients": define({ ...COIN, recipients: [] }),
  "a recipient in lower case": define(({ b }) => ({ ...COIN, recipients: [{ to: b.genesis.toLowerCase(), amount: 5 }] })),
  "the whole supply to one recipient": define(({ b }) => ({ ...COIN, recipients: [{ to: b.genesis, amount: 1000e8 }] })),
  "the minter as its own recipient": define(({ a }) => ({ ...COIN, recipients: [{ to: a.genesis, amount: 4e8 }] })),
  "the mint's own address as recipient": define(({ a }) => ({ ...COIN, recipients: [{ to: a.address(1), amount: 4e8 }] })),
  "a recipient of a fungible token with id 0": define(({ b }) => ({ ...COIN, recipients: [{ to: b.genesis, amount: 5, token_id: 0 }] })),
  "a recipient of part of a fungible token with id 1": define(({ b }) => ({ ...COIN, recipients: [{ to: b.genesis, amount: 5, token_id: 1 }] })),
  "a recipient with a negative id": define(({ b }) => ({ ...CARDS, recipients: [{ to: b.genesis, amount: 1e8, token_id: -1 }] })),
  "a recipient of part of an item with a negative id": define(({ b }) => ({ ...CARDS, recipients: [{ to: b.genesis, amount: 5, token_id: -1 }] })),
  "a recipient of an item without its id": define(({ b }) => ({ supply: 1e8, type: "non-fungible", recipients: [{ to: b.genesis, amount: 1e8 }] })),
  "a recipient whose address is on the BLS curve": define({ ...COIN, recipients: [{ to: `0300${"AB".repeat(32)}`, amount: 5 }] }),
  "a recipient with a keccak address": define({ ...COIN, recipients: [{ to: `0005${"AB".repeat(32)}`, amount: 5 }] }),
  "a recipient with a long address": define({ ...COIN, recipients: [{ to: `0101${"AB".repeat(64)}`, amount: 5 }] }),
  "a recipient and a transfer of the new token": define(({ b }) => ({ ...COIN, recipients: [{ to: b.genesis, amount: 5 }] }), (tx, { a, b }) => tx.addTokenTransfer(b.genesis, 7n, a.address(1))),
  "a resupply in lower case": resupply(({ a, b }) => ({ token_reference: a.address(1).toLowerCase(), recipients: [{ to: b.genesis, amount: 1e8 }] })),
  "a resupply that gives more than it makes": resupply(({ b }) => ({ recipients: [{ to: b.genesis, amount: 500e8 }] })),
  "a resupply that gives exactly what it makes": resupply(({ b }) => ({ recipients: [{ to: b.genesis, amount: 10e8 }] })),
  "a resupply that gives exactly what the chain held": resupply(({ b }) => ({ recipients: [{ to: b.genesis, amount: 1000e8 }] })),
  "a resupply with a recipient of nothing": resupply(({ b }) => ({ recipients: [{ to: b.genesis, amount: 0 }] })),
  "a resupply with a recipient of an id": resupply(({ b }) => ({ recipients: [{ to: b.genesis, amount: 1e8, token_id: 1 }] })),
  "a resupply with a recipient of part of an id": resupply(({ b }) => ({ recipients: [{ to: b.genesis, amount: 5, token_id: 1 }] })),
  "a resupply with a transfer of the token": resupply(() => ({}), (tx, { a, b }) => tx.addTokenTransfer(b.genesis, 3n * U, a.address(1))),
  "a resupply that names the genesis": resupply(({ a }) => ({ token_reference: a.genesis })),
  "a resupply that names itself": resupply(({ a }) => ({ token_reference: a.address(2) })),
  "a resupply with a name": resupply(() => ({ name: "x" })),
  "a resupply of a definition kept in a data transaction": async (t) => {
    const a = await t.chain("a", 10);
    await t.send(a, (tx) => tx.setType("data").setContent(JSON.stringify(COIN)));
    t.see("resupply", brief(await orSilence(mint(t, a, { supply: 5, token_reference: a.address(1) }))));
    await calm(t, a);
    await view(t, [a]);
  },
  "a contract mints, resupplies and sends": minter(({ a, user }) => ({ make: NEW, more: asToken(`[supply: 500000000, token_reference: 0x${a.address(2)}, recipients: [[to: 0x${user.genesis}, amount: 200000000]]]`),
    give: `Contract.add_token_transfer(to: transaction.address, amount: 1003, token_address: 0x${a.address(2)})` }), async ({ go }) => { await go("make"); await go("more"); await go("give"); await go("give"); }),
  "a contract resupplies without sending, twice": minter(({ a }) => ({ make: NEW, more: asToken(`[supply: 500000000, token_reference: 0x${a.address(2)}]`), look: "Contract.set_content(Json.to_string(Map.values(contract.balance.tokens)))" }), async ({ go }) => { await go("make"); await go("more"); await go("more"); await go("look"); }),
  "a contract sends the token that it is minting": minter(({ a }) => ({ make: `${NEW}\nContract.add_token_transfer(to: transaction.address, amount: 2, token_address: 0x${a.address(2)})` }), ({ go }) => go("make")),
  "a contract mints for recipients beyond the supply": minter(({ user }) => ({ make: asToken(`[supply: 5, type: "fungible", recipients: [[to: 0x${user.genesis}, amount: 6]]]`) }), ({ go }) => go("make")),
  "a contract mints with a computed supply": minter(() => ({ make: asToken(`[supply: 2.5 * 100000000, type: "fungible"]`) }), ({ go }) => go("make")),
  "a contract sends half an item": minter(({ a }) => ({ make: asToken(`[supply: 100000000, type: "non-fungible"]`), give: `Contract.add_token_transfer(to: transaction.address, amount: 0.5, token_address: 0x${a.address(2)}, token_id: 1)` }), async ({ go }) => { await go("make"); await go("give"); }),
  "a contract resupplies a token of another chain": minter(({ user }) => ({ more: asToken(`[supply: 5, token_reference: 0x${user.address(1)}, recipients: [[to: 0x${user.genesis}, amount: 5]]]`) }), async ({ t, go, user }) => { await mint(t, user, COIN); await go("more"); }),
  "a contract burns the tokens that come with the call": minter(() => ({ burn: `sent = List.at(List.at(Map.values(transaction.token_transfers), 0), 0)\nContract.add_token_transfer(to: Chain.get_burn_address(), amount: sent.amount, token_address: sent.token_address, token_id: sent.token_id)` }),
    async ({ t, go, a, user }) => { await mint(t, user, COIN); await go("burn", [], (tx) => tx.addTokenTransfer(a.genesis, 29_000_000n, user.address(1))); }),
  "a contract is deployed as a token and resupplies it": async (t) => {
    const [a, user] = await Promise.all([t.chain("a", 20), t.chain("user")]);
    const code = src({ more: asToken(`[supply: 7, token_reference: Chain.get_first_transaction_address(contract.address), recipients: [[to: transaction.address, amount: 7]]]`) });
    t.see("deploy", brief(await t.deploy(a, code, (tx) => tx.setType("token").setContent(JSON.stringify(COIN)))));
    await call(t, user, a, "more");
    t.see("owners", (await t.query(`token(address: "${a.address(1)}") { ownerships { secret } }`)).ownerships?.length ?? null);
    await view(t, [a], { skip: 0 });
  },
};
