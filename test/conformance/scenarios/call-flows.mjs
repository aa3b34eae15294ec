// Contracts that call each other, pending calls, upgrades and inherit conditions.
import { brief, call, calm, COIN, CARDS, mint, orSilence, pay, src, U, view } from "../lib/steps.mjs";

const COUNT = `State.set("n", State.get("n", 0) + 1)`;
const say = (value) => `Contract.set_content(Json.to_string(${value}))`;
const to = (chain, action, args = "") => `Contract.add_recipient(address: 0x${chain.genesis}, action: "${action}", args: [${args}])`;
const send = (chain, amount) => `Contract.add_uco_transfer(to: 0x${chain.genesis}, amount: ${amount})`;
const SENDER = "Chain.get_genesis_address(Chain.get_previous_address(transaction))";
const SEEN = say(`[balance: contract.balance.uco, chain: Chain.get_uco_balance(contract.address), moves: Map.values(transaction.uco_movements), transfers: Map.values(transaction.uco_transfers), stored: Chain.get_transaction(transaction.address) != nil]`);

/** `codes` gets the chains and gives each one's code; `run` gets them with `user`. */
const play = (names, codes, run) => async (t, tools) => {
  const list = await Promise.all([...names].map((name) => t.chain(name, 20)));
  const c = { ...Object.fromEntries(list.map((x) => [x.name, x])), user: await t.chain("user") };
  for (const x of list) for (let i = 1; i < 3; i++) x.address(i);
  const sources = codes(c);
  const replies = await Promise.all(list.map((x) => t.deploy(x, sources[x.name])));
  if (replies.some((r) => r.error)) return t.see("deploy", replies.map(brief));
  const go = (target, action, args, fill) => call(t, c.user, target, action, args, fill, list);
  await run({ t, go, ...c, list, tools });
  await view(t, list);
};
const solo = (actions, run, extra) => play("a", (c) => ({ a: src(typeof actions === "function" ? actions(c) : actions, typeof extra === "function" ? extra(c) : extra) }), run);
const once = (actions, extra) => solo(actions, ({ go, a }) => go(a, "main", [], pay(a, 5)), extra);
/** A call that generates nothing until `open` is called, and then runs `body`. */
const later = (body, fill = (a) => pay(a, 5), more = {}) => solo((c) => ({ wait: `if State.get("open", false) do\n${typeof body === "function" ? body(c) : body}\nend`, open: `State.set("open", true)`, ...more }), async ({ go, a }) => {
  await go(a, "wait", [], fill(a));
  await go(a, "open");
});
const inherit = (condition, body = COUNT) => once((c) => ({ main: typeof body === "function" ? body(c) : body }), (c) => `condition inherit do\n${typeof condition === "function" ? condition(c) : condition}\nend`);
/** An owner's transaction on a chain whose code has only an inherit condition. */
const guarded = (condition, ...fills) => async (t) => {
  const [a, b] = await Promise.all([t.chain("a", 20), t.chain("b", 20)]);
  const code = `@version 1\n${typeof condition === "function" ? condition({ a, b }) : condition}\n`;
  t.see("deploy", brief(await t.send(a, (tx) => tx.setType("contract").setCode(code).setContent("start"))));
  for (const fill of fills) t.see("next", brief(await orSilence(t.send(a, (tx) => fill(tx.setCode(code), { a, b })))));
};
const tell = (value) => `condition inherit do\nthrow code: 1, message: "seen", data: ${value}\nend`;
const data = (tx) => tx.setType("data").setContent("next");

