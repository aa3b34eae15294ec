// Calls in other transaction versions, odd values in states and results, and version 0 contracts among others.
import { brief, call, calm, COIN, mint, orSilence, pay, src, UNUSED, view } from "../lib/steps.mjs";

const COUNT = `State.set("n", State.get("n", 0) + 1)`;
const say = (value) => `Contract.set_content(Json.to_string(${value}))`;
const bytes = (...parts) => Buffer.concat(parts.map((p) => (typeof p === "number" ? Buffer.from([p]) : Buffer.from(p))));
const text = (s) => bytes(2, 1, Buffer.byteLength(s), s);
const int = (n) => bytes(0, 1, 1, n);
const named = (action, args) => (address) => bytes(1, address, Buffer.byteLength(action), action, args);
const CALLEE = src({ _: say('"unnamed"'), main: say('"main"'), "one(x)": `State.set("x", x)\n${say("[x]")}`, "two(b, a)": say("[b, a]") });

/** Sends a call whose recipient is written by hand: `json` is posted and `signed` is what the signature covers. */
const handmade = (version, json, signed) => async (t) => {
  const [a, user] = await Promise.all([t.contract("a", CALLEE, 5), t.chain("user", 5)]);
  const tx = await t.sign(user, (tx) => {
    const usual = tx.previousSignaturePayload.bind(tx);
    tx.previousSignaturePayload = () => {
      let payload = Buffer.from(usual());
      payload.writeUInt32BE(version);
      const codeAt = 4 + tx.address.length + 1;
      if (version >= 4) payload = bytes(payload.subarray(0, codeAt), payload.subarray(codeAt + 3));
      return bytes(payload.subarray(0, -2), 1, 1, signed(Buffer.from(a.genesis, "hex")));
    };
  });
  const plain = tx.toNodeRPC();
  const transaction = { ...plain, version, data: { ...plain.data, recipients: [json ? { address: a.genesis, ...json } : a.genesis] } };
  const reply = await orSilence(t.submitJson(tx, transaction), 20_000);
  t.see("sent", reply.error?.code === -32602 ? { code: -32602 } : brief(reply));
  if (reply.error) return;
  await calm(t, a);
  const { content, state } = await t.last(a);
  t.see("answer", { content, state });
  t.see("stored", await t.query(`transaction(address: "${user.address(1)}") { version data { recipients actionRecipients { action args } } }`));
};
const v2 = (action, json) => handmade(2, { action, args: JSON.parse(json) }, named(action, bytes(1, Buffer.byteLength(json), json)));
const keeps = (body) => async (t) => {
  const [a, user] = await Promise.all([t.chain("a", 5), t.chain("user", 5)]);
  const deployed = await t.deploy(a, src({ main: `${body}\nState.set("x", x)`, again: `${COUNT}\n${say('Map.size(Map.set(Map.new(), "k", State.get("x")))')}` }, `export fun x() do\nState.get("x")\nend`));
  if (deployed.error) return t.see("deploy", brief(deployed));
  if ((await call(t, user, a, "main")).error) return;
  t.see("state", await t.query(`chainUnspentOutputs(address: "${a.genesis}", limit: 9) { state }`).then((x) => (Array.isArray(x) ? x.filter((o) => o.state) : x)));
  const { result, error } = await t.read(a, "x");
  t.see("read", error ? { code: error.code ?? error } : { result });
};
const rpc = (params) => async (t) => {
  const a = await t.contract("a", src({ main: COUNT }, `export fun zero() do\n0\nend\nexport fun one(x) do\n[x]\nend`), 5);
  const { result, error } = await t.rpc("contract_fun", { contract: a.genesis, ...params(a) });
  t.see("answer", error ? { code: error.code ?? error, fields: typeof error.data === "object" && error.data ? Object.keys(error.data) : undefined } : { result });
};
const OLD = (body, condition = "") => `condition inherit: [type: true, content: true, uco_transfers: true, token_transfers: true]\ncondition transaction: [${condition}]\nactions triggered_by: transaction do\n${body}\nend`;
const legacy = (body, fill = (tx, { a }) => pay(a, 2)(tx), condition) => async (t) => {
  const [a, b, user] = await Promise.all([t.chain("a", 10), t.contract("b", src({ _: say("[transaction.content, Map.values(transaction.uco_transfers)]") }), 5), t.chain("user")]);
  await mint(t, user, COIN);
  t.nameAll(4);
  const deployed = await t.deploy(a, OLD(body({ a, b, user }), condition?.({ a, b, user })));
  if (deployed.error) return t.see("deploy", brief(deployed));
  await call(t, user, a, undefined, [], (tx) => fill(tx, { a, user }), [a, b]);
  await view(t, [a, b]);
};

