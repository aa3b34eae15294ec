import { Raise } from "../../raise.js";
import { describe } from "../arguments.js";

/** `name` is the canonical spelling, from which a selector is hashed. Sizes are in bytes. */
export type AbiType = { readonly name: string; readonly isDynamic: boolean } & (
  | { readonly kind: "bool" | "address" | "bytes" | "unsupported" }
  | { readonly kind: "uint" | "int" | "fixed_bytes"; readonly size: number }
  | { readonly kind: "array"; readonly item: AbiType; readonly length: number | undefined }
  | { readonly kind: "tuple"; readonly items: readonly AbiType[] }
);

export interface AbiSignature {
  /** `transfer(address,uint256)`; absent for a bare tuple. */
  readonly call: string | undefined;
  readonly types: readonly AbiType[];
}

export const WORD = 32;
export const ADDRESS_SIZE = 20;

const TOKEN = /[a-zA-Z_]+|\d+|->|[^ \t\n\r]/g;
const MAX_TOKENS = 2000;

function namedType(word: string, digits: string | undefined): AbiType | undefined {
  const width = Number(digits ?? 256);
  if (word === "uint" || word === "int") {
    const isValid = width > 0 && width <= 256 && width % 8 === 0;
    return isValid ? { kind: word, name: word + width, size: width / 8, isDynamic: false } : undefined;
  }
  if (digits !== undefined) {
    const isValid = word === "bytes" && width > 0 && width <= WORD;
    return isValid ? { kind: "fixed_bytes", name: word + width, size: width, isDynamic: false } : undefined;
  }
  if (word === "enum") return namedType("uint", "8");
  if (word === "bool" || word === "address") return { kind: word, name: word, isDynamic: false };
  if (word === "bytes" || word === "string") return { kind: "bytes", name: word, isDynamic: true };
  return word === "function" ? { kind: "unsupported", name: word, isDynamic: false } : undefined;
}

function tupleOf(items: readonly AbiType[]): AbiType {
  const name = `(${items.map((item) => item.name).join(",")})`;
  return { kind: "tuple", items, name, isDynamic: items.some((item) => item.isDynamic) };
}

/** Reads `name(types)` or `(types)`. */
export function parseSignature(signature: string): AbiSignature {
  const tokens = signature.match(TOKEN) ?? [];
  if (tokens.length > MAX_TOKENS) throw new Raise(`The ABI signature has more than ${MAX_TOKENS} parts`);
  let position = 0;

  function refuse(
    reason = `unexpected ${tokens[position] === undefined ? "end" : describe(tokens[position] as string)}`,
  ): never {
    throw new Raise(
      `The ABI signature ${describe(signature)} is malformed: ${reason}`,
      'Write types without names, as in "transfer(address,uint256)" or "(uint256,bool)".',
    );
  }
  const take = (pattern: RegExp) => (pattern.test(tokens[position] ?? "") ? tokens[position++] : undefined);

  function list(): AbiType[] {
    const items: AbiType[] = [];
    if (!take(/\(/)) refuse();
    if (take(/\)/)) return items;
    do items.push(type());
    while (take(/,/));
    return take(/\)/) ? items : refuse();
  }

  function baseType(): AbiType {
    if (tokens[position] === "(") return tupleOf(list());
    const word = take(/^[a-zA-Z_]/) ?? refuse();
    const digits = take(/^\d/);
    return namedType(word, digits) ?? refuse(`${describe(word + (digits ?? ""))} is no supported type`);
  }

  function type(): AbiType {
    let item = baseType();
    while (take(/\[/)) {
      const digits = take(/^\d/);
      if (!take(/]/)) refuse();
      const length = digits === undefined ? undefined : Number(digits);
      const isDynamic = length === undefined || (length > 0 && item.isDynamic);
      item = { kind: "array", item, length, isDynamic, name: `${item.name}[${length ?? ""}]` };
    }
    return item;
  }

  let name = "";
  for (let part = take(/^\w/); part; part = take(/^\w/)) name += part;
  const types = list();
  const hasResult = take(/->/) !== undefined;
  if (hasResult) baseType();
  if (position < tokens.length) refuse();
  if (name) return { call: name + tupleOf(types).name, types };
  return { call: undefined, types: hasResult ? types : [tupleOf(types)] };
}
