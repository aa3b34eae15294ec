import { GraphQLError } from "graphql";
import type { Store } from "../../../chain/store/store.js";
import type { StoredTransaction } from "../../../chain/store/transactions.js";
import { identityOf, idOfToken } from "../../../language/library/token.js";
import type { Address } from "../../../protocol/address.js";
import { tryParseJson } from "../../../protocol/parse-json.js";
import type { TransactionType } from "../../../protocol/transaction.js";
import { ValueMap } from "../../../protocol/value.js";
import type { Hex } from "../../../support/hex.js";
import { unspentOutputs } from "./outputs.js";
import { balanceView, type InputPaging, inputsView, outputView, ownershipView, transactionView } from "./views.js";

const PAGE_SIZE = 10;

interface At {
  readonly address: Address;
}

interface ChainPaging extends At {
  readonly pagingAddress?: Address | null;
  readonly from?: number | null;
  readonly order?: "ASC" | "DESC" | null;
}

/** The position that a page of a chain starts next to; undefined if the page is empty. */
function pageEdge(store: Store, genesis: Address, { pagingAddress, from, order }: ChainPaging): number | undefined {
  const { transactions } = store;
  const hasTime = typeof from === "number";
  if (pagingAddress && hasTime) throw new GraphQLError("Cannot use from and paging address in same request");
  if (pagingAddress === genesis) return 0;
  if (pagingAddress) {
    const edge = transactions.byAddress(pagingAddress);
    return edge?.genesis === genesis ? edge.position : undefined;
  }
  if (order !== "DESC") return hasTime ? transactions.countBefore(genesis, from * 1000) : 0;
  return (hasTime ? transactions.countBefore(genesis, (from + 1) * 1000) : transactions.length(genesis)) + 1;
}

function chainPage(store: Store, paging: ChainPaging): StoredTransaction[] {
  const genesis = store.genesisOf(paging.address);
  const edge = pageEdge(store, genesis, paging);
  if (edge === undefined) return [];
  if (paging.order === "DESC") return store.transactions.range(genesis, edge - PAGE_SIZE, edge - 1).reverse();
  return store.transactions.range(genesis, edge + 1, edge + PAGE_SIZE);
}

function tokenView(transaction: StoredTransaction | undefined) {
  if (!transaction) throw new GraphQLError("Transaction not exists");
  if (transaction.type !== "token") throw new GraphQLError("Transaction is not of type token");
  const { genesis, data } = transaction;
  const definition = tryParseJson(data.content);
  if (!(definition instanceof ValueMap)) throw new GraphQLError("Error in decoding transaction");
  const unmetered = { charge() {}, warn() {} };
  return {
    ...identityOf(definition),
    id: () => idOfToken(unmetered, definition, genesis),
    genesis,
    type: definition.get("type"),
    supply: definition.get("supply"),
    collection: definition.get("collection") ?? [],
    ownerships: () => data.ownerships.map(ownershipView),
  };
}

/** The queries about transactions and what chains hold. */
export function chainQueries(store: Store) {
  const view = (transaction: StoredTransaction | undefined) => {
    if (!transaction) throw new GraphQLError("transaction_not_exists");
    return transactionView(store, transaction);
  };
  const page = ({ page, type }: { page?: number | null; type?: TransactionType }) => {
    const found = store.transactions.page(PAGE_SIZE, ((page ?? 1) - 1) * PAGE_SIZE, type);
    // The real node has null, not an empty list, past the last page.
    return found.length > 0 ? found.map(view) : null;
  };
  return {
    transaction: ({ address }: At) => view(store.transactions.byAddress(address)),
    lastTransaction: ({ address }: At) => view(store.lastTransaction(address)),
    genesisAddress: ({ address }: At) => store.genesisOf(address),
    transactionChain: (paging: ChainPaging) => chainPage(store, paging).map(view),
    transactions: page,
    networkTransactions: page,
    balance: ({ address }: At) => balanceView(store, address),
    transactionInputs: ({ address, ...paging }: At & InputPaging) => inputsView(store, address, paging),
    chainUnspentOutputs: ({
      address,
      limit,
      pagingOffset,
    }: At & { limit?: number | null; pagingOffset?: Hex | null }) =>
      unspentOutputs(store, address, limit ?? Number.POSITIVE_INFINITY, pagingOffset).map(outputView),
    token: ({ address }: At) => tokenView(store.transactions.byAddress(address)),
  };
}
