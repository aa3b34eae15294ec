// What a contract reads of other chains: Chain.*, Token.*, Contract.call_function.
import { brief, BURN, call, CARDS, COIN, mint, shared, src, U, } from "../lib/steps.mjs";

const LIBRARY = src({ bump: `State.set("n", State.get("n", 0) + 1)\nContract.set_content("bumped")`, idle: `x = 1` }, `
export fun n() do\n State.get("n", 0)\nend
export fun funds() do\n contract.balance.uco\nend
export fun me() do\n [address: contract.address, type: contract.type, content: contract.content, owners: List.size(contract.ownerships), key: contract.previous_public_key]\nend
export fun echo(x) do\n x\nend
export fun half(x) do\n x / 2\nend
export fun pair(a, b) do\n [a, b]\nend
export fun nothing() do\n nil\nend
export fun fail() do\n throw code: 7, message: "no", data: [why: 1]\nend
export fun mac() do\n Crypto.hmac("data")\nend
export fun sig() do\n Crypto.sign_with_recovery(Crypto.hash("data"))\nend
export fun now() do\n Time.now()\nend
export fun range() do\n 1..3\nend
export fun keyed() do\n k = 1\n Map.set(Map.new(), k, "one")\nend`);

const world = shared(async function reads(t, { Crypto, hex }) {
  const [a, b, p, k] = await Promise.all([t.chain("a"), t.chain("b"), t.chain("p", 20, "P256"), t.chain("k", 20, "secp256k1")]);
  const lib = await t.contract("lib", LIBRARY, 30);
  const old = await t.contract("old", `condition inherit: [content: true]\ncondition transaction: []\nactions triggered_by: transaction do\n set_content "x"\nend`, 10);
  await mint(t, a, COIN);
  await mint(t, a, CARDS);
  await t.send(b, (tx) => tx.setType("data").setContent("first"));
  await t.send(a, (tx) => tx.setContent("mixed").addUCOTransfer(b.genesis, 150_000_000n).addUCOTransfer(b.address(1), 25_000_000n).addUCOTransfer(b.genesis, 1n)
    .addTokenTransfer(b.genesis, 7n * U, a.address(1)).addTokenTransfer(b.address(1), 3n * U, a.address(1)).addTokenTransfer(b.genesis, U, a.address(2), 2));
  await mint(t, a, { supply: 50e8, token_reference: a.address(1), aeip: [8, 18], recipients: [{ to: b.address(1), amount: 20e8 }] });
  await t.send(a, (tx) => tx.addTokenTransfer(BURN, 2n * U, a.address(1)));
  await t.send(p, (tx) => tx.setType("data").setContent("p1"));
  await t.send(p, (tx) => tx.setType("data").setContent("p2"));
  await t.send(k, (tx) => tx.setType("token").setContent(JSON.stringify({ supply: 12345, type: "fungible", decimals: 2, properties: { z: 1, a: [1.5, null] } })));
  await call(t, b, lib, "bump");
  await call(t, b, lib, "bump");
  await call(t, b, lib, "idle", [], (tx) => tx.addUCOTransfer(lib.genesis, 4n * U));
  t.nameAll(7);
  const key = (c, i) => hex(Crypto.deriveKeyPair(c.seed, i, c.curve).publicKey);
  const ids = {};
  for (const [name, address] of [["coin", a.address(1)], ["cards", a.address(2)], ["odd", k.address(1)]]) ids[name] = (await t.query(`token(address: "${address}") { id }`)).id;
  return { chains: { a, b, p, k, lib, old }, key, ids };
});

// `@a3` is a's address at index 3, `@a.key3` its public key, `@~a3` the address in lower case.
const expand = (text, w) => text.replace(/@(~?)([a-z]+?)(\.key)?(\d)/g, (_, lower, name, key, i) => {
  const value = key ? w.key(w.chains[name], +i) : w.chains[name].address(+i);
  return `"${lower ? value.toLowerCase() : value}"`;
}).replace(/%(coin|cards|odd)/g, (_, n) => `"${w.ids[n]}"`);

const probe = (body) => async (t, tools) => {
  const w = await world(t, tools);
  const steps = expand(body, w).split("\n");
  const code = src({ main: `${steps.slice(0, -1).join("\n")}\nvalue = ${steps.at(-1)}\nContract.set_content(Json.to_string([value]))` });
  const [contract, caller] = await Promise.all([t.chain("contract", 5), t.chain("caller", 5)]);
  const deployed = await t.deploy(contract, code);
  if (deployed.error) return t.see("deploy", brief(deployed));
  const reply = await t.send(caller, (tx) => tx.addRecipient(contract.genesis, "main", []));
  if (reply.error) return t.see("call", brief(reply));
  if (!(await t.grows(contract, 1, t.network.quietMs * 3))) return t.see("value", "no transaction");
  const { content } = await t.last(contract);
  // Keys that are addresses sort differently from run to run, so the text is read back.
  const exact = content.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.e+-]*/g, (x) => (x[0] === '"' ? x : `"#${x}"`));
  t.see("value", JSON.parse(exact)[0]);
};
const fn = (name, args = "", at = "@lib0") => `Contract.call_function(${at}, "${name}", [${args}])`;
const token = (address, id) => `[token_address: ${address}, token_id: ${id}]`;

