import { type Address, addressOf, BURN_ADDRESS, isAddress } from "../../protocol/address.js";
import { fromUnits } from "../../protocol/amount.js";
import type { Host } from "../../protocol/contract/host.js";
import { isPublicKey } from "../../protocol/crypto/keys.js";
import type { Balance, Transaction } from "../../protocol/transaction/transaction.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";
import { type Hex, toHex } from "../../support/hex.js";
import type { Run } from "../run.js";
import {
  asAddress,
  asBytes,
  asHexAddress,
  asItems,
  asMap,
  describe,
  requiredField,
  wrongArgument,
} from "./arguments.js";
import {
  BALANCE_TYPE,
  balanceConstants,
  TRANSACTION_TYPE,
  tokenBalances,
  transactionConstants,
  warnIfMovementsDiffer,
} from "./constants.js";
import { chargeText, chargeWalk, LOOKUP_STEPS, READ_STEPS } from "./costs.js";
import type { LibraryFunction, LibraryModule } from "./definition.js";
import { isMap } from "./foreign-values.js";
import { list, number, parameter, record, text, withOptional } from "./signature.js";

const ADDRESS = text("address", "address");
/** The real node's index reads three bytes of an address, and checks no more. */
const SHORTEST_LOOKUP = 3;

export function readChain(run: Run, steps = READ_STEPS): Host {
  run.charge(steps);
  return run.execution.host;
}

/** Text that is no address is on no chain, so it comes back in hexadecimal as its own genesis. */
export function genesisAddress(run: Run, value: Value, role: string): Hex {
  const bytes = asBytes(value, role, run);
  if (bytes.length < SHORTEST_LOOKUP) throw wrongArgument(role, "an address", value);
  const address = toHex(bytes);
  if (isAddress(address)) return readChain(run).genesisAddress(address);
  run.charge(READ_STEPS);
  run.warn(
    "not-an-address",
    `${role} is ${describe(value)}, which is no address. It comes back in hexadecimal, and cannot be paid or called.`,
    "To refuse what is no address, pass it to Chain.get_last_address first, which raises.",
  );
  return address;
}

export function firstTransactionAddress(run: Run, value: Value): Address | null {
  const address = typeof value === "string" ? toHex(asBytes(value, "An address", run)) : "";
  return (isAddress(address) ? readChain(run, LOOKUP_STEPS).firstTransaction(address)?.address : undefined) ?? null;
}

export function genesisPublicKey(run: Run, value: Value): Hex | null {
  if (typeof value !== "string" || value === "") return null;
  const key = toHex(asBytes(value, "A public key", run));
  return (
    (isPublicKey(key) ? readChain(run, LOOKUP_STEPS).firstTransaction(addressOf(key))?.previousPublicKey : undefined) ??
    key
  );
}

function previousAddress(run: Run, value: Value): Address {
  const role = "The argument of Chain.get_previous_address";
  const key = isMap(value) ? requiredField(value, "previous_public_key", role) : value;
  if (typeof key !== "string" || !isPublicKey(key) || key !== key.toUpperCase()) {
    throw wrongArgument(role, "a transaction, or a public key in upper-case hexadecimal", key);
  }
  run.charge(50);
  return run.execution.host.previousAddress(key);
}

function constantsOf(run: Run, transaction: Transaction | undefined): Value {
  if (!transaction) return null;
  const { code, content, ucoTransfers, tokenTransfers } = transaction.data;
  chargeText(run, code.length + content.length);
  run.charge(20 * (ucoTransfers.length + tokenTransfers.length));
  warnIfMovementsDiffer(run.execution, transaction);
  return transactionConstants(transaction, { version: 1 });
}

function balanceOf(run: Run, address: Value, name: string): Balance {
  const balance = readChain(run).balance(asHexAddress(address, `The address of Chain.${name}`));
  run.charge(20 * balance.tokens.length);
  return balance;
}

function heldAmount({ tokens }: Balance, token: Value, id: Value, name: string): number {
  const address = asHexAddress(token, `The token address of Chain.${name}`);
  const held = tokens.find(({ tokenAddress, tokenId }) => tokenAddress === address && BigInt(tokenId) === id);
  return fromUnits(held?.amount ?? 0n);
}

function tokensBalance(run: Run, address: Value, wanted?: Value): ValueMap {
  const balance = balanceOf(run, address, "get_tokens_balance");
  if (wanted === undefined) return tokenBalances(balance.tokens);
  const role = "Each token of Chain.get_tokens_balance";
  chargeWalk(run, wanted);
  return ValueMap.from(
    asItems(wanted, "The tokens of Chain.get_tokens_balance", run).map((item) => {
      run.charge(20 + balance.tokens.length);
      const token = asMap(item, role);
      const id = requiredField(token, "token_id", role);
      return [token, heldAmount(balance, requiredField(token, "token_address", role), id, "get_tokens_balance")];
    }),
  );
}

const READS: LibraryModule = [
  {
    name: "get_genesis_address",
    parameters: [ADDRESS],
    returns: "address",
    call: (run, address) => genesisAddress(run, address, "The argument of Chain.get_genesis_address"),
  },
  {
    name: "get_first_transaction_address",
    parameters: [ADDRESS],
    returns: { optional: "address" },
    call: firstTransactionAddress,
  },
  {
    name: "get_last_address",
    parameters: [ADDRESS],
    returns: "address",
    call: (run, address) => readChain(run).lastAddress(asHexAddress(address, "The argument of Chain.get_last_address")),
  },
  {
    name: "get_genesis_public_key",
    parameters: [text("public_key", "hex")],
    returns: { optional: "hex" },
    call: genesisPublicKey,
  },
  {
    name: "get_transaction",
    parameters: [ADDRESS],
    returns: { optional: TRANSACTION_TYPE },
    call: (run, address) =>
      constantsOf(
        run,
        readChain(run, LOOKUP_STEPS).transaction(asAddress(address, "The argument of Chain.get_transaction")),
      ),
  },
  {
    name: "get_last_transaction",
    parameters: [ADDRESS],
    returns: { optional: TRANSACTION_TYPE },
    call(run, address) {
      const chain = asHexAddress(address, "The argument of Chain.get_last_transaction");
      return constantsOf(run, readChain(run).lastTransaction(chain));
    },
  },
  {
    name: "get_balance",
    parameters: [ADDRESS],
    returns: BALANCE_TYPE,
    call: (run, address) => balanceConstants(balanceOf(run, address, "get_balance")),
  },
  {
    name: "get_uco_balance",
    parameters: [ADDRESS],
    returns: "float",
    call: (run, address) => fromUnits(balanceOf(run, address, "get_uco_balance").uco),
  },
  ...withOptional(2, {
    name: "get_token_balance",
    parameters: [ADDRESS, text("token_address", "address"), number("token_id", "integer")],
    returns: "float",
    call: (run, address, token, id = 0n) =>
      heldAmount(balanceOf(run, address, "get_token_balance"), token, id, "get_token_balance"),
  }),
  ...withOptional(1, {
    name: "get_tokens_balance",
    parameters: [ADDRESS, list("tokens", { list: record({ token_address: "address", token_id: "integer" }) })],
    returns: { map: "float" },
    call: tokensBalance,
  }),
];

export const CHAIN: LibraryModule = [
  ...READS.map((read): LibraryFunction => ({ ...read, effect: "io" })),
  { name: "get_burn_address", parameters: [], returns: "address", call: () => BURN_ADDRESS },
  {
    name: "get_previous_address",
    parameters: [parameter("transaction_or_key", "any", "map", "string")],
    returns: "address",
    call: previousAddress,
  },
];
