import { action } from "../action.js";
import * as p from "../inputs/parameters.js";

const nothing = () => ({});

export const historyActions = {
  snapshot: action({
    summary: "Marks the present: chain, pool, clock, triggers, oracle, mocks and settings.",
    replies: "Its `id`.",
    parameters: {
      lasting: p
        .flag("Keeps it when history goes back to an earlier point at which the chain was the same.")
        .optional(),
    },
    run: async ({ engine }, options) => ({ id: await engine.snapshot(options) }),
  }),

  snapshots: action({
    summary: "The snapshots that can be reverted to, newest first.",
    replies: "`snapshots`, each with `id`, `time` and `height`.",
    parameters: { limit: p.limit },
    run: ({ engine }, { limit }) => ({ snapshots: engine.snapshots(limit) }),
  }),

  revert: action({
    summary: "Goes back to a snapshot. It stays, and later ones are lost.",
    parameters: { id: p.integer("What `/snapshot` gave.") },
    run: ({ engine }, { id }) => engine.revert(id).then(nothing),
  }),

  rollback: action({
    summary: "Takes the chain, the pool and the time back to a block. The settings stay.",
    parameters: {
      height: p.integer("The height of a key block.").optional(),
      hash: p.hex("The hash of a block of either kind.").optional(),
    },
    alternatives: ["height", "hash"],
    run({ engine }, { height, hash }) {
      p.exactlyOne({ height, hash });
      return engine.rollback(hash === undefined ? { height: height ?? 0 } : { hash }).then(nothing);
    },
  }),

  reset: action({
    summary: "Goes back to the chain and the settings that the node began with.",
    parameters: {},
    run: ({ engine }) => engine.reset().then(nothing),
  }),
};
