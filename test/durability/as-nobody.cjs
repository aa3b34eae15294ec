const { createRequire } = require("node:module");

const NOBODY = 65_534;

// Root's right to write anywhere goes with its user id. The checkout may be closed to other users, so the command
// reads what it needs of it first: this runs before the first promise that the command waits for.
const fromCommand = createRequire(process.argv[1]);
const sqlite = Number(process.versions.napi) >= 10 ? "../vendor/better-sqlite3-13/lib/index.js" : "better-sqlite3";
new (fromCommand(sqlite))(":memory:").close();
process.nextTick(() => process.setuid(NOBODY));
