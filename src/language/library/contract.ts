import { ContractFailure } from "../../protocol/contract/failure.js";
import {
  LATEST_TRANSACTION_VERSION,
  type Recipient,
  TRANSACTION_TYPES,
} from "../../protocol/transaction/transaction.js";
import { byteLength } from "../../protocol/value/text.js";
import type { Value } from "../../protocol/value/value.js";
import { fromHex, isHex } from "../../support/hex.js";
import { isNumeric } from "../arithmetic/decimal.js";
import { Raise } from "../raise.js";
import type { Run } from "../run.js";
import { asAddress, asItems, asList, asMap, asText, requiredField, wrongArgument } from "./arguments.js";
import { readChain } from "./chain.js";
import { TRANSACTION_TYPE, transactionConstants } from "./constants.js";
import { chargeText, chargeWalk } from "./costs.js";
import type { LibraryFunction, LibraryModule, LibraryParameter } from "./definition.js";
import {
  addOwnership,
  addRecipient,
  addTokenTransfer,
  addUcoTransfer,
  decimalAmount,
  setType,
  writeData,
} from "./next-transaction.js";
import { ANY_MAP, list, map, parameter, record, text } from "./signature.js";
import { numberToText } from "./string.js";

type Write = (run: Run, name: string, value: Value) => void;

/** A transaction gives one byte to the length of an action's name, and one to the count of its arguments. */
const MAX_CALL_PARTS = 255;

function writer(name: string, argument: LibraryParameter, write: Write): LibraryFunction {
  const fullName = `Contract.${name}`;
  return {
    name,
    parameters: [argument],
    returns: "string",
    effect: "write_contract",
    call(run, value) {
      // Even a write of nothing makes a transaction, so it must show as a new draft.
      run.next = { ...run.next };
      write(run, fullName, value);
      return "ok";
    },
  };
}

/** `add_x` for one item and `add_xs` for a list of them. */
function adders(name: string, item: LibraryParameter, add: Write): LibraryFunction[] {
  return [
    writer(name, item, add),
    writer(`${name}s`, list(`${item.name}s`, { list: item.type }), (run, fullName, items) => {
      // An empty map passes for an empty list, except of recipients.
      const read = name === "add_recipient" ? asList : asItems;
      for (const value of read(items, `The argument of ${fullName}`, run)) add(run, fullName, value);
    }),
  ];
}

function readRecipient(run: Run, name: string, value: Value): Recipient {
  const role = `A recipient of ${name}`;
  if (typeof value === "string") return { address: asAddress(value, role), action: null, args: null };
  const fields = asMap(value, `${role} that is no address`);
  const address = asAddress(requiredField(fields, "address", role), `The address of ${name}`);
  const action = requiredField(fields, "action", role);
  const args = requiredField(fields, "args", role);
  if (action === null) return { address, action, args: args === null ? null : asList(args, `The args of ${name}`) };
  const call = { address, action: asText(action, `The action of ${name}`), args: asList(args, `The args of ${name}`) };
  if (byteLength(call.action) > MAX_CALL_PARTS || call.args.length > MAX_CALL_PARTS) {
    throw new Raise(`${role} may have an action of ${MAX_CALL_PARTS} bytes and ${MAX_CALL_PARTS} arguments at most`);
  }
  chargeWalk(run, call.args);
  return call;
}

function setContent(run: Run, name: string, value: Value): void {
  if (typeof value === "string") writeData(run, { content: value });
  else if (isNumeric(value)) writeData(run, { content: numberToText(run, value) });
  else
    throw wrongArgument(`The argument of ${name}`, "a string or a number", value, "Json.to_string spells any value.");
}

function setContract(run: Run, name: string, value: Value): void {
  const role = `The argument of ${name}`;
  const fields = asMap(value, role);
  const bytecode = asText(requiredField(fields, "bytecode", role), `The bytecode of ${name}`);
  const manifest = asMap(requiredField(fields, "manifest", role), `The manifest of ${name}`);
  chargeText(run, bytecode.length);
  chargeWalk(run, manifest);
  if (!isHex(bytecode)) throw wrongArgument(`The bytecode of ${name}`, "hexadecimal", bytecode);
  writeData(run, { code: "", contract: { bytecode: fromHex(bytecode), manifest } });
  run.next = { ...run.next, version: LATEST_TRANSACTION_VERSION };
}

function callFunction(run: Run, address: Value, name: Value, args: Value): Value {
  const contract = asAddress(address, "The address of Contract.call_function");
  const callee = asText(name, "The function of Contract.call_function");
  const values = asList(args, "The arguments of Contract.call_function");
  const host = readChain(run);
  const { meter } = run.execution;
  const before = meter.realMicroseconds ?? 0;
  try {
    return run.once(() => host.callFunction(contract, callee, values));
  } catch (error) {
    if (!(error instanceof ContractFailure)) throw error;
    // Whatever failed there, a throw included, is a plain runtime error here.
    throw new ContractFailure("execution_raise", `Contract.call_function failed in ${callee}: ${error.message}`, {
      wireMessage: `Contract.call_function failed with ${error.wireMessage}`,
      hint: error.details.hint,
      frames: error.details.frames,
    });
  } finally {
    run.spend((meter.realMicroseconds ?? 0) - before);
  }
}

const UCO_TRANSFER = { to: "address", amount: "number" } as const;
const TOKEN_TRANSFER = record({ ...UCO_TRANSFER, token_address: "address", token_id: { optional: "integer" } });
const OWNERSHIP = record({ secret: "string", authorized_keys: { map: "hex" } });

export const CONTRACT: LibraryModule = [
  writer("set_type", { ...text("type"), literals: Object.keys(TRANSACTION_TYPES) }, setType),
  writer("set_content", parameter("content", "any", "string", "integer", "float"), setContent),
  writer("set_code", text("code"), (run, name, code) =>
    writeData(run, { code: asText(code, `The argument of ${name}`) }),
  ),
  writer("set_contract", map("contract", record({ bytecode: "hex", manifest: ANY_MAP })), setContract),
  ...adders("add_uco_transfer", map("transfer", record(UCO_TRANSFER)), (run, name, transfer) =>
    addUcoTransfer(run, name, transfer, decimalAmount),
  ),
  ...adders("add_token_transfer", map("transfer", TOKEN_TRANSFER), (run, name, transfer) =>
    addTokenTransfer(run, name, transfer, decimalAmount),
  ),
  ...adders("add_recipient", parameter("recipient", "any", "string", "map"), (run, name, recipient) =>
    addRecipient(run, readRecipient(run, name, recipient)),
  ),
  ...adders("add_ownership", map("ownership", OWNERSHIP), addOwnership),
  {
    name: "call_function",
    parameters: [text("address", "address"), text("function"), list("arguments")],
    returns: "any",
    effect: "io",
    call: callFunction,
  },
  {
    name: "get_calls",
    parameters: [],
    returns: { list: TRANSACTION_TYPE },
    effect: "io",
    portableSpelling: "an action triggered by each transaction, which notes the call with State.set",
    call(run) {
      const calls = run.execution.takeQueuedCalls();
      run.charge(50 * calls.length);
      return calls.map((call) => transactionConstants(call, { version: 1 }));
    },
  },
];
