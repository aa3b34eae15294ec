import { isPrintable } from "../../../protocol/value/text.js";
import type { List, Value } from "../../../protocol/value/value.js";
import type { Budget } from "../../arithmetic/budget.js";
import { Raise } from "../../raise.js";
import { fromBytes, reserveText } from "../costs.js";
import { Tuple } from "../foreign-values.js";
import { type AbiType, ADDRESS_SIZE, WORD } from "./signature.js";

/** Reads one value for each type. Bytes come back as text if they are printable, and otherwise as `0x…`. */
export function decodeSequence(data: Buffer, rootTypes: readonly AbiType[], budget: Budget): List {
  let position = 0;

  function take(type: AbiType, size: number): Buffer {
    const padded = Math.ceil(size / WORD) * WORD;
    if (position + padded > data.length) {
      throw new Raise(
        `The data of Evm.abi_decode ends after ${data.length} bytes, before the end of its ${type.name}`,
        'What a function returns is read with a named signature, such as "f(string)". "(string)" expects one more offset.',
      );
    }
    position += padded;
    return data.subarray(position - padded, position - padded + size);
  }

  const unsigned = (type: AbiType) => BigInt(`0x${take(type, WORD).toString("hex")}`);

  function spell(bytes: Buffer): string {
    reserveText(budget, bytes.length * 2);
    const text = fromBytes(budget, bytes);
    return isPrintable(text) ? text : `0x${bytes.toString("hex")}`;
  }

  function sequence(count: number, typeAt: (index: number) => AbiType): Value[] {
    const start = position;
    const values: Value[] = [];
    for (let index = 0; index < count; index++) {
      const type = typeAt(index);
      if (type.isDynamic) {
        const offset = Number(unsigned(type));
        const resume = position;
        position = start + offset;
        values.push(value(type));
        position = resume;
      } else values.push(value(type));
    }
    return values;
  }

  function value(type: AbiType): Value {
    budget.charge(20);
    switch (type.kind) {
      case "uint":
        return unsigned(type);
      case "int":
        return BigInt.asIntN(WORD * 8, unsigned(type));
      case "bool": {
        const flag = unsigned(type);
        if (flag > 1n) throw new Raise(`The data of Evm.abi_decode holds ${flag} for a bool, which must be 0 or 1`);
        return flag === 1n;
      }
      case "address":
        return spell(take(type, WORD).subarray(WORD - ADDRESS_SIZE));
      case "fixed_bytes":
        return spell(take(type, type.size));
      case "bytes":
        return spell(take(type, Number(unsigned(type))));
      case "array":
        return sequence(type.length ?? Number(unsigned(type)), () => type.item);
      case "tuple":
        return new Tuple(sequence(type.items.length, (index) => type.items[index] as AbiType));
      case "unsupported":
        throw new Raise(`Evm.abi_decode does not support the type ${type.name}`);
    }
  }

  return sequence(rootTypes.length, (index) => rootTypes[index] as AbiType);
}
