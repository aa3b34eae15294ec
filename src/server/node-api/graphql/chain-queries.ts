import { GraphQLError } from "graphql";
import type { ChainBrowser, StoredTransaction } from "../../../chain/reader.js";
import type { Engine } from "../../../engine/engine.js";
import { identityOf, idOfToken } from "../../../language/library/token.js";
import type { Address } from "../../../protocol/address.js";
import type { TransactionType } from "../../../protocol/transaction/transaction.js";
import { tryParseJson } from "../../../protocol/value/parse-json.js";
import { ValueMap } from "../../../protocol/value/value.js";
import type { Hex } from "../../../support/hex.js";
import { crashOn, warn, warnOfPartialList, warnOrCrash } from "../../warn.js";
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
function pageEdge(
  chains: ChainBrowser,
  genesis: Address,
  { pagingAddress, from, order }: ChainPaging,
): number | undefined {
  const hasTime = typeof from === "number";
  if (pagingAddress && hasTime) throw new GraphQLError("Cannot use from and paging address in same request");
  if (pagingAddress === genesis) return 0;
  if (pagingAddress) return chains.transaction(pagingAddress)?.position;
  if (order !== "DESC") return hasTime ? chains.countBefore(genesis, from * 1000) : 0;
  return (hasTime ? chains.countBefore(genesis, (from + 1) * 1000) : chains.length(genesis)) + 1;
}

/** The real node reads on from `pagingAddress`, whichever chain that is on. */
function chainToPage(engine: Engine, { address, pagingAddress }: ChainPaging): Address {
  const asked = engine.chains.genesisOf(address);
  const paged = (pagingAddress && engine.chains.transaction(pagingAddress)?.genesis) || asked;
  if (paged !== asked) {
    const message = `transactionChain got a pagingAddress on another chain, ${paged}, and lists that one, as the real node does`;
    warn(engine, { code: "paging-other-chain", message, hint: "Page after an address of the same chain." }, asked);
  }
  return paged;
}

function chainPage(engine: Engine, paging: ChainPaging): StoredTransaction[] {
  const { chains } = engine;
  const genesis = chainToPage(engine, paging);
  const edge = pageEdge(chains, genesis, paging);
  if (edge === undefined) return [];
  if (paging.order === "DESC") return chains.range(genesis, edge - PAGE_SIZE, edge - 1).reverse();
  return chains.range(genesis, edge + 1, edge + PAGE_SIZE);
}

function tokenView(engine: Engine, transaction: StoredTransaction | undefined) {
  if (!transaction) throw new GraphQLError("Transaction not exists");
  if (transaction.type !== "token") throw new GraphQLError("Transaction is not of type token");
  const { genesis, data } = transaction;
  const definition = tryParseJson(data.content);
  if (!(definition instanceof ValueMap)) throw new GraphQLError("Error in decoding transaction");
  const unmetered = { charge() {}, warn() {} };
  const integer = (name: string, otherwise?: bigint) => () => {
    const value = definition.get(name) ?? otherwise;
    if (typeof value === "number") {
      const cause = `a token query for "${name}", which this token writes as a float`;
      warnOrCrash(engine, crashOn(cause, `Write "${name}" without a decimal point.`), genesis);
    }
    return value;
  };
  return {
    ...identityOf(definition),
    decimals: integer("decimals", 8n),
    id: () => idOfToken(unmetered, definition, genesis),
    genesis,
    type: definition.get("type"),
    supply: integer("supply"),
    collection: definition.get("collection") ?? [],
    ownerships: () => data.ownerships.map((each) => ownershipView(engine, each)),
  };
}

/** The queries about transactions and what chains hold. */
export function chainQueries(engine: Engine) {
  const { chains } = engine;
  const view = (transaction: StoredTransaction | undefined) => {
    if (!transaction) throw new GraphQLError("transaction_not_exists");
    return transactionView(engine, transaction);
  };
  const page = ({ page, type }: { page?: number | null; type?: TransactionType }) => {
    if (!type) warnOfPartialList(engine, "transactions");
    const found = chains.page(PAGE_SIZE, ((page ?? 1) - 1) * PAGE_SIZE, type);
    // The real node has null, not an empty list, past the last page.
    return found.length > 0 ? found.map(view) : null;
  };
  return {
    transaction: ({ address }: At) => view(chains.transaction(address)),
    lastTransaction: ({ address }: At) => view(chains.last(address)),
    genesisAddress: ({ address }: At) => chains.genesisOf(address),
    transactionChain: (paging: ChainPaging) => chainPage(engine, paging).map(view),
    transactions: page,
    networkTransactions: page,
    balance: ({ address }: At) => balanceView(engine, address),
    transactionInputs: ({ address, ...paging }: At & InputPaging) => inputsView(chains, address, paging),
    chainUnspentOutputs: ({
      address,
      limit,
      pagingOffset,
    }: At & { limit?: number | null; pagingOffset?: Hex | null }) =>
      unspentOutputs(chains, address, limit ?? Number.POSITIVE_INFINITY, pagingOffset).map(outputView),
    token: ({ address }: At) => tokenView(engine, chains.transaction(address)),
  };
}
