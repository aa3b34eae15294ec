import type { Connection } from "./connection.js";
import { WriteQueue } from "./write-queue.js";

const ROW_BYTES = 256;

/** Values that stand outside history. */
export class Meta {
  private readonly queue: WriteQueue<{ readonly seq: 0; readonly key: string; readonly json: string }>;

  constructor(private readonly sql: Connection) {
    this.queue = new WriteQueue(sql, {
      tables: /\bmeta\b/,
      sizeOf: ({ json }) => ROW_BYTES + json.length,
      write: (rows) => {
        const latest = new Map(rows.map(({ key, json }) => [key, json]));
        for (const [key, json] of latest) sql.write("REPLACE INTO meta VALUES (?, ?)", key, json);
      },
      deleteAfter() {},
    });
  }

  get<T>(key: string): T | undefined {
    const json = this.sql.value<string>("SELECT value FROM meta WHERE key = ?", key);
    return json === undefined ? undefined : (JSON.parse(json) as T);
  }

  set(key: string, value: unknown): void {
    this.queue.add({ seq: 0, key, json: JSON.stringify(value) });
  }
}
