import { type ByteReader, type ByteWriter, EncodingError } from "../bytes.js";
import { parseJson } from "../value/parse-json.js";
import { valueToJson } from "../value/print-json.js";
import { bytesToText, textToBytes } from "../value/text.js";
import { isList, type Value, ValueMap } from "../value/value.js";
import { readValue, writeValue } from "../value/value-encoding.js";
import type { Recipient } from "./transaction.js";

/** Version 1 has only addresses; 2 has arguments as JSON, 3 as a typed list, and 4 as a typed map. */
export function writeRecipient(writer: ByteWriter, { address, action, args }: Recipient, version: number): void {
  if (version > 1) writer.u8(Number(action !== null));
  writer.hex(address);
  if (version === 1 || action === null) return;
  const name = textToBytes(action);
  writer.u8(name.length).bytes(name);
  if (version === 2) {
    const json = Buffer.from(valueToJson(args));
    writer.varInt(json.length).bytes(json);
  } else if (version === 3) {
    if (!isList(args)) throw new EncodingError("A version 3 transaction takes a call's arguments as a list");
    writer.u8(args.length);
    for (const argument of args) writeValue(writer, argument);
  } else {
    writeValue(writer, args);
  }
}

export function readRecipient(reader: ByteReader, version: number): Recipient {
  const named = version > 1 && reader.u8() === 1;
  const address = reader.address();
  if (!named) return { address, action: null, args: null };
  const action = bytesToText(reader.bytes(reader.u8()));
  const args = readArguments(reader, version);
  if (args === null || isList(args) || args instanceof ValueMap) return { address, action, args };
  throw new EncodingError("A call's arguments are neither a list nor a map");
}

function readArguments(reader: ByteReader, version: number): Value {
  if (version === 2) return parseJson(bytesToText(reader.bytes(reader.count())));
  return version === 3 ? reader.list(() => readValue(reader), reader.u8()) : readValue(reader);
}
