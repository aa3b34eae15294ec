import { hash } from "../../protocol/crypto/hash.js";
import type { List, Value } from "../../protocol/value/value.js";
import { fromHex, isHex } from "../../support/hex.js";
import type { Run } from "../run.js";
import { asItems, asText, wrongArgument } from "./arguments.js";
import { chargeText, reserveText } from "./costs.js";
import type { LibraryModule } from "./definition.js";
import { decodeSequence } from "./evm/decode.js";
import { encodeSequence } from "./evm/encode.js";
import { parseSignature } from "./evm/signature.js";
import { Tuple } from "./foreign-values.js";
import { ANY_LIST, list, text, withOptional } from "./signature.js";

const SELECTOR_SIZE = 4;

function readSignature(run: Run, value: Value, name: string) {
  const signature = asText(value, `The signature of ${name}`);
  run.charge(350 + signature.length * 4);
  if (/(string|bytes|[\])])\s*\[\s*0+\s*\]/.test(signature)) {
    const message = `The signature of ${name} has an array of length 0, which the real node may lay out in another way`;
    run.warn("abi-empty-array", message, "Leave the array out: Solidity has no such type.");
  }
  return { ...parseSignature(signature), isTuple: signature.startsWith("(") };
}

function encode(run: Run, signature: Value, values: Value = []): string {
  const { call, types, isTuple } = readSignature(run, signature, "Evm.abi_encode");
  const items = asItems(values, "The values of Evm.abi_encode", run);
  const selector = call === undefined ? "" : hash(Buffer.from(call), "keccak256").toString("hex", 0, SELECTOR_SIZE);
  const encoded = selector + encodeSequence(types, isTuple ? [items] : items, run);
  reserveText(run, encoded.length);
  return encoded.toLowerCase();
}

function decode(run: Run, signature: Value, data: Value): List {
  const { types, isTuple } = readSignature(run, signature, "Evm.abi_decode");
  const digits = asText(data, "The data of Evm.abi_decode").replace(/^0x/, "");
  chargeText(run, digits.length);
  if (!isHex(digits)) throw wrongArgument("The data of Evm.abi_decode", "hexadecimal", data);
  const values = decodeSequence(fromHex(digits), types, run);
  const [first] = values;
  return isTuple && first instanceof Tuple ? first.values : values;
}

export const EVM: LibraryModule = [
  ...withOptional(1, {
    name: "abi_encode",
    parameters: [text("signature"), list("values")],
    returns: "hex",
    call: encode,
  }),
  { name: "abi_decode", parameters: [text("signature"), text("data", "hex")], returns: ANY_LIST, call: decode },
];
