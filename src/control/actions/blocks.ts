import type { StoredTransaction } from "../../chain/reader.js";
import { DevnodeError } from "../../support/errors.js";
import { action } from "../action.js";
import * as p from "../inputs/parameters.js";
import { blockView, storedSummary } from "../views/views.js";

export const blockActions = {
  blocks: action({
    summary: "The blocks, newest first.",
    replies:
      "`blocks`, each with `hash`, `kind` (key or micro), `height`, `time`, `previous_hash` and `transaction_count`; and `next`.",
    parameters: p.paging,
    run({ engine: { store } }, { limit, cursor }) {
      const found = store.blocks.page(limit + 1, cursor);
      const { items, next } = p.pageOf(found, limit, ({ seq }) => seq);
      const blocks = items.map((block, index) => ({
        ...blockView(block),
        previous_hash: found[index + 1]?.hash ?? null,
        transaction_count: store.blocks.transactionsOf(block).length,
      }));
      return { blocks, next };
    },
  }),

  block: action({
    summary: "A block, with its transactions in order.",
    replies: "`block`, as `/blocks` lists it; `transactions`; and `next`.",
    inPath: "hash",
    alternatives: ["hash", "height"],
    parameters: {
      hash: p.hex("The hash of a block of either kind.").optional(),
      height: p.integer("The height of a key block, in place of `hash`.").optional(),
      ...p.paging,
    },
    run({ engine: { store, chains } }, { hash, height, limit, cursor = 0 }) {
      p.exactlyOne({ hash, height });
      const block = hash === undefined ? store.blocks.keyBlockAt(height ?? 0) : store.blocks.byHash(hash);
      if (!block) {
        const name = hash === undefined ? `at height ${height}` : `with the hash ${hash.slice(0, 140)}`;
        throw new DevnodeError("unknown_block", `There is no block ${name}`);
      }
      const addresses = store.blocks.transactionsOf(block);
      const { items, next } = p.pageOf(addresses.slice(cursor, cursor + limit + 1), limit, () => cursor + limit);
      const previous_hash = store.blocks.previous(block)?.hash ?? null;
      return {
        block: { ...blockView(block), previous_hash, transaction_count: addresses.length },
        transactions: items.map((address) => storedSummary(chains.transaction(address) as StoredTransaction)),
        next,
      };
    },
  }),
};
