import { BEFORE_HISTORY } from "../../chain/reader.js";
import { hasCode } from "../../chain/store/codes.js";
import { transactionToJson } from "../../chain/transaction-json.js";
import type { Engine } from "../../engine/engine.js";
import type { TransactionEntry } from "../../engine/trace/entry.js";
import { type Address, isAddress } from "../../protocol/address.js";
import { DevnodeError } from "../../support/errors.js";
import { isHex } from "../../support/hex.js";
import { genesisFor } from "../accounts.js";
import { action } from "../action.js";
import { addressFor } from "../address-for.js";
import * as p from "../inputs/parameters.js";
import { blockView, outputView, pooledSummary, storedSummary, transferView } from "../views/views.js";

function poolPage({ pool }: Engine, limit: number, offset = 0, chain?: Address) {
  const { items, next } = p.pageOf(pool.list({ limit: limit + 1, offset, chain }), limit, () => offset + limit);
  return { transactions: items.map(pooledSummary), next };
}

/** A refused transaction is kept only as an entry of its trace. */
function refusedEntry({ traces }: Engine, address: Address): TransactionEntry | undefined {
  return traces
    .ofTransaction(address)
    ?.findLast((entry): entry is TransactionEntry => entry.kind === "transaction" && entry.address === address);
}

function describeTransaction(engine: Engine, address: Address) {
  const stored = engine.chains.transaction(address);
  if (stored) {
    const { proofOfWork, proofOfIntegrity, consumedInputs, unspentOutputs } = stored.stamp;
    const block = stored.seq === BEFORE_HISTORY ? undefined : engine.store.blocks.holding(stored.seq);
    return {
      status: "accepted" as const,
      ...storedSummary(stored),
      block: block && blockView(block),
      transaction: transactionToJson(stored),
      template: engine.coverage.sources.templateOf(stored.data.code),
      stamp: {
        proof_of_work: proofOfWork,
        proof_of_integrity: proofOfIntegrity,
        consumed_inputs: consumedInputs.map(outputView),
        unspent_outputs: unspentOutputs.map(outputView),
      },
    };
  }
  const pooled = engine.pool.get(address);
  if (pooled)
    return { status: "pending" as const, ...pooledSummary(pooled), transaction: transactionToJson(pooled.transaction) };
  const refused = refusedEntry(engine, address);
  if (!refused) throw new DevnodeError("no_transaction", `There is no transaction ${address}`);
  return {
    status: "refused" as const,
    address,
    type: refused.type,
    from: refused.chain,
    time: refused.time,
    transfers: refused.transfers.map(transferView),
    calls: refused.calls.map(({ contract, action }) => ({ contract, action })),
    explanation: refused.error,
  };
}

function identify(engine: Engine, query: string): { kind: "transaction" | "contract" | "chain" | "block"; id: string } {
  const { store, chains, pool } = engine;
  const id = query.trim().replace(/^0x/i, "").toUpperCase();
  if (/^\d{1,15}$/.test(id)) return { kind: "chain", id: addressFor(engine, Number(id)) };
  if (isAddress(id)) {
    if (chains.transaction(id) || pool.get(id) || refusedEntry(engine, id)) return { kind: "transaction", id };
    const last = chains.last(id);
    return { kind: last && hasCode(last.data) ? "contract" : "chain", id: chains.genesisOf(id) };
  }
  if (isHex(id) && store.blocks.byHash(id)) return { kind: "block", id };
  throw new DevnodeError("not_found", `"${query.slice(0, 140)}" is no address, block hash or account's index`);
}

export const transactionActions = {
  transaction: action({
    summary: "A transaction that was accepted, waits in the pool, or was refused.",
    replies:
      "`status`, `type`, `from`, `transfers` and `calls`. If accepted, `transaction` as it was signed, the `template` of its code, `stamp`, `block`, `index`, `time` and `fee`; if pending, `transaction`; if refused, `time` and `explanation`.",
    inPath: "address",
    parameters: { address: p.address("The transaction's address.") },
    run: ({ engine }, { address }) => describeTransaction(engine, address),
  }),

  pool_txs: action({
    summary: "The transactions that wait in the pool, in order of arrival.",
    replies: "The pool's `size`, `transactions` and `next`.",
    parameters: p.paging,
    run: ({ engine }, { limit, cursor }) => ({ size: engine.pool.size(), ...poolPage(engine, limit, cursor) }),
  }),

  tx_pool: action({
    summary: "One chain's transactions that wait in the pool.",
    replies: "The genesis `address`, `transactions` and `next`.",
    inPath: "account",
    parameters: { account: p.account("The sender."), ...p.paging },
    run({ engine }, { account, limit, cursor }) {
      const address = genesisFor(engine, account);
      return { address, ...poolPage(engine, limit, cursor, address) };
    },
  }),

  search: action({
    summary: "What an address, a block's hash or an account's index stands for.",
    replies: "`kind` (transaction, contract, chain or block) and `id`, its address or hash.",
    parameters: { query: p.text("What a person typed or pasted.") },
    run: ({ engine }, { query }) => identify(engine, query),
  }),
};