const PROBES = {
  "get_genesis_address of each generation": "[Chain.get_genesis_address(@a0), Chain.get_genesis_address(@a1), Chain.get_genesis_address(@a5)]",
  "get_genesis_address of the next, unused address": "Chain.get_genesis_address(@a6)",
  "get_genesis_address on other curves": "[Chain.get_genesis_address(@p2), Chain.get_genesis_address(@k1)]",
  "get_genesis_address of the burn address": "Chain.get_genesis_address(Chain.get_burn_address())",
  "get_genesis_address of a public key": "Chain.get_genesis_address(@a.key1)",
  "get_first_transaction_address of each generation": "[Chain.get_first_transaction_address(@a0), Chain.get_first_transaction_address(@a1), Chain.get_first_transaction_address(@a4), Chain.get_first_transaction_address(@a6)]",
  "get_first_transaction_address of the burn address": "Chain.get_first_transaction_address(Chain.get_burn_address())",
  "get_last_address of each generation": "[Chain.get_last_address(@a0), Chain.get_last_address(@a2), Chain.get_last_address(@a5), Chain.get_last_address(@a6)]",
  "get_last_address in lower case": `[Chain.get_last_address(@~a1), Chain.get_last_address(@~a6)]`,
  "get_last_address of the burn address": "Chain.get_last_address(Chain.get_burn_address())",
  "get_genesis_public_key of each generation": "[Chain.get_genesis_public_key(@a.key0), Chain.get_genesis_public_key(@a.key1), Chain.get_genesis_public_key(@a.key4)]",
  "get_genesis_public_key of the key behind the last address": "Chain.get_genesis_public_key(@a.key5)",
  "get_genesis_public_key of a future key": "Chain.get_genesis_public_key(@a.key6)",
  "get_genesis_public_key on P256": "[Chain.get_genesis_public_key(@p.key1), Chain.get_genesis_public_key(@p.key2)]",
  "get_genesis_public_key of an address": "Chain.get_genesis_public_key(@a2)",
  "get_genesis_public_key of a contract's generated key": "Chain.get_genesis_public_key(@lib.key2)",
  "get_previous_address of a fetched transaction": "Chain.get_previous_address(Chain.get_transaction(@a3))",
  "get_previous_address on other curves": "[Chain.get_previous_address(Chain.get_transaction(@p2)), Chain.get_previous_address(@k.key0)]",
  "get_previous_address of a missing transaction": "Chain.get_previous_address(Chain.get_transaction(@a6))",
  "a fetched transfer keeps the addresses as written": "Chain.get_transaction(@a3).uco_transfers",
  "a fetched transfer's UCO movements": "tx = Chain.get_transaction(@a3)\ntx.uco_movements",
  "a fetched transfer's UCO transfers": "tx = Chain.get_transaction(@a3)\ntx.uco_transfers",
  "a fetched transfer's token movements": `tx = Chain.get_transaction(@a3)\nList.sort_by(Map.get(tx.token_movements, @b0), "token_id")`,
  "a fetched resupply moves tokens without transfers": "tx = Chain.get_transaction(@a4)\n[tx.token_transfers, tx.token_movements, tx.type]",
  "a fetched burn": "tx = Chain.get_transaction(@a5)\n[tx.token_transfers, tx.token_movements]",
  "a fetched transaction's keys": "Map.keys(Chain.get_transaction(@a1))",
  "a fetched call lists its recipients": "tx = Chain.get_last_transaction(@b0)\n[tx.recipients, tx.uco_movements, tx.address]",
  "a fetched contract keeps its seed's ownership": "tx = Chain.get_last_transaction(@lib1)\nowner = List.at(tx.ownerships, 0)\n[List.size(tx.ownerships), Map.keys(owner), Map.size(owner.authorized_keys), tx.type, tx.content]",
  "a fetched token definition can be parsed": "tx = Chain.get_transaction(@~k1)\nJson.parse(tx.content)",
  "get_last_transaction of a future address": "Chain.get_last_transaction(@a6)",
  "get_transaction of a version 0 contract counts in whole UCO": "tx = Chain.get_transaction(@old1)\n[tx.type, tx.uco_transfers, String.size(tx.code)]",
  "get_uco_balance from any generation": "[Chain.get_uco_balance(@b0), Chain.get_uco_balance(@b2), Chain.get_uco_balance(@~b1), Chain.get_uco_balance(@b6)]",
  "get_uco_balance counts the funds of a pending call": "Chain.get_uco_balance(@lib0)",
  "get_uco_balance of the caller is before its fee": "Chain.get_uco_balance(Chain.get_previous_address(transaction))",
  "get_token_balance after a resupply": "[Chain.get_token_balance(@a0, @a1), Chain.get_token_balance(@b1, @a1), Chain.get_token_balance(@b1, @a4)]",
  "get_token_balance of items": "[Chain.get_token_balance(@b0, @a2), Chain.get_token_balance(@b0, @a2, 2), Chain.get_token_balance(@a0, @a2, 2), Chain.get_token_balance(@a0, @~a2, 3)]",
  "get_token_balance with a float id": "Chain.get_token_balance(@b0, @a2, 2.0)",
  "get_token_balance with a computed id": "Chain.get_token_balance(@b0, @a2, 4 / 2)",
  "get_token_balance of the burn address": "Chain.get_token_balance(Chain.get_burn_address(), @a1)",
  "get_balance cannot be printed while it holds tokens": "Chain.get_balance(@b0)",
  "get_balance is read with a map as key": `b = Chain.get_balance(@b0)\none = ${token("@a1", 0)}\ntwo = ${token("@a2", 2)}\n[b.uco, Map.get(b.tokens, one), Map.get(b.tokens, two), Map.size(b.tokens)]`,
  "get_balance is read with brackets and a map": `b = Chain.get_balance(@b0)\nkey = ${token("@a1", 0)}\nb.tokens[key]`,
  "get_tokens_balance keeps the keys as they were asked": `m = Chain.get_tokens_balance(@b0, [${token("@~a1", 0)}])\n[Map.keys(m), Map.values(m)]`,
  "get_tokens_balance keeps extra keys": `m = Chain.get_tokens_balance(@b0, [[token_address: @a2, token_id: 2, note: "x"]])\n[Map.keys(m), Map.values(m)]`,
  "get_tokens_balance of the same token twice": `Map.values(Chain.get_tokens_balance(@b0, [${token("@a1", 0)}, ${token("@a1", 0)}]))`,
  "get_tokens_balance orders items by id": `Map.values(Chain.get_tokens_balance(@a0, [${token("@a2", 3)}, ${token("@a2", 2)}, ${token("@a2", 1)}]))`,
  "get_tokens_balance with a map for the list": `wanted = ${token("@a1", 0)}\nChain.get_tokens_balance(@b0, wanted)`,
  "get_tokens_balance with an empty map for the list": `Chain.get_tokens_balance(@b0, Map.new())`,
  "fetch_id_from_address agrees with the token query": "[Token.fetch_id_from_address(@a1) == %coin, Token.fetch_id_from_address(@a2) == %cards, Token.fetch_id_from_address(@~k1) == %odd]",
  "fetch_id_from_address of a resupply is an id of its own": "String.size(Token.fetch_id_from_address(@a4))",
  "fetch_id_from_address of a genesis compared": "x = Token.fetch_id_from_address(@a0)\n[x == nil, x == Token.fetch_id_from_address(@a3), x == Token.fetch_id_from_address(@a6)]",
  "call_function reads the last state from an old address": fn("n", "", "@lib1"),
  "call_function in lower case": fn("n", "", "@~lib0"),
  "call_function counts the funds of a pending call": fn("funds"),
  "call_function keeps floats and integers apart": fn("pair", "2.0, 2"),
  "call_function passes a float of nine places": fn("echo", "0.123456789"),
  "call_function passes nested maps": fn("echo", `[a: [b: [1, nil, true]], c: "é"]`),
  "call_function passes a range": `List.size(${fn("echo", "1..4")})`,
  "call_function returns nil": fn("nothing"),
  "call_function returns a map with a number as key": `k = 1\nMap.get(${fn("keyed")}, k)`,
  "call_function nested in its own arguments": fn("half", fn("half", fn("n"))),
  "call_function in a loop": `out = []\nfor i in 1..5 do\n out = List.append(out, ${fn("half", "i")})\nend\nout`,
  "call_function leaves the caller's state alone": `State.set("n", 99)\n[${fn("n")}, State.get("n")]`,
  "call_function uses the callee's seed for hmac": `[${fn("mac")} == Crypto.hmac("data"), ${fn("mac")} == ${fn("mac", "", "@lib2")}, String.size(${fn("mac")})]`,
  "call_function uses the callee's seed to sign": `mine = Crypto.sign_with_recovery(Crypto.hash("data"))\ntheirs = ${fn("sig")}\n[mine.r == theirs.r, Map.keys(theirs)]`,
  "call_function's clock is not before the caller's": `${fn("now")} >= Time.now()`,
  "call_function of an action's name": fn("bump"),
  "call_function on a chain without code": fn("n", "", "@a0"),
  "call_function on a version 0 contract": fn("n", "", "@old0"),
  "call_function on the burn address": fn("n", "", "Chain.get_burn_address()"),
  "call_function with a range for its arguments": `args = 1..2\nContract.call_function(@lib0, "pair", args)`,
  "call_function with an empty map for its arguments": `Contract.call_function(@lib0, "n", Map.new())`,
};
export default Object.fromEntries(Object.entries(PROBES).map(([name, body]) => [name, probe(body)]));
