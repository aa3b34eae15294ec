import { MAX_KEY_BLOCKS_AT_ONCE } from "../../engine/settlement/emitter.js";
import { action } from "../action.js";
import * as p from "../inputs/parameters.js";
import { emissionView, withTraces } from "../views/outcomes.js";
import { settingsView } from "../views/views.js";

const EMITTED = "`transactions` that were accepted, generated ones included, and `failures`.";

const emitParameters = {
  race: p.flag("Validates all that waits before any contract answers, as when calls are sent at once.").optional(),
  ...withTraces,
};

const interval = (setting: "microblockInterval" | "keyBlockInterval", block: string) =>
  action({
    summary: `Emits a ${block} at an interval of system time.`,
    replies: "`devmode_settings`.",
    parameters: { secs: p.duration("Seconds between blocks; 0 turns the interval off.") },
    async run({ engine }, { secs }) {
      await engine.configure({ [setting]: secs });
      return { devmode_settings: settingsView(engine.settings) };
    },
  });

export const emissionActions = {
  emit: action({
    summary: "Emits a microblock with all that waits in the pool, then a key block.",
    replies: EMITTED,
    parameters: emitParameters,
    run: async ({ engine }, { race, traces }) => emissionView(await engine.emit({ race }), traces),
  }),

  emit_mb: action({
    summary: "Emits a microblock with all that waits in the pool.",
    replies: EMITTED,
    parameters: emitParameters,
    run: async ({ engine }, { race, traces }) => emissionView(await engine.emit({ race, keyBlocks: 0 }), traces),
  }),

  emit_kb: action({
    summary: "Emits key blocks, each of which raises the height by one.",
    parameters: { n: p.integer("How many; 1 if absent.", 0, MAX_KEY_BLOCKS_AT_ONCE).default(1) },
    run: ({ engine }, { n }) => engine.emit({ microblock: false, keyBlocks: n }).then(() => ({})),
  }),

  drop: action({
    summary: "Takes a transaction out of the pool, with those that were signed to follow it.",
    replies: "`dropped`, their addresses.",
    inPath: "address",
    parameters: { address: p.address("The transaction's address.") },
    run: async ({ engine }, { address }) => ({ dropped: await engine.drop(address) }),
  }),

  auto_emit_mb: action({
    summary: "Chooses whether each arriving transaction is emitted at once. Turning it on emits what waits.",
    replies: `\`devmode_settings\`, and ${EMITTED}`,
    parameters: { auto_emit: p.flag("Off keeps transactions in the pool."), ...withTraces },
    async run({ engine }, { auto_emit, traces }) {
      const submissions = await engine.configure({ autoEmit: auto_emit });
      return { devmode_settings: settingsView(engine.settings), ...emissionView(submissions, traces) };
    },
  }),

  mb_interval: interval("microblockInterval", "microblock"),
  kb_interval: interval("keyBlockInterval", "key block"),
};
