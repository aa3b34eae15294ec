// GraphQL paging and typing, dry runs, transaction forms and ownerships.
import { brief, BURN, call, calm, orSilence, pay, shared, sleep, src, UNUSED, } from "../lib/steps.mjs";

const COUNT = `State.set("n", State.get("n", 0) + 1)`;
const world = shared(async function api(t) {
  const [a, b, c] = await Promise.all([t.chain("a"), t.chain("b"), t.chain("c", 0)]);
  const k = await t.contract("k", src({ main: `${COUNT}\nState.set("f", [1.0, 0.1, 12345678901234567890, nil])`, "args(x, y)": COUNT, idle: "x = 1" }, `export fun n() do\nState.get("n")\nend\nexport fun echo(x) do\nx\nend`), 10);
  for (let i = 0; i < 13; i++) { await t.send(a, (tx) => tx.setContent(`n${i + 1}`).addUCOTransfer(i < 4 ? c.genesis : b.genesis, BigInt(i + 1))); if (i === 5) await sleep(2100); }
  await call(t, b, k, "main");
  await call(t, b, k, "args", [{ z: 1.5, a: [true] }, "é"]);
  await call(t, b, k, "idle", [], pay(k, 2));
  await t.send(b, (tx) => tx.addRecipient(k.address(1), "idle", []).setContent("\u0000\u0001"));
  await calm(t, k);
  t.nameAll(15);
  const { validationStamp } = await t.query(`transaction(address: "${a.address(7)}") { validationStamp { timestamp } }`);
  return { a, b, c, k, seventh: validationStamp.timestamp };
});
const shape = ({ data, errors, httpStatus }) => ({ data, httpStatus, errors: errors?.map(({ path }) => path ?? "query") });
const ask = (build) => async (t, tools) => {
  const w = await world(t, tools);
  const asked = build(w);
  const body = typeof asked === "string" ? { query: asked } : asked;
  const answer = await t.network.post("/api", body);
  const { errors, ...rest } = Array.isArray(answer) ? { list: answer } : shape(answer);
  t.see("answer", { ...rest, errors: errors && [...new Set(errors.map((e) => JSON.stringify(e)))].sort() });
};
const chain = (args, from = "genesis") => ask((w) => `{ transactionChain(address: "${from === "genesis" ? w.a.genesis : w.a.address(from)}", ${args(w)}) { address } }`);
const typed = (declared, use, variables) => ask((w) => ({ query: `query (${declared}) { ${use(w)} }`, variables: typeof variables === "function" ? variables(w) : variables }));
const inputs = (at, args) => ask((w) => `{ transactionInputs(address: "${at(w)}", ${args}) { amount from spent } }`);
const simulate = (actions, fill = () => {}, extra = "", uco = 10) => async (t) => {
  const [a, user] = await Promise.all([t.chain("a", uco), t.chain("user", 10)]);
  await t.deploy(a, src(actions, extra));
  const tx = await t.sign(user, async (tx) => { await fill(tx, { a, user, t }); if (!tx.data.recipients.length) tx.addRecipient(a.genesis, "main", []); });
  const { result, error } = await t.rpc("simulate_contract_execution", { transaction: tx.toNodeRPC() });
  t.see("simulated", error ?? result.map(({ error, ...rest }) => ({ ...rest, code: error?.code, message: error?.message, data: /"seen/.test(JSON.stringify(error?.data ?? "")) || /^seen|did not produce/.test(error?.data) ? String(error.data).replace(/ - L\d+$/, "") : typeof error?.data })));
};
const tell = (value) => `throw code: 1, message: "seen #{Json.to_string(${value})}"`;
const edited = (edit, method = "estimate_transaction_fee") => async (t) => {
  const a = await t.chain("a", 0);
  const transaction = (await t.sign(a, (tx) => tx.addUCOTransfer(UNUSED, 1n), 0)).toNodeRPC();
  edit(transaction, transaction.data);
  const { result, error } = await t.rpc(method, { transaction });
  t.see("answer", error ? { code: error.code ?? error, paths: error.data && typeof error.data === "object" ? Object.keys(error.data).sort() : undefined } : { fee: result.fee });
};
const sent = (fill, look) => async (t, tools) => {
  const [a, b] = await Promise.all([t.chain("a", 10), t.chain("b", 0)]);
  const reply = await orSilence(t.send(a, (tx) => fill(tx, { a, b, t, ...tools })));
  t.see("sent", reply.error?.code === -32602 ? { code: -32602, paths: Object.keys(reply.error.data) } : brief(reply));
  if (!reply.error && look) t.see("stored", await t.query(`transaction(address: "${a.address(1)}") { ${look} }`));
};
const KEY = `0001${"11".repeat(32)}`;
const owner = (body) => async (t, { Crypto, hex }) => {
  const [a, user] = await Promise.all([t.chain("a", 10), t.chain("user", 10)]);
  const key = Crypto.deriveKeyPair("02".repeat(32), 0).publicKey;
  const nonce = await t.sdk.network.getStorageNoncePublicKey();
  t.name(nonce, "$nonce"); t.name(key, "$key");
  await t.deploy(a, src({ main: body.replaceAll("KEY", `"${hex(key)}"`).replaceAll("NONCE", `"${nonce}"`), look: `Contract.set_content(Json.to_string(List.size(contract.ownerships)))` }));
  const look = async () => t.see("owners", (await t.query(`lastTransaction(address: "${a.genesis}") { chainLength data { ownerships { secret authorizedPublicKeys { publicKey } } } }`)).data.ownerships.map(({ secret, authorizedPublicKeys }) => [secret.length < 40 ? secret : "long", ...authorizedPublicKeys.map((k) => k.publicKey)]));
  await call(t, user, a, "main");
  await look();
  if ((await t.length(a)) > 1) { await call(t, user, a, "look"); t.see("next", (await t.last(a)).content); }
};
const SEALED = `"${"CD".repeat(80)}"`;

export default {
  "a chain backwards": chain(() => "order: DESC"),
  "a chain backwards after an address": chain((w) => `order: DESC, pagingAddress: "${w.a.address(4)}"`),
  "a chain backwards after its genesis": chain((w) => `order: DESC, pagingAddress: "${w.a.genesis}"`),
  "a chain backwards after an unused address": chain(() => `order: DESC, pagingAddress: "${UNUSED}"`),
  "a chain after its last address": chain((w) => `pagingAddress: "${w.a.address(13)}"`),
  "a chain after an address of another chain": chain((w) => `pagingAddress: "${w.b.address(1)}"`),
  "a chain asked by a middle address": chain((w) => `pagingAddress: "${w.a.address(9)}"`, 3),
  "a chain from a time": chain((w) => `from: ${w.seventh}`),
  "a chain backwards from a time": chain((w) => `order: DESC, from: ${w.seventh - 1}`),
  "a chain backwards from the future": chain(() => "order: DESC, from: 4000000000"),
  "a chain from the time 0": chain(() => "from: 0"),
  "a chain from a negative time": chain(() => "from: -1"),
  "a chain from a time in milliseconds": chain((w) => `from: ${w.seventh}000`),
  "a chain from a time as text": chain((w) => `from: "${w.seventh}"`),
  "a chain with null for every option": chain(() => "pagingAddress: null, from: null"),
  "a chain with its order in lower case": chain(() => "order: desc"),
  "a chain with its order as text": chain(() => `order: "DESC"`),
  "inputs with an offset": inputs((w) => w.b.genesis, "pagingOffset: 7"),
  "inputs with an offset past the end": inputs((w) => w.b.genesis, "pagingOffset: 99"),
  "inputs with a limit of zero": inputs((w) => w.b.genesis, "limit: 0"),
  "inputs of a chain without transactions, in order": inputs((w) => w.c.genesis, "limit: 2"),
  "outputs with a limit": ask((w) => `{ chainUnspentOutputs(address: "${w.c.genesis}", limit: 2) { amount from } }`),
  "outputs after an unknown hash": ask((w) => `{ chainUnspentOutputs(address: "${w.c.genesis}", pagingOffset: "${"AB".repeat(32)}") { amount from } }`),
  "outputs of a contract, in order": ask((w) => `{ chainUnspentOutputs(address: "${w.k.genesis}") { type amount from state tokenId } }`),
  "consumed inputs, in order": ask((w) => `{ transaction(address: "${w.b.address(1)}") { validationStamp { ledgerOperations { consumedInputs { amount from } } } } }`),
  "a call's recipients and arguments": ask((w) => `{ transactionChain(address: "${w.b.genesis}") { previousAddress data { content recipients contract { bytecode } actionRecipients { address action args } } } }`),
  "type names everywhere": ask((w) => `{ __typename balance(address: "${w.c.genesis}") { __typename uco token { __typename } } lastTransaction(address: "${w.a.genesis}") { __typename data { __typename ledger { __typename uco { __typename transfers { __typename } } } } } }`),
  "an address declared as nullable": typed("$a: Address", () => "balance(address: $a) { uco }", (w) => ({ a: w.c.genesis })),
  "an address declared as hexadecimal": typed("$a: Hex!", () => "balance(address: $a) { uco }", (w) => ({ a: w.c.genesis })),
  "an address declared with an unknown type": typed("$a: Addr!", () => "balance(address: $a) { uco }", (w) => ({ a: w.c.genesis })),
  "a limit declared as Int": typed("$n: Int", (w) => `chainUnspentOutputs(address: "${w.c.genesis}", limit: $n) { amount }`, { n: 1 }),
  "a limit given as a float": ask((w) => ({ toJSON: () => ({ query: `query ($n: PosInteger) { chainUnspentOutputs(address: "${w.c.genesis}", limit: $n) { amount } }`, variables: { n: 1.5 } }) })),
  "a limit left out of the variables": typed("$n: PosInteger", (w) => `chainUnspentOutputs(address: "${w.c.genesis}", limit: $n) { amount }`, {}),
  "a limit given as null": typed("$n: PosInteger", (w) => `chainUnspentOutputs(address: "${w.c.genesis}", limit: $n) { amount }`, { n: null }),
  "a limit with a default": typed("$n: PosInteger = 1", (w) => `chainUnspentOutputs(address: "${w.c.genesis}", limit: $n) { amount }`, {}),
  "a paging address given as null": typed("$p: Address", (w) => `transactionChain(address: "${w.b.genesis}", pagingAddress: $p) { address }`, { p: null }),
  "a paging address given as empty text": typed("$p: Address", (w) => `transactionChain(address: "${w.b.genesis}", pagingAddress: $p) { address }`, { p: "" }),
  "an order given as a variable": typed("$o: SortOrder", (w) => `transactionChain(address: "${w.b.genesis}", order: $o) { address }`, { o: "DESC" }),
  "an order declared as a string": typed("$o: String", (w) => `transactionChain(address: "${w.b.genesis}", order: $o) { address }`, { o: "DESC" }),
  "a time declared as Int": typed("$t: Int", (w) => `transactionChain(address: "${w.a.genesis}", from: $t) { address }`, (w) => ({ t: w.seventh })),
  "a variable that is not declared": ask((w) => ({ query: "{ balance(address: $a) { uco } }", variables: { a: w.c.genesis } })),
  "variables as JSON text": ask((w) => ({ query: "query ($a: Address!) { balance(address: $a) { uco } }", variables: JSON.stringify({ a: w.c.genesis }) })),
  "skip and include": typed("$no: Boolean!", () => "version { protocol @skip(if: $no) transaction @include(if: $no) ... @include(if: true) { code } }", { no: false }),
  "one alias for two fields": ask(() => "{ version { x: protocol x: transaction } }"),
  "an object without a selection": ask(() => "{ version }"),
  "a fragment that is not used": ask(() => "{ version { protocol } } fragment F on Version { code }"),
  "a fragment on the wrong type": ask(() => "{ version { protocol ... on Balance { uco } } }"),
  "two operations and a name": ask(() => ({ query: "query A { version { protocol } } query B { version { transaction } }", operationName: "B" })),
  "an empty operation name": ask(() => ({ query: "{ version { protocol } }", operationName: "" })),
  "a batch of queries": ask(() => [{ id: "1", query: "{ version { protocol } }" }, { id: "2", query: "{ version { transaction } }" }]),
  "an argument in snake case": chain((w) => `paging_address: "${w.a.address(11)}"`),
  "a page of transactions past the end": ask(() => `{ networkTransactions(type: "hosting", page: 9999) { address } }`),
  "a type of transaction that does not exist": ask(() => `{ networkTransactions(type: "gift") { address } }`),
  "the oracle before its first price": ask(() => "{ oracleData(timestamp: 1000) { timestamp } }"),
  "the token query on a genesis": ask((w) => `{ token(address: "${w.a.genesis}") { name } }`),
  "the burn address has no transaction": ask(() => `{ lastTransaction(address: "${BURN}") { address } genesisAddress(address: "${BURN}") transactionChain(address: "${BURN}") { address } }`),

  "a simulation of an action that does nothing": simulate({ main: "x = 1" }),
  "a simulation of an unknown action": simulate({ other: COUNT }),
  "a simulation shows no movements": simulate({ main: tell("[transaction.uco_movements, Map.values(transaction.uco_transfers), contract.balance.uco, transaction.timestamp == Time.now()]") }, (tx, { a }) => pay(a, 2)(tx)),
  "a simulation counts the funds of a pending call": simulate({ main: tell("contract.balance.uco"), idle: "x = 1" }, (_tx, { t, a, user }) => call(t, user, a, "idle", [], pay(a, 2))),
  "a simulation of an upgrade to invalid code": simulate({ main: `Contract.set_code("nonsense(")` }),
  "a simulation with an empty inherit list": simulate({ main: COUNT }, undefined, "condition inherit: []"),
  "a simulation with an inherit list of true": simulate({ main: `Contract.set_content("x")` }, undefined, "condition inherit: [content: true]"),
  "a simulation with an inherit block of true": simulate({ main: COUNT }, undefined, "condition inherit do\ntrue\nend"),
  "a simulation with an inherit block that reads previous": simulate({ main: COUNT }, undefined, `condition inherit do\nprevious == nil\nend`),
  "a simulation of a call to a chain without code": simulate({ main: COUNT }, async (tx, { t, user }) => { await t.send(user, (x) => x.setType("data").setContent("x")); tx.addRecipient(user.genesis, "main", []); }),
  "a simulation names the recipient as written": simulate({ main: COUNT }, (tx, { a }) => tx.addRecipient(a.address(1), "main", []).addRecipient(a.genesis, "main", [])),
  "a simulation of a contract that calls a missing one": simulate({ main: `Contract.add_recipient(0x${UNUSED})` }),

  "an estimate for an oracle transaction": edited((tx) => (tx.type = "oracle")),
  "an estimate for a code proposal": edited((tx) => (tx.type = "code_proposal")),
  "an estimate for version 4": edited((tx, data) => { tx.version = 4; delete data.code; }),
  "an estimate for version 4 with empty code": edited((tx) => (tx.version = 4)),
  "an estimate for version 3 with a null contract": edited((_tx, data) => (data.contract = null)),
  "an estimate for version 4 with a list of arguments": edited((tx, data) => { tx.version = 4; delete data.code; data.recipients = [{ address: UNUSED, action: "a", args: [1] }]; }),
  "an estimate for version 3 with a map of arguments": edited((_tx, data) => (data.recipients = [{ address: UNUSED, action: "a", args: { a: 1 } }])),
  "an estimate with an action and no arguments": edited((_tx, data) => (data.recipients = [{ address: UNUSED, action: "a" }])),
  "an estimate with a blank action": edited((_tx, data) => (data.recipients = [{ address: UNUSED, action: " ", args: [] }])),
  "an estimate with an action of 256 characters": edited((_tx, data) => (data.recipients = [{ address: UNUSED, action: "a".repeat(256), args: [] }])),
  "an estimate with 256 transfers": edited((_tx, data) => (data.ledger.uco.transfers = Array(256).fill({ to: UNUSED, amount: 1 }))),
  "an estimate with 255 transfers": edited((_tx, data) => (data.ledger.uco.transfers = Array(255).fill({ to: UNUSED, amount: 1 }))),
  "an estimate with a token id of 256": edited((_tx, data) => (data.ledger.token.transfers = [{ to: UNUSED, amount: 1, tokenAddress: UNUSED, tokenId: 256 }])),
  "an estimate without a token id": edited((_tx, data) => (data.ledger.token.transfers = [{ to: UNUSED, amount: 1, tokenAddress: UNUSED }])),
  "an estimate with an amount of 2^64": edited((_tx, data) => (data.ledger.uco.transfers[0].amount = 2n ** 64n)),
  "an estimate without an origin signature": edited((tx) => delete tx.originSignature),
  "an estimate with an unknown field": edited((_tx, data) => (data.note = 1)),
  "an estimate with an ownership without keys": edited((_tx, data) => (data.ownerships = [{ secret: "AB", authorizedKeys: [] }])),
  "an estimate with an address on an unknown curve": edited((_tx, data) => (data.ledger.uco.transfers[0].to = `0400${"AB".repeat(32)}`)),
  "an estimate with an address on the BLS curve": edited((_tx, data) => (data.ledger.uco.transfers[0].to = `0300${"AB".repeat(32)}`)),

  "two transfers whose sum passes 2^64": sent((tx, { b }) => tx.addUCOTransfer(b.genesis, 2n ** 63n).addUCOTransfer(b.genesis, 2n ** 63n)),
  "an ownership with an empty secret": sent((tx) => tx.setType("data").addOwnership(new Uint8Array(), [{ publicKey: KEY, encryptedSecretKey: "CD".repeat(80) }])),
  "an ownership with a short encrypted key": sent((tx) => tx.setType("data").addOwnership("AB", [{ publicKey: KEY, encryptedSecretKey: "CD" }])),
  "an ownership for a P256 key with an ed25519 cipher": sent((tx, { Crypto }) => tx.setType("data").addOwnership("AB", [{ publicKey: Crypto.deriveKeyPair("02".repeat(32), 0, "P256").publicKey, encryptedSecretKey: "CD".repeat(80) }])),
  "an ownership with 40 keys": sent((tx) => tx.setType("data").addOwnership("AB", Array.from({ length: 40 }, (_, i) => ({ publicKey: `0001${String(10 + i).repeat(32)}`, encryptedSecretKey: "CD".repeat(80) }))), "type"),
  "two equal ownerships": sent((tx) => [1, 2].reduce((x) => x.addOwnership("AB", [{ publicKey: KEY, encryptedSecretKey: "CD".repeat(80) }]), tx.setType("data")), "data { ownerships { secret } }"),
  "content with a tab, an emoji and an escape": sent((tx) => tx.setType("data").setContent("a\t😀\u001b"), "data { content }"),
  "content with a delete character": sent((tx) => tx.setType("data").setContent("a\u007f"), "data { content }"),
  "code that is only a comment": sent((tx) => tx.setType("contract").setCode("# nothing"), "data { code }"),
  "code that is only its version": sent((tx) => tx.setType("contract").setCode("@version 1"), "data { code }"),
  "a call of 33 map keys": async (t) => {
    const [a, user] = await Promise.all([t.contract("a", src({ "main(x)": "Contract.set_content(Map.size(x))" }), 5), t.chain("user", 5)]);
    await call(t, user, a, "main", [Object.fromEntries(Array.from({ length: 33 }, (_, i) => [`k${10 + i}`, i]))]);
    t.see("content", (await t.last(a)).content);
  },
  "a contract adds two ownerships": owner(`Contract.add_ownership(secret: "AB", authorized_keys: Map.set(Map.new(), KEY, ${SEALED}))\nContract.add_ownership(secret: "text", authorized_keys: Map.set(Map.new(), KEY, ${SEALED}))`),
  "a contract adds an ownership without keys": owner(`Contract.add_ownership(secret: "AB", authorized_keys: Map.new())`),
  "a contract adds an ownership with an empty secret": owner(`Contract.add_ownership(secret: "", authorized_keys: Map.set(Map.new(), KEY, ${SEALED}))`),
  "a contract adds a list of ownerships": owner(`keys = Map.set(Map.new(), KEY, ${SEALED})\nContract.add_ownerships([[secret: "01", authorized_keys: keys], [secret: "02", authorized_keys: keys]])`),
};
