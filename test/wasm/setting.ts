import { addressOf } from "../../src/protocol/address.js";
import { deriveKeyPair } from "../../src/protocol/crypto/keys.js";
import { EMPTY_DATA } from "../../src/protocol/transaction/transaction.js";
import { parseJson } from "../../src/protocol/value/parse-json.js";
import { printJson } from "../../src/protocol/value/print-json.js";
import { ValueMap } from "../../src/protocol/value/value.js";

export const keyOf = (name, index = 0) => deriveKeyPair(Buffer.from(name), index).publicKey;
export const addressAt = (name, index = 0) => addressOf(keyOf(name, index));

export const toValue = (data) => parseJson(printJson(data));
export const toData = (value) => JSON.parse(printJson(value));

/** The first transaction of a named chain, without signatures. */
export function transactionOf(name, data = {}, type = "transfer") {
  return {
    version: 4,
    type,
    data: { ...EMPTY_DATA, ...data },
    address: addressAt(name, 1),
    previousPublicKey: keyOf(name),
    signatures: { previousSignature: "", originSignature: "" },
  };
}

export function callOf(action, args, caller = "alice", data = {}) {
  const recipient = { address: addressAt("contract"), action, args: toValue(args) };
  const transaction = transactionOf(caller, { recipients: [recipient], ...data });
  return { kind: "transaction", transaction, recipient };
}

/** An execution outside any chain, which collects what is logged and warned of. */
export function executionOf({ host = {}, state = {}, ...rest } = {}) {
  const logs = [];
  const warnings = [];
  return {
    logs,
    warnings,
    host: { genesisAddress: (address) => address, ...host },
    meter: { steps: 0, depth: 0, httpCalls: 0 },
    observer: { log: (value) => logs.push(value), warn: (warning) => warnings.push(warning) },
    now: 1893456000,
    genesis: addressAt("contract"),
    contract: transactionOf("contract", {}, "contract"),
    state: toValue(state),
    balance: { uco: 0n, tokens: [] },
    seed: () => Buffer.from("contract"),
    ...rest,
  };
}

export function read(contract, name, execution = executionOf()) {
  return contract.callFunction(name, ValueMap.EMPTY, execution);
}

export function errorOf(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error("Expected it to throw");
}
