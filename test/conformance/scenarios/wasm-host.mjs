// What a module's host calls answer to malformed requests, and the transactions that a module can generate.
import { action, ANSWER, ask, deployed, hook, output, reader, seeCall, seeRead, showsInput, UNUSED } from "../lib/wasm.mjs";

const BYTES = { "nothing": "", "one byte": "ab", "two bytes": "0000", "a short address": "0000ab", "an unknown curve": `0900${"ab".repeat(32)}`, "an unknown hash": `0009${"ab".repeat(32)}`, "a long address": `${UNUSED}AB`, "an unused address": UNUSED, "an odd digit": "abc", "a word": "nowhere", "a number": 5, "null": null };
const TAKING_BYTES = "getBalance getGenesisAddress getFirstTransactionAddress getLastAddress getPreviousAddress getGenesisPublicKey getTransaction getLastTransaction decryptWithStorageNonce signWithRecovery".split(" ");

/** Notes the answer to each of the params, by its label. */
async function asking(t, method, table) {
  const cases = Object.entries(table);
  const contract = await deployed(t, Object.fromEntries(cases.map(([, params], i) => [`f${i}`, reader([ask(method, params), output(ANSWER)])])));
  for (const [i, [label]] of cases.entries()) await seeRead(t, label, contract, `f${i}`, {}, { anyCode: true });
}
const mapValues = (table, change) => Object.fromEntries(Object.entries(table).map(([name, value]) => [name, change(value)]));

const LEDGER = { token: { transfers: [] }, uco: { transfers: [] } };
const BURN_AS_TEXT = "\0".repeat(34);
const TRANSACTIONS = {
  "empty lists and no code": { type: "contract", data: { code: "", content: "hi", ledger: LEDGER, recipients: [], ownerships: [] } },
  "nothing in it": { type: "contract", data: {} },
  "the other fields of its input": { type: "data", address: { hex: UNUSED }, genesis: { hex: UNUSED }, previous_public_key: null, data: { content: "hi" } },
  "the type hosting": { type: "hosting", data: { content: JSON.stringify({ "index.html": "eA" }) } },
  "a payment to the burn address as text": { type: "transfer", data: { ledger: { uco: { transfers: [{ to: BURN_AS_TEXT, amount: 1e8 }] } } } },
};

export default {
  ...Object.fromEntries(TAKING_BYTES.map((method) => [`${method} of malformed bytes`, (t) => asking(t, method, mapValues(BYTES, (hex) => ({ hex })))])),

  "hmacWithStorageNonce of malformed bytes": (t) => asking(t, "hmacWithStorageNonce", mapValues({ "a word": "nowhere", "a number": 5 }, (hex) => ({ data: { hex }, hashFunction: 9 }))),

  async "callFunction with fields of the wrong type"(t) {
    const script = await t.contract("script", "@version 1\nexport fun one() do\n1\nend\n");
    const changes = { "nothing wrong": {}, "a short address": { address: { hex: "0000ab" } }, "an unused address": { address: { hex: UNUSED } }, "a number as name": { functionName: 5 }, "null as name": { functionName: null }, "no name": { functionName: undefined }, "a text as args": { args: "x" }, "false as args": { args: false } };
    await asking(t, "callFunction", mapValues(changes, (change) => ({ address: { hex: script.genesis }, functionName: "one", args: [], ...change })));
  },

  async "request with fields of the wrong type"(t) {
    const changes = { "a number as uri": { uri: 5 }, "null as uri": { uri: null }, "a map as body": { body: { a: 1 } }, "a number as a header's value": { headers: [{ key: "a", value: 1 }] }, "a header without a value": { headers: [{ key: "a" }] }, "an unknown method": { method: 5 } };
    await asking(t, "request", mapValues(changes, (change) => ({ uri: "ftp://localhost", method: 0, headers: [], body: null, ...change })));
  },

  async "an empty map as an argument of any type"(t) {
    const contract = await deployed(t, { see: reader(showsInput, { a: "u32", b: "string", c: "Address", d: ["u8"], e: "boolean" }) });
    await seeRead(t, "declared", contract, "see", { a: {}, b: {}, c: {}, d: {}, e: {} }, { pick: ({ input }) => input.arguments });
    await seeRead(t, "unknown", contract, "see", { z: {} }, { pick: ({ input }) => input.arguments });
    await seeRead(t, "with a null in it", contract, "see", { a: { z: null } }, { anyCode: true });
  },

  async "a state that is false, an empty list or a float"(t) {
    const states = ["false", "[]", "0.123456789"];
    const contract = await deployed(t, { onInit: hook(output({ old: 1 })), ...Object.fromEntries(states.map((state, i) => [`set${i}`, action(output(`{"state":${state}}`))])), see: reader(showsInput) });
    const caller = await t.chain("caller");
    for (const [i, state] of states.entries()) {
      await seeCall(t, state, caller, contract, `set${i}`, {}, { pick: ({ state }) => ({ state }) });
      await seeRead(t, "the module then reads", contract, "see", {}, { pick: ({ input }) => input.state });
    }
  },

  ...Object.fromEntries(
    Object.entries(TRANSACTIONS).map(([name, { data, ...rest }]) => [
      `an action outputs a transaction with ${name}`,
      async (t) => {
        const contract = await deployed(t, { run: action(output({ transaction: { version: 4, ...rest, data: { contract: null, ...data } } })) });
        await seeCall(t, "call", await t.chain("caller"), contract, "run");
      },
    ]),
  ),
};
