import type Sqlite from "better-sqlite3";
import { DevnodeError, messageOf } from "../../support/errors.js";
import { lazy, lazyRequire } from "../../support/lazy.js";

const version13 = lazyRequire<typeof Sqlite>("better-sqlite3-13");
const version12 = lazyRequire<typeof Sqlite>("better-sqlite3");

/**
 * The better-sqlite3 that this Node.js can run. Version 13 ships its binaries, but needs Node-API 10, which came with
 * Node.js 22.14. Version 12 is built for one Node.js as it is installed, and aborts on later releases of 24.
 */
export const sqlite = lazy((): typeof Sqlite => {
  const isCurrent = Number(process.versions.napi) >= 10;
  try {
    const Database = isCurrent ? version13() : version12();
    // The binary is loaded with the first database.
    new Database(":memory:").close();
    return Database;
  } catch (error) {
    const advice = isCurrent
      ? 'On a platform for which it has no binary, run "npm run build-release" in node_modules/better-sqlite3-13.'
      : "Use Node.js 22.14 or later, which needs no compiler. Or install devnode again with this Node.js, with install scripts allowed and with Python, make and a C++ compiler at hand.";
    const reason = messageOf(error).split("\n")[0];
    const message = `Cannot load better-sqlite3 on Node.js ${process.versions.node} (${reason}). ${advice}`;
    throw new DevnodeError("sqlite_unavailable", message, { cause: error });
  }
});
