// Transactions sent at once, keychains and subscriptions.
import { createRequire } from "node:module";
import { once } from "node:events";
import { brief, calm, history, orSilence, pay, sleep, src, UNUSED, } from "../lib/steps.mjs";

const WebSocket = createRequire(`${process.cwd()}/`)("ws");
const COUNT = `State.set("n", State.get("n", 0) + 1)`;
const together = (actions, count, fill = (tx) => tx, uco = 10) => async (t) => {
  const a = await t.contract("a", src(actions), uco);
  const users = await Promise.all(Array.from({ length: count }, (_, i) => t.chain(`u${i}`, 10)));
  const txs = await Promise.all(users.map((user) => t.sign(user, (tx) => fill(tx.addRecipient(a.genesis, "main", []), a), 0)));
  const replies = await Promise.all(txs.map((tx) => t.network.submit(tx)));
  await calm(t, a);
  t.see("replies", t.sorted(replies.map(brief)));
  const { state } = await t.last(a);
  t.see("contract", { length: await t.length(a), state, uco: (await t.balance(a)).uco });
};
async function socket(t, use) {
  const ws = new WebSocket(new URL("/socket/websocket?vsn=2.0.0", t.network.endpoint.replace(/^http/, "ws")));
  const frames = [];
  let ref = 0;
  ws.on("message", (frame) => frames.push(JSON.parse(String(frame))));
  await once(ws, "open");
  const push = async (event, payload) => {
    const mine = String(++ref);
    ws.send(JSON.stringify(["1", mine, "__absinthe__:control", event, payload]));
    for (let i = 0; i < 500; i++) { const reply = frames.find((f) => f[1] === mine && f[3] === "phx_reply"); if (reply) return reply[4]; await sleep(20); }
    return { status: "no answer" };
  };
  await push("phx_join", {});
  const doc = async (query, variables) => { const { status, response } = await push("doc", { query, variables }); return { status, id: response?.subscriptionId, keys: Object.keys(response ?? {}) }; };
  const events = async () => { await sleep(t.network.quietMs); return t.sorted(frames.filter((f) => f[3] === "subscription:data").map((f) => f[4].result)); };
  try { await use({ doc, events }); } finally { ws.close(); }
}
const note = (tx) => tx.setType("data").setContent("note");
const listen = (queries, act = (t, a) => t.send(a, note)) => async (t) => {
  const a = await t.chain("a", 10);
  a.address(1); a.address(2);
  await socket(t, async ({ doc, events }) => {
    const replies = [];
    for (const query of queries(a)) replies.push(await doc(...[].concat(query)));
    t.see("replies", replies.map(({ status, keys }) => ({ status, keys })));
    t.see("distinct ids", new Set(replies.map(({ id }) => id)).size);
    await act(t, a);
    t.see("events", await events());
  });
};
const confirmed = (address, fields = "address nbConfirmations") => `subscription { transactionConfirmed(address: "${address}") { ${fields} } }`;
const failed = (address) => `subscription { transactionError(address: "${address}") { address context reason error { code message data } } }`;
const keychainTx = (edit) => async (t, { Keychain, Crypto, Utils }) => {
  const chain = await t.chain("keychain", 5);
  const keychain = new Keychain(Utils.hexToUint8Array(chain.seed)).addService("s", "m/650'/0/0").addAuthorizedPublicKey(Crypto.deriveKeyPair("02".repeat(32), 0).publicKey);
  const made = t.sdk.account.newKeychainTransaction(keychain, 0);
  const did = keychain.toDID();
  const reply = await orSilence(t.send(chain, (tx) => { tx.setType("keychain"); tx.data.ownerships = made.data.ownerships; const content = edit(did, tx) ?? did; tx.setContent(typeof content === "string" ? content : JSON.stringify(content)); }));
  t.see("sent", brief(reply));
  if (!reply.error) { await t.grows(chain, 0); t.see("consumed", (await history(t, chain))[0].validationStamp.ledgerOperations.consumedInputs.length); }
};

export default {
  "four paid calls at once are all counted": together({ main: COUNT }, 4, (tx, a) => pay(a, 1)(tx)),
  "one transaction sent twice at once": async (t) => {
    const a = await t.chain("a", 10);
    const transaction = (await t.sign(a, note, 0)).toNodeRPC();
    await Promise.all([1, 2].map(() => t.rpc("send_transaction", { transaction })));
    await calm(t, a);
    t.see("chain", { length: await t.length(a), uco: (await t.balance(a)).uco });
  },

  "the same subscription twice": listen((a) => [confirmed(a.address(1)), confirmed(a.address(1))]),
  "two subscriptions with other fields": listen((a) => [confirmed(a.address(1)), confirmed(a.address(1), "maxConfirmations")]),
  "a subscription in lower case": listen((a) => [confirmed(a.address(1).toLowerCase())]),
  "a subscription with a variable and an alias": listen((a) => [["subscription S($a: Address!) { done: transactionConfirmed(address: $a) { __typename n: nbConfirmations } }", { a: a.address(1) }]]),
  "a subscription to two fields": listen((a) => [`subscription { transactionConfirmed(address: "${a.address(1)}") { address } transactionError(address: "${a.address(1)}") { address } }`]),
  "a subscription with a bad address": listen(() => [confirmed("00")]),
  "an error event for a lack of funds": listen((a) => [failed(a.address(1))], (t, a) => t.send(a, pay(a, 99))),
  "an error event for a missing recipient": listen((a) => [failed(a.address(1))], (t, a) => t.send(a, (tx) => tx.addRecipient(UNUSED, "main", []))),
  "an error event and then a confirmation": listen((a) => [failed(a.address(1)), confirmed(a.address(1))], async (t, a) => { await t.send(a, pay(a, 99)); await t.send(a, note); }),

  "a keychain consolidates nothing": keychainTx(() => {}),
  "a keychain with an empty DID": keychainTx(() => ({})),
  "a keychain whose DID has only a context and an id": keychainTx((did) => ({ "@context": did["@context"], id: did.id })),
  "a keychain whose DID has an unknown field": keychainTx((did) => ({ ...did, note: 1 })),
  "a keychain whose DID has any text as id": keychainTx((did) => ({ ...did, id: "not a did" })),
  "a keychain whose DID has a text as context": keychainTx((did) => ({ ...did, "@context": "x" })),
  "a keychain whose DID has a number for its methods": keychainTx((did) => ({ ...did, verificationMethod: 5 })),
  "a keychain whose DID has an empty method": keychainTx((did) => ({ ...did, verificationMethod: [{}] })),
  "a keychain whose DID has a number in authentication": keychainTx((did) => ({ ...did, authentication: [5] })),
  "a keychain whose DID is a list": keychainTx(() => []),
  "a keychain whose content is not JSON": keychainTx(() => "text"),
  "a keychain with code": keychainTx((_did, tx) => void tx.setCode("@version 1\ncondition inherit: []")),
};
