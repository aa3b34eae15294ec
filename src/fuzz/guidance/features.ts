import { mix } from "../random.js";

/**
 * A feature is something that a step did, as a hash whose last two bits are its sort:
 * - `code`: a statement ran, or a branch went one way.
 * - `goal`: a comparison came out one way. Only a goal can be near without being reached.
 * - `state`: a state took a shape, or an account took a role in it.
 * - `order`: paths through the code followed one another, or a loop or a gap was about so large.
 */
export const SORTS = { code: 0, goal: 1, state: 2, order: 3 } as const;
export type Sort = (typeof SORTS)[keyof typeof SORTS];

/** How far a step was from each goal: 0 if it reached it. */
export type Distances = Map<number, number>;

export const featureOf = (sort: Sort, hash: number, detail = 0): number => (mix(hash, detail) & ~3) | sort;

export const sortOf = (feature: number) => (feature & 3) as Sort;

/** Small counts stand for themselves, and larger ones for their power of two. */
export function roughly(count: number): number {
  const size = Math.abs(count);
  if (size <= 4 && Number.isInteger(size)) return count;
  return Math.sign(count) * (40 + Math.min(64, Math.floor(Math.log2(size))));
}
