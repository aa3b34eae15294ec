import { formatTime, parseDuration, parseTime } from "../../support/time.js";
import type { ChainControls, EmitOptions, JumpOptions, TimeControls } from "../api/controls.js";
import type { FailureOptions } from "../api/outcomes.js";
import {
  known,
  toAddress,
  toContractValue,
  toList,
  toMap,
  toOptionalAddress,
  toOptionalTime,
  toUnits,
} from "../inputs/inputs.js";
import { toEmission, toTriggerReport } from "../outputs/outcomes.js";
import { plain, withoutEnvelope } from "../outputs/outputs.js";
import type { Session } from "../transport/session.js";

export const failureOptions = (options: FailureOptions | undefined) => known(options, ["allowFailures"]);

export function timeControls(session: Session): TimeControls {
  const { invoke } = session;

  async function jump(destination: { seconds: number } | { to: number }, options: JumpOptions | undefined) {
    const given = known(options, ["skipTicks", "allowFailures"]);
    const reply = await invoke("advance_time", { ...destination, skip_ticks: given.skipTicks, traces: true });
    const { from, time, cancelled } = reply;
    const report = toTriggerReport(session, reply, `The clock moved to ${formatTime(time)}`, given);
    return { from, time, cancelled, ...report };
  }

  return {
    now: async () => (await invoke("clock", {})).time,
    advanceTime: async (by, options) => await jump({ seconds: parseDuration(by) }, options),
    advanceTo: async (time, options) => await jump({ to: parseTime(time) }, options),
    cancelAdvance: async () => (await invoke("cancel_advance", {})).cancelled,
    clock: async (mode) => plain(withoutEnvelope(await invoke("clock", { mode }))),
    async schedule(options) {
      const { until, ...rest } = known(options, ["limit", "until", "repeats"]);
      return plain(withoutEnvelope(await invoke("schedule", { ...rest, until: toOptionalTime(until) })));
    },
    async oracle(update, options) {
      const allowance = failureOptions(options);
      const { content, ...rates } = known<{ usd?: number; eur?: number; content?: unknown }>(update, [
        "usd",
        "eur",
        "content",
      ]);
      const whole = content === undefined ? content : toContractValue(content);
      const reply = await invoke("oracle", { ...rates, content: whole, traces: true });
      const report = toTriggerReport(session, reply, "The oracle's transaction was emitted", allowance);
      return { address: reply.address, price: plain(reply.price), ...report };
    },
    async oracleSeries(points, options) {
      const timed = toList(points, "prices").map((point) => ({ ...point, time: toOptionalTime(point.time) }));
      await invoke("oracle_series", { points: timed, ...known(options, ["every"]) });
    },
    oracleHistory: async (options) => plain(withoutEnvelope(await invoke("oracle_history", known(options, ["limit"])))),
  };
}

export function chainControls(session: Session): ChainControls {
  const { invoke } = session;

  const emitting = (name: "emit" | "emit_mb") => async (options?: EmitOptions) => {
    const { race, ...allowance } = known(options, ["race", "allowFailures"]);
    return toEmission(session, await invoke(name, { race, traces: true }), allowance);
  };

  async function goBack(going: Promise<unknown>): Promise<void> {
    await going;
    session.readWarnings = [];
  }

  return {
    emit: emitting("emit"),
    emitMicroblock: emitting("emit_mb"),
    drop: async (transaction) => (await invoke("drop", { address: toAddress(transaction) })).dropped,
    emitKeyBlocks: async (count) => void (await invoke("emit_kb", { n: count })),
    async setAutoEmit(enabled, options) {
      const allowance = failureOptions(options);
      return toEmission(session, await invoke("auto_emit_mb", { auto_emit: enabled, traces: true }), allowance);
    },
    setMicroblockInterval: async (secs) => void (await invoke("mb_interval", { secs })),
    setKeyBlockInterval: async (secs) => void (await invoke("kb_interval", { secs })),
    settle: async () => void (await invoke("settle", {})),
    snapshot: async () => (await invoke("snapshot", {})).id,
    snapshots: async (options) => plain((await invoke("snapshots", known(options, ["limit"]))).snapshots),
    revert: (id) => goBack(invoke("revert", { id })),
    rollback: (block) => goBack(invoke("rollback", block)),
    reset: () => goBack(invoke("reset", {})),
    async setBalance(owner, amount, options) {
      const { token, tokenId } = known(options, ["token", "tokenId"]);
      const asset = { token: toOptionalAddress(token), token_id: tokenId };
      await invoke("set_balance", { address: session.addressOf(owner), amount: toUnits(amount), ...asset });
    },
    async setState(contract, state, options) {
      await invoke("set_state", { address: toAddress(contract), state: toMap(state), ...known(options, ["merge"]) });
    },
  };
}
