import { inputsAt } from "../../../chain/output-order.js";
import type { ChainBrowser, StoredTransaction } from "../../../chain/reader.js";
import { previousAddressOf } from "../../../engine/contracts/stand-in.js";
import type { Engine } from "../../../engine/engine.js";
import { nodeKey, signStamp } from "../../../engine/keys/node-keys.js";
import type { OraclePrice } from "../../../engine/workspace/events.js";
import type { Address } from "../../../protocol/address.js";
import { valueOfState } from "../../../protocol/contract/state.js";
import {
  type Output,
  type Ownership,
  PROTOCOL_VERSION,
  type TransactionData,
} from "../../../protocol/transaction/transaction.js";
import { type Value, ValueMap } from "../../../protocol/value/value.js";
import { toHex } from "../../../support/hex.js";
import { lazy } from "../../../support/lazy.js";
import { toSeconds } from "../../../support/time.js";
import { warn } from "../../warn.js";
import { checkOrder, countKinds } from "./list-order.js";

// Stored things in the shape of the schema. A field that costs anything is a function, called only if it is asked for.

export interface InputPaging {
  readonly pagingOffset?: number | null;
  readonly limit?: number | null;
}

export function outputView(output: Output) {
  const { from, type, timestamp } = output;
  return {
    from,
    type,
    timestamp: toSeconds(timestamp),
    amount: "amount" in output ? output.amount : null,
    tokenAddress: output.type === "token" ? output.tokenAddress : null,
    tokenId: output.type === "token" ? output.tokenId : null,
    state: () => (output.type === "state" ? valueOfState(output.state) : null),
    protocolVersion: PROTOCOL_VERSION,
  };
}

export function inputsView(chains: ChainBrowser, address: Address, { pagingOffset, limit }: InputPaging) {
  const inputs = inputsAt(chains, address, { offset: pagingOffset ?? 0, limit: limit ?? 0 });
  return inputs.map(({ output, isSpent }) => ({ ...outputView(output), spent: isSpent }));
}

export function balanceView(engine: Engine, address: Address) {
  const { chains } = engine;
  const { uco, tokens } = chains.balance(chains.genesisOf(address));
  const token = () => {
    // Amounts decide the order, as far as they differ.
    if (new Set(tokens.map(({ amount }) => amount)).size < tokens.length) checkOrder(engine, "token", tokens.length);
    return tokens
      .map(({ tokenAddress, tokenId, amount }) => ({ address: tokenAddress, tokenId, amount }))
      .sort((a, b) => Number(a.amount - b.amount));
  };
  return { uco, token };
}

export function ownershipView(engine: Engine, { secret, authorizedKeys }: Ownership) {
  const authorizedPublicKeys = () => {
    checkOrder(engine, "authorizedPublicKeys", authorizedKeys.length);
    return authorizedKeys.toSorted((a, b) => (a.publicKey < b.publicKey ? -1 : 1));
  };
  return { secret, authorizedPublicKeys };
}

export function priceView({ time, usd, eur }: OraclePrice) {
  return { timestamp: time, services: { uco: { usd, eur } } };
}

function fieldsOf(json: Value | undefined): Record<string, Value> | null {
  return json instanceof ValueMap ? Object.fromEntries(json.entries()) : null;
}

const BYTECODE_TWICE = {
  code: "bytecode-encoded-twice",
  message: "The real node writes contract.bytecode in hexadecimal twice over, and devnode once",
  hint: "Decode it a second time if the first gives hexadecimal digits.",
};

function dataView(engine: Engine, data: TransactionData) {
  const { content, code, contract, ownerships, ucoTransfers, tokenTransfers, recipients } = data;
  return {
    content,
    code,
    contract: contract && {
      bytecode: () => {
        warn(engine, BYTECODE_TWICE);
        return toHex(contract.bytecode);
      },
      manifest: {
        abi: fieldsOf(contract.manifest.get("abi")),
        upgradeOpts: fieldsOf(contract.manifest.get("upgradeOpts")),
      },
    },
    ledger: { uco: { transfers: ucoTransfers }, token: { transfers: tokenTransfers } },
    ownerships: () => ownerships.map((each) => ownershipView(engine, each)),
    recipients: () => recipients.map(({ address }) => address),
    actionRecipients: recipients,
  };
}

function operationsView(engine: Engine, transaction: StoredTransaction) {
  const { fee, movements, unspentOutputs, consumedInputs } = transaction.stamp;
  const tokensLeft = unspentOutputs.filter(({ type }) => type === "token");
  return {
    fee,
    transactionMovements() {
      checkOrder(engine, "transactionMovements", movements.length);
      return movements.map(({ to, amount, token }) => ({ to, amount, type: token ? "token" : "UCO", ...token }));
    },
    unspentOutputs() {
      // The change follows the order of what was consumed.
      if (countKinds(tokensLeft) > 1) checkOrder(engine, "unspentOutputs", countKinds(consumedInputs));
      return unspentOutputs.map(outputView);
    },
    consumedInputs() {
      // All that the chain held or minted is grouped, consumed or not. A forked network is not asked for that.
      if (countKinds(consumedInputs) > 1) {
        const found = transaction.foundOutputs.length > 0 ? engine.chains.foundBy(transaction) : [];
        checkOrder(engine, "consumedInputs", countKinds([...found, ...consumedInputs, ...tokensLeft]));
      }
      return consumedInputs.map(outputView);
    },
  };
}

export function transactionView(engine: Engine, transaction: StoredTransaction) {
  const { chains } = engine;
  const { version, address, type, genesis, stamp, previousPublicKey } = transaction;
  const signatures = lazy(() => signStamp(transaction));
  return {
    version,
    address,
    type,
    previousPublicKey,
    previousSignature: () => transaction.signatures.previousSignature,
    originSignature: () => transaction.signatures.originSignature,
    previousAddress: () => previousAddressOf(previousPublicKey, engine.fork),
    data: () => dataView(engine, transaction.data),
    validationStamp: {
      timestamp: toSeconds(stamp.timestamp),
      proofOfWork: stamp.proofOfWork,
      proofOfIntegrity: () => stamp.proofOfIntegrity,
      ledgerOperations: () => operationsView(engine, transaction),
      signature: () => signatures().signature,
    },
    crossValidationStamps: () => [{ signature: signatures().crossSignature, nodePublicKey: nodeKey().publicKey }],
    inputs: (paging: InputPaging) => inputsView(chains, address, paging),
    chainLength: () => chains.length(genesis),
    balance: () => balanceView(engine, genesis),
  };
}
