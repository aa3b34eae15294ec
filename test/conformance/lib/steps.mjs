// Steps and views that several scenario files share.
import { setTimeout as sleep } from "node:timers/promises";
export { sleep };
export const U = 100_000_000n;
export const BURN = "00".repeat(34);
export const UNUSED = `0000${"AB".repeat(32)}`;

/** A contract from `{ "name(args)": body }`; a body may be `[condition block, action]`. */
export function src(actions, extra = "") {
  const one = ([head, body]) => {
    const on = `triggered_by: transaction${head === "_" ? "" : `, on: ${head.includes("(") ? head : `${head}()`}`}`;
    const [condition, action] = Array.isArray(body) ? body : [null, body];
    return `condition ${on}${condition ? ` do\n${condition}\nend` : ", as: []"}\nactions ${on} do\n${action}\nend\n`;
  };
  return `@version 1\n${Object.entries(actions).map(one).join("")}${extra}\n`;
}

const PROTOCOL = /^(Invalid condition on|Contract has not enough|Trigger not found|Missing condition|Contract recipient|Error when parsing)/;
/** A reply without the wording of parse and runtime errors. */
export function brief({ error }) {
  if (!error) return "ok";
  let { code, data } = error;
  if (typeof data === "string" && /^Smart contract invalid/.test(data)) data = "(parse error)";
  if (data?.recipient) {
    data = { recipient: data.recipient, message: PROTOCOL.test(data.message) ? data.message : "(text)", data: data.data?.code === undefined ? undefined : data.data };
  }
  return { code, data };
}

/** Waits until none of the chains has grown for the quiet time. */
export async function calm(t, ...chains) {
  const query = `{ ${chains.map((c, i) => `c${i}: lastTransaction(address: "${c.genesis}") { address }`).join(" ")} }`;
  let seen, since;
  for (;;) {
    const now = JSON.stringify((await t.graphql(query)).data);
    if (now !== seen) [seen, since] = [now, Date.now()];
    else if (Date.now() - since >= t.network.quietMs) return;
    await sleep(t.network.quietMs / 3);
  }
}

const line = (t, o) => [o.type, o.amount === null || o.amount === undefined ? null : t.spell(o.amount), o.tokenAddress, o.tokenId === null || o.tokenId === undefined ? null : t.spell(o.tokenId), o.from && `from ${o.from}`, o.to && `to ${o.to}`, o.state && t.spell(o.state).replaceAll('"', "'"), o.spent ? "spent" : null].filter((x) => x !== null && x !== undefined).join(" ");
export const lines = (t, list) => (Array.isArray(list) ? t.sorted(list.map((o) => line(t, o))) : list);
const OUT = "type amount tokenAddress tokenId from";
export const TX = `address type version data { content code actionRecipients { address action args } ownerships { secret }
  ledger { uco { transfers { to amount } } token { transfers { to amount tokenAddress tokenId } } } }
  validationStamp { timestamp ledgerOperations { fee consumedInputs { ${OUT} state } unspentOutputs { ${OUT} state } transactionMovements { type amount tokenAddress tokenId to } } }`;

export async function history(t, chain, fields = TX) {
  const all = [];
  for (;;) {
    const page = await t.query(`transactionChain(address: "${chain.genesis}"${all.length ? `, pagingAddress: "${all.at(-1).address}"` : ""}) { ${fields} }`);
    all.push(...page);
    if (page.length < 10) return all;
  }
}

/** Notes the chains' transactions (from `skip` on), outputs and inputs; lists of outputs are sorted. */
export async function view(t, chains, { skip = 1 } = {}) {
  const all = [];
  for (const chain of chains) {
    const txs = await history(t, chain);
    for (let i = 1; i <= txs.length + 1; i++) chain.address(i);
    all.push([chain, txs]);
  }
  const some = (x) => (x?.length ? x : undefined);
  for (const [chain, txs] of all) {
    txs.forEach(({ type, version, data, validationStamp: { ledgerOperations: ops } }, i) => {
      if (i < skip && data.code) return;
      t.see(`${chain.name}#${i + 1}`, {
        type, version, fee: ops.fee, content: some(data.content), calls: some(data.actionRecipients), secrets: data.ownerships.length || undefined,
        code: data.code === (txs[i - 1]?.data.code ?? "") ? undefined : data.code ? "changed" : "none",
        in: lines(t, ops.consumedInputs), out: lines(t, ops.unspentOutputs), moves: some(lines(t, ops.transactionMovements)),
      });
    });
    t.see(`${chain.name} holds`, lines(t, await t.query(`chainUnspentOutputs(address: "${chain.genesis}") { ${OUT} state }`)));
    for (const i of new Set([Math.max(0, txs.length - 1), txs.length]))
      t.see(`inputs of ${chain.name}#${i}`, lines(t, await t.query(`transactionInputs(address: "${chain.address(i)}") { ${OUT} spent }`)));
  }
}

/** Sends a call, waits until `watch` is calm, and notes the reply. */
export async function call(t, from, to, action, args = [], fill = () => {}, watch = [to]) {
  const reply = await t.send(from, (tx) => fill(action ? tx.addRecipient(to.genesis, action, args) : tx.addRecipient(to.genesis), tx));
  t.see(`call ${action ?? "(unnamed)"}`, brief(reply));
  if (!reply.error) await calm(t, ...watch);
  return reply;
}
export const pay = (to, uco) => (tx) => tx.addUCOTransfer(to.genesis, BigInt(uco) * U);
export const mint = (t, chain, definition, fill = () => {}) =>
  t.send(chain, (tx) => fill(tx.setType("token").setContent(typeof definition === "string" ? definition : JSON.stringify(definition))));
export const COIN = { supply: 1000e8, type: "fungible", name: "Coin", symbol: "CN", allow_mint: true, aeip: [2, 8, 18, 19] };
export const CARDS = { supply: 3e8, type: "non-fungible", name: "Cards", symbol: "CD", collection: [{ n: "a" }, { n: "b" }, { n: "c" }] };

/** Something built once for a run, which several cases read. */
export function shared(build) {
  const made = new WeakMap();
  return async (t, tools) => {
    if (!made.has(t.network)) {
      const own = new t.constructor(t.network, `shared/${build.name}`);
      const names = [];
      const name = own.name.bind(own);
      own.name = (...pair) => { names.push(pair); return name(...pair); };
      made.set(t.network, build(own, tools).then((world) => ({ world, names })));
    }
    const { world, names } = await made.get(t.network);
    for (const pair of names) t.name(...pair);
    return world;
  };
}
/** A submission that may never be answered. */
export const orSilence = (promise, ms = 15_000) => Promise.race([promise.catch(() => ({ error: { code: "no answer" } })), sleep(ms, { error: { code: "no answer" } })]);
