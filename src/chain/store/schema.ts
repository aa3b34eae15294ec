/** Marks a SQLite file as a devnode workspace: "AEDN". */
export const APPLICATION_ID = 0x4145444e;

/**
 * Entry n takes a workspace from format n to format n + 1. Released entries never change: add one instead.
 *
 * `seq`, `made`, `spent` and `ended` hold sequence numbers, which is all that a revert needs. Amounts are decimal
 * text because they can pass SQLite's signed 64 bits.
 */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;

  CREATE TABLE transactions (
    seq INTEGER PRIMARY KEY, address BLOB NOT NULL UNIQUE, genesis BLOB NOT NULL, position INTEGER NOT NULL,
    type INTEGER NOT NULL, timestamp INTEGER NOT NULL, code INTEGER, uco_after TEXT NOT NULL,
    body BLOB NOT NULL, stamp BLOB NOT NULL);
  CREATE INDEX transactions_by_chain ON transactions (genesis, position);
  CREATE INDEX transactions_by_type ON transactions (type);

  CREATE TABLE codes (made INTEGER PRIMARY KEY, hash BLOB NOT NULL UNIQUE, wasm INTEGER NOT NULL, body BLOB NOT NULL);

  CREATE TABLE outputs (
    id INTEGER PRIMARY KEY, made INTEGER NOT NULL, spent INTEGER, owner BLOB NOT NULL, type TEXT NOT NULL,
    source BLOB NOT NULL, timestamp INTEGER NOT NULL, amount TEXT, token BLOB, token_id INTEGER);
  CREATE INDEX outputs_unspent ON outputs (owner) WHERE spent IS NULL;
  CREATE INDEX outputs_spent ON outputs (spent) WHERE spent IS NOT NULL;

  CREATE TABLE states (output INTEGER PRIMARY KEY, body BLOB NOT NULL);

  CREATE TABLE balances (
    owner BLOB NOT NULL, token BLOB NOT NULL, token_id INTEGER NOT NULL, amount TEXT NOT NULL,
    PRIMARY KEY (owner, token, token_id)) WITHOUT ROWID;

  CREATE TABLE facts (
    id INTEGER PRIMARY KEY, made INTEGER NOT NULL, ended INTEGER,
    kind TEXT NOT NULL, key TEXT NOT NULL, rank INTEGER NOT NULL, value TEXT NOT NULL);
  CREATE UNIQUE INDEX facts_by_key ON facts (kind, key) WHERE ended IS NULL;
  CREATE INDEX facts_by_rank ON facts (kind, rank, key) WHERE ended IS NULL;
  CREATE INDEX facts_ended ON facts (ended) WHERE ended IS NOT NULL;

  CREATE TABLE blocks (
    seq INTEGER PRIMARY KEY, kind TEXT NOT NULL, height INTEGER NOT NULL, timestamp INTEGER NOT NULL, hash BLOB NOT NULL);
  CREATE INDEX key_blocks ON blocks (height) WHERE kind = 'key';

  CREATE TABLE snapshots (id INTEGER PRIMARY KEY AUTOINCREMENT, seq INTEGER NOT NULL, value TEXT NOT NULL);
  CREATE INDEX snapshots_by_seq ON snapshots (seq);

  CREATE TABLE activity (
    id INTEGER PRIMARY KEY, made INTEGER NOT NULL, root INTEGER NOT NULL, tags INTEGER NOT NULL,
    chain BLOB NOT NULL, address BLOB, value TEXT NOT NULL);
  CREATE INDEX activity_by_address ON activity (address) WHERE address IS NOT NULL;
  `,
  `
  ALTER TABLE states ADD COLUMN base INTEGER;
  CREATE INDEX outputs_empty ON outputs (owner) WHERE spent IS NULL AND amount = '0';
  `,
];

export const FORMAT_VERSION = MIGRATIONS.length;
