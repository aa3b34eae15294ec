import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/** Computes on first use, once. */
export function lazy<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

/**
 * Loads a package on first use, so that starting does not pay for it.
 *
 * @example const sha3 = lazyRequire<typeof import("@noble/hashes/sha3.js")>("@noble/hashes/sha3.js");
 */
export function lazyRequire<T>(name: string): () => T {
  return lazy(() => require(name) as T);
}
