import { types } from "node:util";
import { isPlainObject } from "../../support/fields/shapes.js";

type Entries = readonly (readonly [key: unknown, value: unknown])[];

/** What each object, list, `Map` and `Set` in a fixture held at one moment. */
export type FixtureData = ReadonlyMap<object, Entries>;

const DEEPEST_COPY = 8;

const isData = (given: unknown): given is object =>
  isPlainObject(given) || Array.isArray(given) || types.isMap(given) || types.isSet(given);

/** A getter is not called, and so is left as it is. */
function entriesOf(data: object): Entries {
  if (types.isMap(data) || types.isSet(data) || Array.isArray(data)) return [...data.entries()];
  const entries: [string, unknown][] = [];
  for (const key of Object.keys(data)) {
    const field = Object.getOwnPropertyDescriptor(data, key);
    if (field?.writable) entries.push([key, field.value]);
  }
  return entries;
}

function holds(data: object, entries: Entries): boolean {
  const now = entriesOf(data);
  const isSame = ([key, value]: Entries[number], at: number) =>
    Object.is(key, now[at]?.[0]) && Object.is(value, now[at]?.[1]);
  return now.length === entries.length && entries.every(isSame);
}

/** Gives `earlier` itself if nothing has changed since. */
export function readData(fixture: unknown, earlier?: FixtureData): FixtureData {
  if (earlier && [...earlier].every(([data, entries]) => holds(data, entries))) return earlier;
  const all = new Map<object, Entries>(isData(fixture) ? [[fixture, entriesOf(fixture)]] : []);
  // A map's iterator also visits what is added on the way.
  for (const entries of all.values())
    for (const [, value] of entries) if (isData(value) && !all.has(value)) all.set(value, entriesOf(value));
  return all;
}

/** In place, since a test may hold any part of its fixture. */
export function restoreData(all: FixtureData): void {
  for (const [data, entries] of all) {
    if (holds(data, entries)) continue;
    if (types.isMap(data) || types.isSet(data)) data.clear();
    else if (Array.isArray(data)) data.length = 0;
    else for (const [key] of entriesOf(data)) Reflect.deleteProperty(data, key as string);
    for (const [key, value] of entries) {
      if (types.isMap(data)) data.set(key, value);
      else if (types.isSet(data)) data.add(value);
      else Reflect.set(data, key as string, value);
    }
  }
}

/** An observed value may be a tally that later steps change. Accounts and contracts in it stay themselves. */
export function copyOf(value: unknown, depth = 0): unknown {
  if (!isData(value) || depth > DEEPEST_COPY) return value;
  const entries = entriesOf(value).map(([key, part]) => [key, copyOf(part, depth + 1)] as const);
  if (types.isMap(value)) return new Map(entries);
  if (types.isSet(value)) return new Set(value);
  return Array.isArray(value) ? entries.map(([, part]) => part) : { ...value, ...Object.fromEntries(entries) };
}
