import type Sqlite from "better-sqlite3";
import { DevnodeError, messageOf } from "../../support/errors.js";
import { lazy, lazyRequire } from "../../support/lazy.js";

type Driver = typeof Sqlite;

/** Ships its binaries, but needs Node-API 10, which came with Node.js 22.14. */
const version13 = lazyRequire<Driver>("better-sqlite3-13");
/** Is built for one Node.js as it is installed, and aborts on later releases of Node.js 24. */
const version12 = lazyRequire<Driver>("better-sqlite3");

/** The better-sqlite3 that this Node.js can run. */
export const sqlite: () => Driver = lazy(() => {
  const { napi, node } = process.versions;
  const mayBuild = Number.parseInt(node, 10) < 24;
  const candidates = [...(Number(napi) >= 10 ? [version13] : []), ...(mayBuild ? [version12] : [])];
  let cause: unknown;
  for (const load of candidates) {
    try {
      // The binary is loaded with the first database.
      new (load())(":memory:").close();
      return load();
    } catch (error) {
      cause ??= error;
    }
  }
  const advice = mayBuild
    ? "Use Node.js 22.14 or later, which needs no compiler. Or install devnode again with this Node.js, with install scripts allowed and with Python, make and a C++ compiler at hand."
    : "On a platform for which it ships no binary, use Node.js 22, where it is compiled as devnode is installed.";
  const message = `Cannot load better-sqlite3 on Node.js ${node} (${messageOf(cause).split("\n")[0]}). ${advice}`;
  throw new DevnodeError("sqlite_unavailable", message, { cause });
});