export default {
  "a call in version 1": handmade(1, null, (address) => address),
  "an unnamed call in version 2": handmade(2, {}, (address) => bytes(0, address)),
  "a float of nine places in version 2": v2("one", "[0.123456789]"),
  "a map in version 2": v2("one", `[{"a":[1,null],"b":"é"}]`),
  "a map for the arguments in version 2": v2("two", `{"a":1,"b":2}`),
  "an unnamed call in version 4": handmade(4, {}, (address) => bytes(0, address)),
  "a call with one argument in version 4": handmade(4, { action: "one", args: { x: 5 } }, named("one", bytes(4, 1, 1, text("x"), int(5)))),
  "a call with two arguments in version 4": handmade(4, { action: "two", args: { a: 1, b: 2 } }, named("two", bytes(4, 1, 2, text("a"), int(1), text("b"), int(2)))),
  "a call with an argument of another name in version 4": handmade(4, { action: "one", args: { y: 5 } }, named("one", bytes(4, 1, 1, text("y"), int(5)))),
  "an action name outside ASCII": handmade(3, { action: "é", args: [] }, named("é", bytes(0))),

  "a state with a number as key": keeps(`k = 1\nx = Map.set(Map.new(), k, "one")`),
  "a state with nil and true as keys": keeps(`k = nil\nj = true\nx = Map.set(Map.set(Map.new(), k, 1), j, 2)`),
  "a state with a list as key": keeps(`k = ["a", "b"]\nx = Map.set(Map.new(), k, 1)`),
  "a state with the keys 1 and its text": keeps(`k = 1\nx = Map.set(Map.set(Map.new(), k, "number"), "1", "text")`),
  "a state with a float of 1e300": keeps(`x = 1.0e300`),
  "a state with a float of 1e22": keeps(`x = 1.0e22`),
  "a state with a tiny negative float": keeps(`x = -0.000000001`),
  "a state with an integer of 600 digits": keeps(`x = ${"9".repeat(600)}`),
  "a state with a map of 40 keys": keeps(`x = Map.new()\nfor i in 1..40 do\nx = Map.set(x, String.from_number(i), i)\nend`),
  "a state with nil": keeps(`x = nil`),
  "a state with a range": keeps(`x = 1..3`),
  "a state with the id of a missing token": keeps(`x = Token.fetch_id_from_address(0x${UNUSED})`),

  "contract_fun with null args": rpc(() => ({ function: "zero", args: null })),
  "contract_fun with text as args": rpc(() => ({ function: "one", args: "x" })),
  "contract_fun with null among its args": rpc(() => ({ function: "one", args: [null] })),
  "contract_fun with a float of nine places": rpc(() => ({ function: "one", args: [0.123456789] })),
  "contract_fun with a blank name": rpc(() => ({ function: " " })),
  "contract_fun with a padded name": rpc(() => ({ function: " zero " })),
  "contract_fun with a number as name": rpc(() => ({ function: 1 })),
  "contract_fun with 1 as resolve_last": rpc(() => ({ function: "zero", resolve_last: 1 })),
  "contract_fun with null as resolve_last": rpc(() => ({ function: "zero", resolve_last: null })),
  "contract_fun with an unknown parameter": rpc(() => ({ function: "zero", note: 1 })),
  "contract_fun in lower case": rpc((a) => ({ function: "zero", contract: a.genesis.toLowerCase() })),

  "a version 0 contract reads amounts in units": legacy(({ a }) => `set_content transaction.uco_transfers["${a.genesis}"]`),
  "a version 0 contract reads a genesis address": legacy(({ user }) => `set_content get_genesis_address("${user.address(1)}")`),
  "a version 0 contract reads a first address": legacy(({ user }) => `set_content get_first_transaction_address("${user.genesis}")`),
  "a version 0 contract reads a genesis key": legacy(() => `set_content get_genesis_public_key(transaction.previous_public_key)`),
  "a version 0 contract returns tokens": legacy(({ user }) => `set_type transfer\nadd_token_transfer to: transaction.address, amount: 5, token_address: "${user.address(1)}", token_id: 0`, (tx, { a, user }) => tx.addTokenTransfer(a.genesis, 7n, user.address(1))),
  "a version 0 condition on transfers": legacy(() => `set_content "paid"`, undefined, ({ a }) => `uco_transfers: %{"${a.genesis}" => 200000000}`),
  "a version 0 contract reads its balance": legacy(() => `set_content contract.balance["uco"]`),
};
