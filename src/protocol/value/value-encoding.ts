import { fromUnits, toUnits } from "../amount.js";
import { ByteReader, ByteWriter, EncodingError } from "../bytes.js";
import { bytesToText, textToBytes } from "./text.js";
import { isList, type Value, ValueMap } from "./value.js";

const TAGS = { integer: 0, float: 1, string: 2, list: 3, map: 4, boolean: 5, nil: 6 } as const;
export const MAX_VALUE_DEPTH = 1000;

interface EncodingOptions {
  readonly maxSize?: number;
  /** For a value that was cut once already, and must come back as it is: -0.0 then keeps its sign. */
  readonly isStored?: boolean;
}

/** The protocol's typed encoding, in its byte-aligned form. A float keeps 8 places, cut towards zero. */
export function writeValue(writer: ByteWriter, value: Value, options: EncodingOptions = {}, depth = 0): void {
  if (depth > MAX_VALUE_DEPTH) throw new EncodingError(`A value nested over ${MAX_VALUE_DEPTH} deep cannot be stored`);
  if (typeof value === "string") {
    const bytes = textToBytes(value);
    writer.u8(TAGS.string).varInt(bytes.length).bytes(bytes);
  } else if (typeof value === "bigint") {
    writer.u8(TAGS.integer).u8(Number(value >= 0n));
    writer.varInt(value < 0n ? -value : value);
  } else if (typeof value === "number") {
    writer.u8(TAGS.float).u8(Number(value >= 0 && !(options.isStored && Object.is(value, -0))));
    writer.varInt(toUnits(Math.abs(value)));
  } else if (typeof value === "boolean") {
    writer.u8(TAGS.boolean).u8(Number(value));
  } else if (value === null) {
    writer.u8(TAGS.nil);
  } else if (isList(value)) {
    writer.u8(TAGS.list).list(value, (item) => writeValue(writer, item, options, depth + 1));
  } else {
    writer.u8(TAGS.map).varInt(value.size);
    for (let position = 0; position < value.size; position++) {
      writeValue(writer, value.keys[position] as Value, options, depth + 1);
      writeValue(writer, value.values[position] as Value, options, depth + 1);
    }
  }
  const { maxSize = Number.POSITIVE_INFINITY } = options;
  if (writer.length > maxSize) throw new EncodingError(`The value takes more than ${maxSize} bytes`);
}

export function readValue(reader: ByteReader, depth = 0): Value {
  if (depth > MAX_VALUE_DEPTH) throw new EncodingError(`The value is nested over ${MAX_VALUE_DEPTH} deep`);
  const tag = reader.u8();
  switch (tag) {
    case TAGS.integer:
      return reader.u8() ? reader.varInt() : -reader.varInt();
    case TAGS.float:
      return (reader.u8() ? 1 : -1) * fromUnits(reader.varInt());
    case TAGS.string:
      return bytesToText(reader.bytes(reader.count()));
    case TAGS.list:
      return reader.list(() => readValue(reader, depth + 1));
    case TAGS.map:
      return ValueMap.from(reader.list(() => [readValue(reader, depth + 1), readValue(reader, depth + 1)] as const));
    case TAGS.boolean:
      return reader.u8() === 1;
    case TAGS.nil:
      return null;
    default:
      throw new EncodingError(`${tag} is not the tag of any type of value`);
  }
}

export function encodeValue(value: Value, options?: EncodingOptions): Buffer {
  const writer = new ByteWriter();
  writeValue(writer, value, options);
  return writer.finish();
}

export function decodeValue(bytes: Buffer): Value {
  return readValue(new ByteReader(bytes));
}
