import { inMebibytes, MAX_MEMORY_PAGES, MAX_TABLE_ENTRIES, MAX_TABLES, PAGE_BYTES } from "../limits.js";
import { refusal, unsupported } from "../refusal.js";
import { type Cursor, EXTERNAL, openSection, SECTION, type Section } from "./binary.js";

const FUNCTION_TYPE = 0x60;
const EXTERNAL_KINDS = ["function", "table", "memory", "global", "tag"];

export interface Signature {
  readonly parameters: readonly string[];
  readonly results: readonly string[];
}

/** What a module asks for and what it offers. */
export interface Outline {
  readonly types: readonly Signature[];
  readonly imports: readonly { readonly module: string; readonly name: string; readonly signature: Signature }[];
  /** The imported ones come first. */
  readonly functions: readonly Signature[];
  /** Functions only. */
  readonly exports: ReadonlyMap<string, Signature>;
  /** Of all its tables, at the start. */
  readonly tableEntries: number;
}

export const WRONG_IMPORTS = "wasm's module imported functions are not the expected ones";

export function readOutline(sections: readonly Section[]): Outline {
  const read = <T>(id: number, item: (cursor: Cursor) => T): T[] => {
    const cursor = openSection(sections, id);
    return cursor.vector(() => item(cursor));
  };
  if (sections.some(({ id }) => id === SECTION.tag)) throw unsupported("exception handling");

  const types = read(SECTION.type, readSignature);
  const signatureAt = (cursor: Cursor) => types[cursor.number()] as Signature;
  const imports = read(SECTION.import, (cursor) => {
    const [module, name, kind] = [cursor.name(), cursor.name(), cursor.byte()];
    if (kind === EXTERNAL.function) return { module, name, signature: signatureAt(cursor) };
    const message = `The module imports the ${EXTERNAL_KINDS[kind]} ${JSON.stringify(`${module}::${name}`)}`;
    throw refusal("unknown-import", `${message}, and the node provides only functions`, { wireMessage: WRONG_IMPORTS });
  });
  const functions = [...imports.map(({ signature }) => signature), ...read(SECTION.function, signatureAt)];
  const exports = read(SECTION.export, (cursor) => [cursor.name(), cursor.byte(), cursor.number()] as const)
    .filter(([, kind]) => kind === EXTERNAL.function)
    .map(([name, , index]) => [name, functions[index] as Signature] as const);

  checkMemories(read(SECTION.memory, readInitialSize));
  const tables = read(SECTION.table, readTableSize);
  checkTables(tables);
  return {
    types,
    imports,
    functions,
    exports: new Map(exports),
    tableEntries: tables.reduce((sum, size) => sum + size, 0),
  };
}

function readSignature(cursor: Cursor): Signature {
  if (cursor.byte() !== FUNCTION_TYPE) throw unsupported("garbage-collected types");
  const valueTypes = () => cursor.vector(() => cursor.valueType());
  return { parameters: valueTypes(), results: valueTypes() };
}

function readInitialSize(cursor: Cursor): number {
  const flags = cursor.byte();
  if (flags > 1) throw unsupported("shared or 64-bit memory");
  const initial = cursor.number();
  if (flags === 1) cursor.number();
  return initial;
}

function readTableSize(cursor: Cursor): number {
  cursor.valueType();
  return readInitialSize(cursor);
}

function checkMemories([pages = 0, ...others]: readonly number[]): void {
  if (others.length > 0) throw unsupported("several memories");
  if (pages <= MAX_MEMORY_PAGES) return;
  const [asked, limit] = [pages, MAX_MEMORY_PAGES].map((count) => inMebibytes(count * PAGE_BYTES));
  throw refusal("memory-too-large", `The module starts with ${asked} of memory, and the limit is ${limit}`);
}

function checkTables(sizes: readonly number[]): void {
  if (sizes.length <= MAX_TABLES && sizes.every((size) => size <= MAX_TABLE_ENTRIES)) return;
  throw refusal("table-too-large", `A module may have ${MAX_TABLES} tables of ${MAX_TABLE_ENTRIES} entries, no more`);
}
