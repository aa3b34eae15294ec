import { feeFor, flowsOf, resolveMovements } from "../../../chain/ledger.js";
import type { StoredTransaction } from "../../../chain/reader.js";
import { invalid, Refusal } from "../../../chain/refusal.js";
import {
  checkDataSize,
  checkLink,
  checkOwnerships,
  checkPreviousSignature,
  checkTypeRules,
  checkVersion,
  checkWholeItems,
} from "../../../chain/rules.js";
import { hasCode } from "../../../chain/store/codes.js";
import type { Appended } from "../../../chain/store/transactions.js";
import { checkTokenTransaction } from "../../../chain/token.js";
import { addressOf } from "../../../protocol/address.js";
import type { Contract, OriginFamily } from "../../../protocol/contract/contract.js";
import type { Diagnostic } from "../../../protocol/contract/diagnostic.js";
import type { Recipient, Transaction } from "../../../protocol/transaction/transaction.js";
import { isNetworkType, withStamp } from "../../../protocol/transaction/transaction.js";
import { decodeTransaction } from "../../../protocol/transaction/transaction-encoding.js";
import { asStored } from "../../../protocol/value/stored-value.js";
import { ValueMap } from "../../../protocol/value/value.js";
import { compile } from "../../contracts/compile.js";
import { ownSignaturesOf } from "../../keys/keyring.js";
import type { TransactionEntry } from "../../trace/entry.js";
import { describeCalls } from "../../trace/trace-builder.js";
import type { SettlementContext } from "../context.js";
import type { Generator, TriggerRun } from "../run-trigger.js";
import { checkCalls } from "./check-calls.js";
import { checkCode } from "./check-code.js";
import { checkPortable } from "./check-portable.js";
import { checkInherit, checkOwnerMayContinue, initialState } from "./check-succession.js";
import { distantTimers } from "./check-timers.js";
import { settleLedger } from "./settle-ledger.js";

export interface Validated extends Appended {
  /** Its code, if that is new to its chain. */
  readonly newCode?: Contract;
  /** The runs of its calls, in the order of its recipients. */
  readonly callRuns: readonly TriggerRun[];
}

const INIT_SKIPPED: Diagnostic = {
  severity: "warning",
  code: "wasm-init-skipped",
  message: "onInit does not run, because this is not the first transaction of its chain",
  hint: "Deploy the module on a new chain.",
};

/** Arguments and keys as they were signed: floats cut to eight places, keys sorted. */
function asSigned(transaction: Transaction, bytes: () => Buffer): Transaction {
  const { data } = transaction;
  const isAsSigned = ({ action, args }: Recipient) =>
    action === null ? args === null : transaction.version >= 3 && args !== null && asStored(args).stored === args;
  if (data.recipients.every(isAsSigned) && data.ownerships.every(({ authorizedKeys }) => authorizedKeys.length < 2))
    return transaction;
  const { recipients, ownerships } = decodeTransaction(bytes()).data;
  return { ...transaction, data: { ...data, recipients, ownerships } };
}

interface Envelope {
  readonly bytes: () => Buffer;
  readonly payloadSize: number;
  /** Absent if the node gave the origin signature. */
  readonly signedByOriginKey?: Buffer;
}

function verifiedEnvelope(transaction: Transaction): Envelope {
  const { bytes, signedByPreviousKey, signedByOriginKey } = checkPreviousSignature(transaction);
  return { bytes: () => bytes, payloadSize: signedByPreviousKey.length, signedByOriginKey };
}

function checkPlace(
  { chains }: SettlementContext,
  transaction: Transaction,
  head: StoredTransaction | undefined,
): void {
  if (chains.transaction(transaction.address)) throw invalid("Transaction already exists");
  if (head && head.address !== addressOf(transaction.previousPublicKey)) {
    throw invalid("Invalid previous public key", `it would fork its chain, whose next index is ${head.position}`);
  }
}