export default {
  "four contracts relay a call and funds": play("abcd", (c) => ({
    a: src({ main: `${send(c.b, 4)}\n${to(c.b, "main")}\n${SEEN}` }), b: src({ main: `${send(c.c, 3)}\n${to(c.c, "main")}\n${SEEN}` }),
    c: src({ main: `${send(c.d, 2)}\n${to(c.d, "main")}\n${SEEN}` }), d: src({ main: SEEN }) }), ({ go, a }) => go(a, "main", [], pay(a, 5))),
  "each contract of a relay names its sender": play("abc", (c) => ({
    a: src({ main: `${to(c.b, "main")}\n${say(SENDER)}` }), b: src({ main: `${to(c.c, "main")}\n${say(SENDER)}` }), c: src({ main: say(`[${SENDER}, transaction.type, transaction.recipients, List.size(transaction.ownerships), String.size(transaction.code) > 0]`) }) }), ({ go, a }) => go(a, "main")),
  "a callee reads its caller's balance while the call's funds are pending": play("ab", (c) => ({
    a: src({ main: `${send(c.b, 2)}\n${to(c.b, "main")}` }, `export fun funds() do\ncontract.balance.uco\nend`),
    b: src({ main: say(`[Contract.call_function(0x${c.a.genesis}, "funds", []), Chain.get_uco_balance(0x${c.a.genesis}), Chain.get_last_address(0x${c.a.genesis})]`) }) }), ({ go, a }) => go(a, "main", [], pay(a, 5))),
  "a callee answers its caller": play("ab", (c) => ({
    a: src({ main: `${COUNT}\n${send(c.b, 2)}\n${to(c.b, "main")}`, back: `${COUNT}\n${SEEN}` }), b: src({ main: `${send(c.a, 1)}\n${to(c.a, "back")}\n${SEEN}` }) }), ({ go, a }) => go(a, "main", [], pay(a, 5))),
  "two contracts play six rounds": play("ab", (c) => {
    const code = (other) => src({ "hit(n)": `${COUNT}\nif n > 0 do\n${send(other, "n")}\n${to(other, "hit", "n - 1")}\nend` });
    return { a: code(c.b), b: code(c.a) };
  }, ({ go, a }) => go(a, "hit", [6])),
  "three contracts call in a ring": play("abc", (c) => {
    const code = (other) => src({ "hit(n)": `State.set("seen", List.append(State.get("seen", []), n))\nif n > 0 do\n${to(other, "hit", "n - 1")}\nend` });
    return { a: code(c.b), b: code(c.c), c: code(c.a) };
  }, ({ go, a }) => go(a, "hit", [5])),
  "a contract calls another twice in one transaction": play("ab", (c) => ({ a: src({ main: `${to(c.b, "one")}\n${to(c.b, "two")}` }), b: src({ one: COUNT, two: COUNT }) }), ({ go, a }) => go(a, "main")),
  "a contract calls another by two of its addresses": play("ab", (c) => ({ a: src({ main: `${to(c.b, "one")}\n${to({ genesis: c.b.address(1) }, "two")}` }), b: src({ one: say(1), two: say(2) }) }), ({ go, a }) => go(a, "main")),
  "a user calls a contract by two of its addresses": solo({ one: say(1), two: say(2) }, ({ go, a }) => go(a, "one", [], (tx) => tx.addRecipient(a.address(1), "two", []))),
  "a contract calls a chain without code": solo((c) => ({ main: to(c.user, "main") }), ({ go, a }) => go(a, "main")),
  "a contract calls with nil for action and arguments": play("ab", (c) => ({ a: src({ main: `Contract.add_recipient(address: 0x${c.b.genesis}, action: nil, args: nil)` }), b: src({ _: COUNT }) }), ({ go, a }) => go(a, "main")),
  "a contract calls with nil for the action and an empty list": play("ab", (c) => ({ a: src({ main: `Contract.add_recipient(address: 0x${c.b.genesis}, action: nil, args: [])` }), b: src({ _: COUNT }) }), ({ go, a }) => go(a, "main")),
  "a contract calls a named action with nil for the arguments": play("ab", (c) => ({ a: src({ main: `Contract.add_recipient(address: 0x${c.b.genesis}, action: "main", args: nil)` }), b: src({ main: COUNT }) }), ({ go, a }) => go(a, "main")),
  ...Object.fromEntries(Object.entries({
    "a float that the wire cuts": "0.29", "a third": "1 / 3", "a whole float": "2.0", "a negative float": "-1.15", "a large float": "123456789012.12345678",
    "a large integer": "123456789012345678901234567890", "a nested map": `[b: [1, nil], a: [c: false]]`, "a map with number keys": `Map.set(Map.new(), Math.trunc(1), "one")`, "an empty map and list": "[Map.new(), []]",
  }).map(([name, value]) => [`a contract passes ${name} to another`, play("ab", (c) => ({ a: src({ main: to(c.b, "main", value).replace(/args: \[(.*)\]\)$/, "args: [$1])") }), b: src({ "main(x)": `State.set("x", x)\n${say("x")}` }) }), ({ go, a }) => go(a, "main"))])),
  "a contract that calls itself does not see its change": solo((c) => ({ main: `${COUNT}\n${to(c.a, "again")}`, again: `${COUNT}\n${SEEN}` }), ({ go, a }) => go(a, "main", [], pay(a, 5))),
  "a contract that calls itself spends its change": solo((c) => ({ main: `${send(c.user, 1)}\n${to(c.a, "again")}`, again: `${send(c.user, 2)}\n${SEEN}` }), ({ go, a }) => go(a, "main", [], pay(a, 5))),
  "a contract pays itself while calling itself": solo((c) => ({ main: `${send(c.a, 3)}\n${to(c.a, "again")}`, again: SEEN }), ({ go, a }) => go(a, "main", [], pay(a, 5))),
  "a contract counts down by calling itself": solo((c) => ({ "main(n)": `${COUNT}\n${say("[n, contract.balance.uco]")}\nif n > 0 do\n${to(c.a, "main", "n - 1")}\nend` }), ({ go, a }) => go(a, "main", [3], pay(a, 1))),
  "a contract calls an action that only its new code has": solo((c) => ({ "main(code)": `Contract.set_code(code)\n${to(c.a, "fresh")}` }), ({ go, a }) => go(a, "main", [src({ fresh: COUNT })])),
  "a contract calls an action that both its codes have": solo((c) => ({ "main(code)": `Contract.set_code(code)\n${to(c.a, "both")}`, both: say('"old"') }), ({ go, a }) => go(a, "main", [src({ both: say('"new"') })])),
  "a contract calls an action that only its old code has": solo((c) => ({ "main(code)": `Contract.set_code(code)\n${to(c.a, "old")}`, old: COUNT }), async ({ go, a }) => { await go(a, "main", [src({ fresh: SEEN })], pay(a, 2)); await go(a, "fresh"); }),
  "a contract reads its own function while acting": solo((c) => ({ main: `${COUNT}\n${say(`[Contract.call_function(0x${c.a.genesis}, "n", []), State.get("n")]`)}` }), async ({ go, a }) => { await go(a, "main"); await go(a, "main"); }, `export fun n() do\nState.get("n", 0)\nend`),
  "a contract is deployed with a call to itself": async (t) => {
    const a = await t.chain("a", 20);
    t.see("deploy", brief(await t.deploy(a, src({ main: COUNT }), (tx) => tx.addRecipient(a.genesis, "main", []))));
  },
  "a contract is deployed on a chain with a past": async (t) => {
    const [a, user] = await Promise.all([t.chain("a", 20), t.chain("user")]);
    await t.send(a, data);
    await mint(t, a, COIN);
    await t.deploy(a, src({ main: `Contract.add_token_transfer(to: 0x${user.genesis}, amount: 1.5, token_address: 0x${a.address(2)})\n${say("[contract.address, Map.values(contract.balance.tokens)]")}` }));
    await call(t, user, { genesis: a.address(1) }, "main");
    await view(t, [a]);
  },
  "one transaction calls two contracts that read each other": play("ab", (c) => {
    const code = (other) => src({ main: `${COUNT}\n${say(`Contract.call_function(0x${other.genesis}, "n", [])`)}` }, `export fun n() do\nState.get("n", 0)\nend`);
    return { a: code(c.b), b: code(c.a) };
  }, ({ go, a, b }) => go(a, "main", [], (tx) => tx.addRecipient(b.genesis, "main", []))),
  "one transaction pays and calls three contracts": play("abc", () => ({ a: src({ main: COUNT }), b: src({ main: "x = 1" }), c: src({ main: say("[List.size(transaction.recipients), List.at(transaction.recipients, 0), contract.balance.uco]") }) }),
    ({ go, a, b, c }) => go(a, "main", [], (tx) => pay(c, 3)(pay(b, 2)(pay(a, 1)(tx))).addRecipient(b.genesis, "main", []).addRecipient(c.address(1), "main", []))),
  "funds sent to an old address of the contract may be spent by the call": solo((c) => ({ main: send(c.user, 23) }), ({ go, a }) => go(a, "main", [], (tx) => tx.addUCOTransfer(a.address(1), 4n * U))),
  "funds sent to the contract's next address may not be spent by the call": solo((c) => ({ main: send(c.user, 23) }), ({ go, a }) => go(a, "main", [], (tx) => tx.addUCOTransfer(a.address(2), 4n * U))),
  "a contract returns exactly what the call brought": once((c) => ({ main: send(c.user, 5) })),
  "a contract sends exactly what it held": once((c) => ({ main: send(c.user, 19) })),
  "a contract pays its own next address": once((c) => ({ main: send({ genesis: c.a.address(2) }, 1) })),
  "a contract pays two addresses of the caller": once((c) => ({ main: `${send(c.user, 1)}\nContract.add_uco_transfer(to: transaction.address, amount: 2)` })),

  "a call that runs again sees its movements and its stored transaction": later(SEEN),
  "a call that runs again sees movements to the genesis": later(say("[Map.keys(transaction.uco_movements), Map.keys(transaction.uco_transfers)]"), (a) => (tx) => tx.addUCOTransfer(a.address(1), U)),
  "a call that runs again sees its sender's later transactions": later(say("[Chain.get_last_address(transaction.address) == transaction.address, Chain.get_genesis_address(transaction.address)]")),
  "a call that runs again may spend its funds": later((c) => send(c.user, 24)),
  "a call that runs again and throws stays unspent": later(`throw code: 1, message: "late"`),
  "a call that runs again and fails its condition stays unspent": solo({ wait: [`!State.get("open", false)`, `if State.get("open", false) do\n${COUNT}\nend`], open: `State.set("open", true)` }, async ({ go, a }) => { await go(a, "wait", [], pay(a, 5)); await go(a, "open"); }),
  "pending calls that wait for each other": solo({ "step(n)": `if State.get("at", 0) == n do\nState.set("at", n + 1)\nend` }, async ({ go, a }) => { for (const n of [2, 1, 3, 0]) await go(a, "step", [n]); }),
  "a pending call does not run again when only funds arrive": solo({ wait: `if contract.balance.uco > 25 do\n${SEEN}\nend`, poke: "x = 1", bump: COUNT }, async ({ t, go, a, user }) => {
    await go(a, "wait");
    await t.send(user, pay(a, 10));
    await calm(t, a);
    t.see("after funds", await t.length(a));
    await go(a, "poke");
    t.see("after another idle call", await t.length(a));
    await go(a, "bump");
  }),
  "a pending call that reads only another chain runs again from its cache": play("ab", (c) => ({
    a: src({ wait: `if Contract.call_function(0x${c.b.genesis}, "n", []) > 0 do\n${SEEN}\nend`, bump: COUNT }), b: src({ bump: COUNT }, `export fun n() do\nState.get("n", 0)\nend`) }),
    async ({ t, go, a, b }) => { await go(a, "wait"); await go(b, "bump"); t.see("after the other's change", await t.length(a)); await go(a, "bump"); }),
  "a pending call runs under the code of an upgrade": solo({ wait: "x = 1", "upgrade(code)": "Contract.set_code(code)" }, async ({ go, a }) => { await go(a, "wait", [], pay(a, 5)); await go(a, "upgrade", [src({ wait: SEEN })]); }),
  "a pending call runs when the owner deploys anew": solo({ wait: "x = 1", close: `${COUNT}\nContract.set_type("data")\nContract.set_content("closed")\nContract.set_code("")` }, async ({ t, go, a }) => {
    await go(a, "wait", [], pay(a, 5));
    await go(a, "close");
    t.see("owner", brief(await t.deploy(a, src({ wait: `${COUNT}\n${SEEN}` }))));
    await calm(t, a);
  }),
  "a call that generates nothing once stored stays unspent": once({ main: `if Chain.get_transaction(transaction.address) == nil do\n${COUNT}\nend` }),
  "a call that would generate only once stored": once({ main: `if Chain.get_transaction(transaction.address) != nil do\n${COUNT}\nend` }),
  "a call among several inputs is still answered from its validation": solo({ main: SEEN }, async ({ t, go, a, user }) => { for (const n of [1, 2, 3]) await t.send(user, pay(a, n)); await go(a, "main", [], pay(a, 5)); }),
  "a call to a contract with state and tokens is answered from its validation": solo({ main: `${COUNT}\n${SEEN}` }, async ({ t, go, a, user }) => {
    await mint(t, user, { ...CARDS, recipients: [1, 2, 3].map((id) => ({ to: a.genesis, amount: 1e8, token_id: id })) }, pay(a, 1));
    for (const n of [1, 2]) await go(a, "main", [], pay(a, n));
  }),
  "a contract with no funds answers calls": async (t) => {
    const [a, user] = await Promise.all([t.contract("a", src({ main: `${COUNT}\n${SEEN}` }), 1), t.chain("user")]);
    await call(t, user, a, "main");
    await call(t, user, a, "main");
    await view(t, [a]);
  },

  "an upgrade keeps the state for the new code's functions": solo({ "upgrade(code)": `State.set("kept", [1, 2.5])\nContract.set_code(code)` }, async ({ t, go, a }) => {
    await go(a, "upgrade", [`@version 1\nexport fun kept() do\nState.get("kept")\nend`]);
    t.see("read", await t.read(a, "kept"));
    await go(a, "upgrade", ["x"]);
  }),
  "an owner's transaction drops the state of a contract without triggers": solo({ "upgrade(code)": `State.set("kept", 1)\nContract.set_code(code)` }, async ({ t, go, a }) => {
    const code = `@version 1\nexport fun kept() do\nState.get("kept")\nend`;
    await go(a, "upgrade", [code]);
    t.see("owner", brief(await t.send(a, (tx) => tx.setType("contract").setCode(code))));
    await calm(t, a);
    t.see("read", await t.read(a, "kept"));
  }),
  "an upgrade is judged by the old inherit condition": solo({ "upgrade(code)": "Contract.set_code(code)" }, async ({ go, a }) => {
    await go(a, "upgrade", [src({ main: COUNT }, "condition inherit do\nfalse\nend")]);
    await go(a, "main");
  }, "condition inherit: [code: true]"),
  "an upgrade to code whose only action is empty leaves the chain to the owner": solo({ "upgrade(code)": "Contract.set_code(code)" }, async ({ t, go, a }) => {
    await go(a, "upgrade", [src({ main: "" })]);
    t.see("owner", brief(await t.send(a, data)));
    await calm(t, a);
  }),
  "the owner of code with an empty action, which is then called": solo({ main: "" }, async ({ t, go, a }) => { await go(a, "main", [], pay(a, 1)); t.see("owner", brief(await t.send(a, data))); await calm(t, a); }),
  "the owner of code with an empty and a full action": solo({ main: "", other: COUNT }, async ({ t, a }) => { t.see("owner", brief(await t.send(a, data))); await calm(t, a); }),
  "a contract that only changes state forgets its type and content": solo({ first: `Contract.set_type("data")\nContract.set_content("one")`, second: `State.set("was", [contract.type, contract.content])` }, async ({ go, a }) => { await go(a, "first"); await go(a, "second"); }),
  "a contract sees its last transaction's transfers and movements": solo((c) => ({ first: `Contract.add_uco_transfer(to: transaction.address, amount: 1.25)\n${send(c.user, 1)}`, second: `State.set("was", [Map.size(contract.uco_transfers), Map.values(contract.uco_movements), contract.recipients, contract.ownerships])` }), async ({ go, a }) => { await go(a, "first"); await go(a, "second"); }),
  "a condition sees the ownership that an action does not": solo({ main: [`throw code: 1, message: "m", data: List.size(contract.ownerships)`, COUNT], other: say("List.size(contract.ownerships)") }, async ({ go, a }) => { await go(a, "main"); await go(a, "other"); }),
  "a condition sees no funds of the call": solo({ main: [`throw code: 1, message: "m", data: [contract.balance.uco, Chain.get_uco_balance(contract.address), transaction.uco_movements, transaction.token_movements, transaction.balance]`, COUNT] }, ({ go, a }) => go(a, "main", [], pay(a, 5))),

  "inherit finds movements under the payee's genesis": inherit((c) => `Map.keys(next.uco_movements) == [0x${c.user.genesis}] && Map.keys(next.uco_transfers) != [0x${c.user.genesis}]`, "Contract.add_uco_transfer(to: transaction.address, amount: 1)"),
  "inherit cannot fetch the next transaction": inherit("Chain.get_transaction(next.address) == nil && Chain.get_last_address(previous.address) == previous.address"),
  "inherit reads the chain with the call stored": inherit("Chain.get_uco_balance(previous.address) == 24"),
  "inherit's previous balance leaves the call out": inherit("previous.balance.uco == 19 && next.balance.uco == 24"),
  "inherit's next balance when only the call's funds are spent": inherit("next.balance.uco == 19", (c) => send(c.user, 5)),
  "inherit's next balance leaves out what the contract pays itself": inherit("next.balance.uco == 21", (c) => send(c.a, 3)),
  "inherit counts the seed's ownership on both sides": inherit("List.size(previous.ownerships) == 1 && List.size(next.ownerships) == 1"),
  "inherit's clock is the next transaction's": inherit("Time.now() == next.timestamp && next.timestamp >= previous.timestamp"),
  "inherit shows an owner's token mint": guarded(tell("[next.type, Map.values(next.balance.tokens), next.balance.uco, previous.balance.uco]"), (tx) => tx.setType("token").setContent(JSON.stringify(COIN))),
  "inherit shows an owner's mint with recipients": guarded(tell("[Map.values(next.balance.tokens), next.token_movements, next.token_transfers]"), (tx, { b }) => tx.setType("token").setContent(JSON.stringify({ ...COIN, recipients: [{ to: b.genesis, amount: 4e8 }] }))),
  "inherit shows an owner's transfer": guarded(tell("[next.uco_movements, next.balance.uco, Chain.get_uco_balance(previous.address), Chain.get_previous_address(next) == previous.address]"), (tx, { b }) => pay(b, 3)(tx)),
  "inherit as a list names no field when it fails": guarded(`condition inherit: [content: "other", type: true]`, data, (tx) => tx.setType("data").setContent("other")),
  "an empty inherit list against each kind of change": guarded("condition inherit: []", (tx) => tx.setType("contract").setContent("start"), (tx) => tx.setType("contract").setContent("other"), (tx, { b }) => pay(b, 1)(tx.setType("contract")), (tx) => tx.setType("data").setContent("start")),
  "inherit with an origin family": guarded("condition inherit: [origin_family: biometric, content: true, type: true]", data),
};
