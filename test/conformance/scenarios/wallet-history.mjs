// What a wallet or an explorer asks, on chains with a past.
import { CARDS, COIN, history, lines, mint, pay, shared, src, U } from "../lib/steps.mjs";

const world = shared(async function wallet(t) {
  const [ann, ben, till] = await Promise.all([t.chain("ann", 500), t.chain("ben", 0), t.contract("till", src({ "note(n)": `State.set("n", n)\nContract.add_uco_transfer(to: transaction.address, amount: 0.5)` }))]);
  await mint(t, ann, COIN);
  await mint(t, ann, CARDS);
  for (let n = 1; n <= 18; n++) await t.send(ann, (tx) => (n % 6 === 0 ? tx.addTokenTransfer(ben.genesis, U, ann.address(2), n / 6) : n % 3 === 0 ? tx.addTokenTransfer(ben.genesis, BigInt(n) * U, ann.address(1)) : pay(ben, n)(tx)));
  await t.call(ann, till, "note", [1]);
  await t.send(ben, pay(ann, 40));
  await t.send(ann, pay(ben, 3));
  for (let index = 0; index < 25; index++) ann.address(index);
  return { ann, ben, till };
});
const on = (run) => async (t, tools) => run(t, await world(t, tools));
const FIELDS = "type amount tokenAddress tokenId from spent";

export default {
  "a history is paged backwards to its start": on(async (t, { ann }) => {
    for (let last, turn = 0; turn < 4; turn++) {
      const page = await t.query(`transactionChain(address: "${ann.genesis}", order: DESC${last ? `, pagingAddress: "${last}"` : ""}) { address }`);
      t.see("page", page.map(({ address }) => address));
      last = page.at(-1)?.address ?? last;
    }
  }),
  "a history's rows carry their own inputs, balance and length": on(async (t, { ben, till }) => {
    for (const chain of [ben, till]) {
      for (const { inputs, ...row } of await t.query(`transactionChain(address: "${chain.genesis}") { address previousAddress chainLength balance { uco } inputs(limit: 3) { ${FIELDS} } }`)) t.see("row", { ...row, inputs: inputs.length });
    }
  }),
  "the inputs of a first transaction are paged by five": on(async (t, { ben }) => {
    for (const offset of [0, 5, 10, 15, 20]) t.see(`from ${offset}`, await t.query(`transactionInputs(address: "${ben.genesis}", limit: 5, pagingOffset: ${offset}) { amount from spent }`));
  }),
  "the inputs of a last transaction with a limit": on(async (t, { ben }) => {
    t.see("two", await t.query(`transactionInputs(address: "${ben.address(1)}", limit: 2) { amount from }`).then((all) => all.length));
    t.see("all", lines(t, await t.query(`transactionInputs(address: "${ben.address(1)}") { ${FIELDS} }`)));
  }),
  "a wallet asks for several accounts in one query": on(async (t, { ann, ben, till }) => {
    const each = (chain, i) => `_${i}: lastTransaction(address: "${chain.genesis}") { ...row } b${i}: balance(address: "${chain.genesis}") { uco }`;
    t.see("reply", await t.graphql(`query Accounts { ${[ann, ben, till, { genesis: ann.address(24) }].map(each).join(" ")} } fragment row on Transaction { address type chainLength data { actionRecipients { address action args } recipients } }`).then(({ data, errors }) => ({ data, errors: errors?.map(({ message, path }) => [message, path]) })));
  }),
  "a wallet asks for each token of a balance": on(async (t, { ben }) => {
    const { token } = await t.balance(ben);
    t.see("held", t.sorted(token));
    const unique = [...new Set(t.sorted(token).map(({ address }) => address))];
    t.see("tokens", (await t.graphql(`{ ${unique.map((address, i) => `t${i}: token(address: "${address}") { name symbol type supply decimals collection }`).join(" ")} }`)).data);
  }),
  "a query with type names and an operation name, as Apollo writes it": on(async (t, { till }) => {
    const query = `query State($address: Address!) {\n  lastTransaction(address: $address) {\n    validationStamp {\n      protocolVersion\n      ledgerOperations {\n        unspentOutputs {\n          type\n          state\n          __typename\n        }\n        __typename\n      }\n      __typename\n    }\n    __typename\n  }\n}`;
    const { data } = await t.network.post("/api", { operationName: "State", variables: { address: till.genesis }, query, extensions: { clientLibrary: { name: "x" } } });
    data.lastTransaction.validationStamp.ledgerOperations.unspentOutputs = t.sorted(data.lastTransaction.validationStamp.ledgerOperations.unspentOutputs);
    t.see("data", data);
  }),
  "a poller goes on from the time of the last row that it saw": on(async (t, { ann }) => {
    const all = await history(t, ann, "address validationStamp { timestamp }");
    const from = all.at(-1).validationStamp.timestamp;
    const rows = async (time, order) => (await t.query(`transactionChain(address: "${ann.genesis}", from: ${time}, order: ${order}) { address }`)).map(({ address }) => address);
    t.see("its second holds the last", (await rows(from - 0, "DESC"))[0]);
    t.see("after it", await rows(from + 1, "ASC"));
    t.see("the first second", (await rows(all[0].validationStamp.timestamp, "ASC"))[0]);
    t.see("before it", await rows(all[0].validationStamp.timestamp - 1, "DESC"));
  }),
  "a stamp's proofs have their sizes": on(async (t, { till }) => {
    const tx = await t.query(`transaction(address: "${till.address(2)}") { originSignature previousSignature crossValidationStamps { nodePublicKey signature } validationStamp { proofOfWork proofOfIntegrity protocolVersion ledgerOperations { consumedInputs { protocolVersion } } } }`);
    t.see("shape", { previous: tx.previousSignature.length, cross: tx.crossValidationStamps.length, integrity: tx.validationStamp.proofOfIntegrity.length, protocol: tx.validationStamp.protocolVersion, inputs: tx.validationStamp.ledgerOperations.consumedInputs });
  }),
  "a reply's fields come in an order": on(async (t, { ann }) => {
    t.see("keys", Object.keys(await t.query(`lastTransaction(address: "${ann.genesis}") { type chainLength address }`)));
  }),
  "a browser's preflight and its headers": async (t) => {
    for (const path of ["/api", "/api/rpc"]) {
      const { status, headers } = await t.http(path, { method: "OPTIONS", headers: { origin: "http://localhost:5173", "access-control-request-method": "POST", "access-control-request-headers": "content-type" } });
      t.see(path, { ok: status < 300, origin: ["*", "http://localhost:5173"].includes(headers["access-control-allow-origin"]), type: /content-type|\*/i.test(headers["access-control-allow-headers"] ?? "") });
    }
  },
  "a browser's preflight asks for a header of its own": async (t) => {
    const { headers } = await t.http("/api", { method: "OPTIONS", headers: { origin: "http://localhost:5173", "access-control-request-method": "POST", "access-control-request-headers": "content-type,x-request-id" } });
    t.see("allowed", /x-request-id|\*/i.test(headers["access-control-allow-headers"] ?? ""));
  },
};