function unknownOrigin(family: OriginFamily | undefined): Refusal {
  const refusal = (message: string) => new Refusal("unknown_origin", message, { wireData: "Invalid proof of work" });
  if (family === "unknown") {
    return refusal("No origin key belongs to the origin_family of the code's inherit condition: remove that field");
  }
  return refusal(
    family
      ? `The origin signature is not from a known key of the ${family} family, which the code's origin_family asks for`
      : "The origin signature is missing or from an unknown key: sign with originSign(Utils.originPrivateKey), or add the key with add_origin_key",
  );
}

/**
 * The one way in. Checks a transaction in the real node's order and makes its stamp, or throws a `Refusal`.
 * It stores nothing, and fills `entry` as it learns.
 */
export async function validate(
  context: SettlementContext,
  given: Transaction,
  entry: TransactionEntry,
  generator?: Generator,
): Promise<Validated> {
  const { chains, options, timestamp } = context;
  const { chain: genesis, source } = entry;
  const extendsChain = source !== "impersonated";
  const isFromNetwork = source === "network";
  const previous = extendsChain ? chains.head(genesis) : undefined;

  checkVersion(given);
  checkLink(given);
  const { bytes, payloadSize, signedByOriginKey }: Envelope = ownSignaturesOf(given) ?? verifiedEnvelope(given);
  checkDataSize(given, payloadSize);
  const transaction = asSigned(given, bytes);
  const { address, type, data } = transaction;
  if (!extendsChain && hasCode(data)) throw invalid("An impersonated transaction cannot carry code");
  const newCode = isNetworkType(type) && isFromNetwork ? undefined : checkCode(context, transaction, previous);
  entry.deploys = newCode !== undefined;
  if (newCode) entry.warnings.push(...newCode.warnings, ...distantTimers(newCode, entry.time));
  checkPortable(context, given, entry);
  checkOwnerships(data);
  checkWholeItems(data);
  if (type === "token") checkTokenTransaction(transaction, genesis, chains);
  checkTypeRules(transaction, isFromNetwork);
  // The node signs these at the right place, though it may be with a stand-in for the chain's seed.
  checkPlace(context, transaction, isFromNetwork || generator ? undefined : previous);

  const flows = flowsOf(transaction, address);
  const movements = resolveMovements(flows.movements, (to) => chains.genesisOf(to));
  const recipients = data.recipients.map((recipient) => chains.genesisOf(recipient.address));
  entry.transfers = movements;
  entry.calls = describeCalls(transaction, recipients);
  if (new Set(recipients).size < recipients.length) {
    throw new Refusal("recipients_not_distinct", "A transaction may call each contract only once");
  }
  if (previous && !generator && !isFromNetwork) checkOwnerMayContinue(previous);
  if (newCode?.initialState && previous && !generator) entry.warnings.push(INIT_SKIPPED);
  const startsContract = newCode && !previous;
  const state =
    generator?.run.generation?.state ??
    (startsContract ? await initialState(context, transaction, genesis, entry) : undefined) ??
    (isFromNetwork ? chains.state(genesis) : ValueMap.EMPTY);
  const callRuns = recipients.length > 0 ? await checkCalls(context, transaction, entry) : [];

  const fee = generator?.call || isFromNetwork || options.fee === "none" ? 0n : feeFor(type);
  const { unlocked, consumedInputs, unspentOutputs } = settleLedger(
    context,
    { address, flows, fee, state },
    entry,
    generator,
  );

  const family = hasCode(data) && !isFromNetwork ? compile(data).originFamily : undefined;
  const proofOfWork =
    (signedByOriginKey
      ? context.originKeys.signerOf(signedByOriginKey, transaction.signatures.originSignature, family)
      : context.originKeys.own(family)) ?? "";
  const stamp = {
    timestamp,
    proofOfWork,
    // The store gives it.
    proofOfIntegrity: "",
    fee,
    movements,
    recipients,
    consumedInputs,
    unspentOutputs,
  };
  const stamped = withStamp(transaction, stamp);
  if (previous && hasCode(previous.data) && !isFromNetwork) {
    await checkInherit(context, previous, { transaction: stamped, state }, generator ? [] : unlocked, entry);
  }
  if (proofOfWork === "") throw unknownOrigin(family);
  return { transaction: stamped, bytes, size: payloadSize, genesis, extendsChain, previous, newCode, callRuns };
}
