/**
 * Stops a read that needs something from the network. Whoever can wait calls `fetch`, and reads again. It is no
 * `Error`, so that nothing takes it for a failure.
 */
export class NotFetched {
  constructor(readonly fetch: () => Promise<void>) {}
}

/** Runs `read` until it has all that it needs. It must change nothing before its last read. */
export async function untilFetched<T>(read: () => T | Promise<T>, afterFetch?: () => Promise<void>): Promise<T> {
  for (;;) {
    try {
      return await read();
    } catch (missing) {
      if (!(missing instanceof NotFetched)) throw missing;
      await missing.fetch();
      await afterFetch?.();
    }
  }
}
