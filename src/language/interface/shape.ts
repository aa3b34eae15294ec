// A shape is a set of values. Every operation may give a larger set than the exact one, and never a smaller.

export const Kind = {
  nil: 1,
  false: 2,
  true: 4,
  integer: 8,
  float: 16,
  address: 32,
  otherHex: 64,
  otherText: 128,
  list: 256,
  map: 512,
  range: 1024,
  /** A tuple, such as an entry of a map. Like a range, it cannot enter or leave a contract. */
  tuple: 2048,
  /** Only in a field: the map lacks the key. */
  absent: 4096,
} as const;

export const FALSY = Kind.nil | Kind.false;
export const BOOLEAN = Kind.false | Kind.true;
export const NUMBER = Kind.integer | Kind.float;
export const HEX = Kind.address | Kind.otherHex;
export const STRING = HEX | Kind.otherText;
export const EVERY_KIND = Kind.absent - 1;

type Fields = ReadonlyMap<string, Shape>;

/** Of its lists and maps. What is left out may be anything. */
interface Contents {
  readonly item?: Shape;
  readonly fields?: Fields;
  /** The values under keys that `fields` does not name. */
  readonly rest?: Shape;
  /** Those keys. */
  readonly key?: Shape;
}

export interface Shape extends Contents {
  readonly kinds: number;
  /** How many shapes it is made of. */
  readonly size: number;
  readonly depth: number;
}

const MAX_SIZE = 400;
const MAX_DEPTH = 8;

export const ofKinds = (kinds: number): Shape => ({ kinds, size: 1, depth: 0 });

export const NEVER = ofKinds(0);
export const ANY = ofKinds(EVERY_KIND);
export const NIL = ofKinds(Kind.nil);
export const ABSENT = ofKinds(Kind.absent);

export const may = (shape: Shape, kinds: number): boolean => (shape.kinds & kinds) !== 0;
export const isOnly = (shape: Shape, kinds: number): boolean => !may(shape, ~kinds);
export const isAny = (shape: Shape): boolean => shape.kinds === EVERY_KIND && shape.size === 1;

function assemble(given: number, contents: Contents): Shape {
  const named = [...(contents.fields ?? [])];
  const kinds = named.some(([, field]) => field.kinds === 0) ? given & ~Kind.map : given;
  const kept = (part: Shape | undefined, kind: number) => (part && kinds & kind && !isAny(part) ? part : undefined);
  const item = kept(contents.item, Kind.list);
  const rest = kept(contents.rest, Kind.map);
  const key = rest?.kinds === 0 ? undefined : kept(contents.key, Kind.map);
  const telling = named.filter(([, field]) => field.kinds !== Kind.absent || rest?.kinds !== 0);
  const fields = kinds & Kind.map && telling.length > 0 ? new Map(telling) : undefined;
  let size = 1;
  let depth = 0;
  for (const part of [item, rest, key, ...(fields?.values() ?? [])]) {
    size += part?.size ?? 0;
    depth = Math.max(depth, (part?.depth ?? -1) + 1);
  }
  return { kinds, item, fields, rest, key, size, depth };
}

function cutAt(depth: number, shape: Shape): Shape {
  if (shape.depth <= depth) return shape;
  if (depth === 0) return ofKinds(shape.kinds);
  const cut = (part: Shape) => cutAt(depth - 1, part);
  const { kinds, item, fields, rest, key } = shape;
  return assemble(kinds, { item: item && cut(item), fields: mapFields(fields, cut), rest: rest && cut(rest), key });
}

/** Forgets the innermost detail of what would be too large. */
export function shapeOf(kinds: number, contents: Contents): Shape {
  let shape = assemble(kinds, contents);
  while (shape.size > MAX_SIZE || shape.depth > MAX_DEPTH) shape = cutAt(shape.depth - 1, shape);
  return shape;
}

export function mapFields(fields: Fields | undefined, change: (field: Shape) => Shape): Map<string, Shape> {
  return new Map(Array.from(fields ?? [], ([name, field]) => [name, change(field)]));
}

export const listOf = (item: Shape): Shape => shapeOf(Kind.list, { item });
export const mapOf = (rest: Shape, fields?: Fields, key?: Shape): Shape => shapeOf(Kind.map, { fields, rest, key });

export function without(shape: Shape, kinds: number): Shape {
  return may(shape, kinds) ? shapeOf(shape.kinds & ~kinds, shape) : shape;
}

/** Of the lists in a shape. */
export function itemOf(shape: Shape): Shape {
  return may(shape, Kind.list) ? (shape.item ?? ANY) : NEVER;
}

export function restOf(shape: Shape): Shape {
  return may(shape, Kind.map) ? (shape.rest ?? ANY) : NEVER;
}

/** The keys of the maps in a shape, apart from their named fields. */
export function keyOf(shape: Shape): Shape {
  return restOf(shape).kinds === 0 ? NEVER : (shape.key ?? ANY);
}

/** Of the maps in a shape, `absent` included. Without a name, under any key. */
export function fieldOf(shape: Shape, name?: string): Shape {
  if (!may(shape, Kind.map)) return NEVER;
  const named = name === undefined ? undefined : shape.fields?.get(name);
  if (named) return named;
  const others = name === undefined ? (shape.fields?.values() ?? []) : [];
  return joinAll([restOf(shape), ABSENT, ...others]);
}

function combine(kinds: number, a: Shape, b: Shape, operate: (a: Shape, b: Shape) => Shape): Shape {
  if (a.size === 1 && b.size === 1) return ofKinds(kinds);
  const names = new Set([...(a.fields?.keys() ?? []), ...(b.fields?.keys() ?? [])]);
  return shapeOf(kinds, {
    item: operate(itemOf(a), itemOf(b)),
    fields: new Map(Array.from(names, (name) => [name, operate(fieldOf(a, name), fieldOf(b, name))])),
    rest: operate(restOf(a), restOf(b)),
    key: operate(keyOf(a), keyOf(b)),
  });
}

/** The values in either. */
export function join(a: Shape, b: Shape): Shape {
  if (a === b || b.kinds === 0) return a;
  if (a.kinds === 0) return b;
  const kinds = a.kinds | b.kinds;
  return isAny(a) || isAny(b) ? ofKinds(kinds) : combine(kinds, a, b, join);
}

export function joinAll(shapes: readonly Shape[]): Shape {
  return shapes.reduce(join, NEVER);
}

/** The values in both. */
export function meet(a: Shape, b: Shape): Shape {
  if (a === b) return a;
  if (b.size === 1) return without(a, ~b.kinds);
  return a.size === 1 ? without(b, ~a.kinds) : combine(a.kinds & b.kinds, a, b, meet);
}

export function same(a: Shape | undefined, b: Shape | undefined): boolean {
  if (a === b) return true;
  if (!a || !b || a.kinds !== b.kinds || a.size !== b.size) return false;
  const sameFields = [...(a.fields ?? [])].every(([name, field]) => same(field, b.fields?.get(name)));
  return sameFields && same(a.item, b.item) && same(a.rest, b.rest) && same(a.key, b.key);
}

/** After this many rounds a shape that still grows, as in `x = [x]`, is given up. */
const PATIENT_ROUNDS = 6;

/** `join` for a search that repeats until nothing grows. Gives `known` itself if `found` adds nothing. */
export function widen(known: Shape, found: Shape, round: number): Shape {
  const joined = join(known, found);
  const wider = round < PATIENT_ROUNDS || same(joined, known) ? joined : ofKinds(joined.kinds);
  return same(wider, known) ? known : wider;
}
