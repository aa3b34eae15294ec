import type { ChainReader, StoredTransaction } from "../../chain/reader.js";
import type { Block } from "../../chain/store/blocks.js";
import type { Engine } from "../../engine/engine.js";
import type { PooledTransaction } from "../../engine/settlement/pool.js";
import type { Settings } from "../../engine/workspace/settings.js";
import { isUnreadable } from "../../network/answer-shapes.js";
import type { Address } from "../../protocol/address.js";
import type {
  Movement,
  Output,
  Transaction,
  TransactionData,
  TransactionType,
} from "../../protocol/transaction/transaction.js";
import { tryParseJson } from "../../protocol/value/parse-json.js";
import { ValueMap } from "../../protocol/value/value.js";
import { toSeconds } from "../../support/time.js";

// How the engine's things look in replies and events: names in snake case, and times in Unix seconds.

export interface TransferView {
  readonly to: Address;
  readonly amount: bigint;
  /** Both are absent for UCO. */
  readonly token?: Address;
  readonly token_id?: number;
}

export interface TransactionSummary {
  readonly address: Address;
  readonly type: TransactionType;
  /** The sender's genesis address. */
  readonly from: Address;
  readonly transfers: readonly TransferView[];
  readonly calls: readonly { readonly contract: Address; readonly action: string | null }[];
}

export interface StoredSummary extends TransactionSummary {
  /** From 1 along its chain; 0 for an impersonated transaction. */
  readonly index: number;
  readonly time: number;
  readonly fee: bigint;
}

export function chainView(engine: Engine) {
  const { height, hash } = engine.store.blocks.top();
  return { height, top_hash: hash, time: engine.now() };
}

/** What is forked and when; absent if nothing is. */
export function forkView({ fork }: Engine) {
  return fork && { url: fork.point.origin, time: fork.point.time };
}

export function settingsView({ autoEmit, keyBlockInterval, microblockInterval, httpNetwork, httpMocks }: Settings) {
  return {
    auto_emit_microblocks: autoEmit,
    keyblock_interval: keyBlockInterval,
    microblock_interval: microblockInterval,
    http_network: httpNetwork,
    http_mock_count: httpMocks.length,
  };
}

export function blockView({ hash, kind, height, timestamp }: Block) {
  return { hash, kind, height, time: toSeconds(timestamp) };
}

export function transferView({ to, amount, token }: Movement): TransferView {
  return { to, amount, token: token?.tokenAddress, token_id: token ? Number(token.tokenId) : undefined };
}

function callsOf({ data, stamp }: Transaction): TransactionSummary["calls"] {
  return data.recipients.map(({ address, action }, index) => ({
    contract: stamp?.recipients[index] ?? address,
    action,
  }));
}

export function storedSummary(transaction: StoredTransaction): StoredSummary {
  const { address, type, genesis, position, stamp } = transaction;
  return {
    address,
    type,
    from: genesis,
    index: position,
    time: toSeconds(stamp.timestamp),
    fee: stamp.fee,
    transfers: stamp.movements.map(transferView),
    calls: callsOf(transaction),
  };
}

export function pooledSummary({ transaction, genesis }: PooledTransaction): TransactionSummary {
  const { address, type, data } = transaction;
  const transfers = [
    ...data.ucoTransfers.map(({ to, amount }) => ({ to, amount })),
    ...data.tokenTransfers.map((each) => transferView({ ...each, token: each })),
  ];
  return { address, type, from: genesis, transfers, calls: callsOf(transaction) };
}

export function outputView(output: Output) {
  return {
    type: output.type,
    from: output.from,
    time: toSeconds(output.timestamp),
    amount: "amount" in output ? output.amount : undefined,
    token: output.type === "token" ? output.tokenAddress : undefined,
    token_id: output.type === "token" ? Number(output.tokenId) : undefined,
    state: output.type === "state" && !isUnreadable(output) ? output.state : undefined,
  };
}

type TokenNames = { readonly name?: string; readonly symbol?: string };

/** Reading a definition takes longer than all the rest of a balance. */
const knownNames = new WeakMap<TransactionData, TokenNames>();

function tokenNames(minting: TransactionData | undefined): TokenNames {
  if (!minting) return {};
  const known = knownNames.get(minting);
  if (known) return known;
  const definition = tryParseJson(minting.content);
  const [name, symbol] = ["name", "symbol"].map((key) => {
    const value = definition instanceof ValueMap ? definition.get(key) : undefined;
    return typeof value === "string" ? value : undefined;
  });
  knownNames.set(minting, { name, symbol });
  return { name, symbol };
}

/** `balance` is the UCO. */
export function holdingsView(chains: ChainReader, genesis: Address) {
  const { uco, tokens } = chains.balance(genesis);
  return {
    balance: uco,
    tokens: tokens.map(({ tokenAddress: token, tokenId, amount }) => {
      const { name, symbol } = tokenNames(chains.transaction(token)?.data);
      return { token, token_id: Number(tokenId), amount, name, symbol };
    }),
  };
}
