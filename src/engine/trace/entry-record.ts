import type { ActivityRecord } from "../../chain/store/activity-log.js";
import type { Address } from "../../protocol/address.js";
import { asStored } from "../../protocol/value/stored-value.js";
import type { RunEntry, TraceEntry, TransactionEntry } from "./entry.js";
import type { RunInputs } from "./run-inputs.js";

export const TAGS = { transaction: 1, refusal: 2, trigger: 4, log: 8, other: 16 } as const;

/** The id of the output that holds it, or its encoding in base64. */
export type StoredState = number | string | undefined;

/** It must name every field of the entry. */
type Stored<Entry> = Record<keyof Entry, unknown>;

const ENTRY_BYTES = 768;
/** The most that a log, a check or a warning holds of a contract's text, and a request of its answer. */
const REMARK_BYTES = 2048;
const ANSWER_BYTES = 256 * 1024;

function tagsOf(entry: TraceEntry): number {
  let tags = entry.error ? TAGS.refusal : 0;
  if (entry.kind === "transaction" && entry.status === "accepted") tags |= TAGS.transaction;
  if (entry.kind === "run" && entry.trigger !== "inherit") tags |= TAGS.trigger;
  if (entry.kind === "run" && entry.logs.length > 0) tags |= TAGS.log;
  return tags || TAGS.other;
}

function sizeOf(entry: TraceEntry, inputs: RunInputs | undefined): number {
  const common = ENTRY_BYTES + REMARK_BYTES * ((entry.warnings?.length ?? 0) + (entry.error ? 1 : 0));
  if (entry.kind === "note") return common + entry.message.length;
  if (entry.kind === "transaction")
    return entry.calls.reduce((sum, { args }) => sum + args.length, common + 128 * entry.transfers.length);
  const { logs, http, mockedFunctions = [], stateAfter = entry.stateBefore } = entry;
  const refused = inputs?.refused?.bytes.length ?? 0;
  const state = stateAfter?.size ? asStored(stateAfter).size : 0;
  return common + REMARK_BYTES * (logs.length + mockedFunctions.length) + ANSWER_BYTES * http.length + refused + state;
}

/** An entry on its way into the store, which asks for its JSON when it writes it. The entry no longer changes. */
export class EntryRecord implements ActivityRecord {
  readonly size: number;

  constructor(
    private readonly entry: TraceEntry,
    readonly root: number,
    private readonly inputs: RunInputs | undefined,
    private readonly stateBefore: StoredState,
    private readonly stateAfter: StoredState,
  ) {
    this.size = sizeOf(entry, inputs);
  }

  get id(): number {
    return this.entry.id;
  }

  get tags(): number {
    return tagsOf(this.entry);
  }

  get chain(): Address {
    return this.entry.chain;
  }

  get address(): Address | null {
    return this.entry.kind === "transaction" ? this.entry.address : null;
  }

  json(): string {
    const { entry, stateBefore, stateAfter } = this;
    if (entry.kind === "note") return JSON.stringify(entry);
    // Field by field, since spreading entries of several shapes is slow.
    const { kind, id, parent, time, chain, address, status, warnings, changes, error } = entry;
    if (entry.kind === "run") {
      const { trigger, label, retry, idle, checks, logs, http, mockedFunctions, steps } = entry;
      const record: Stored<RunEntry> & { inputs: unknown } = {
        kind,
        id,
        parent,
        time,
        chain,
        address,
        trigger,
        label,
        retry,
        status,
        idle,
        checks,
        logs,
        warnings,
        http,
        mockedFunctions,
        steps,
        stateBefore,
        stateAfter,
        changes,
        error,
        inputs: this.inputs,
      };
      return JSON.stringify(record);
    }
    const { type, source, calls, deploys } = entry;
    const transfers = entry.transfers.map(({ to, amount, token }) => ({
      to,
      amount: String(amount),
      token: token && { ...token, tokenId: Number(token.tokenId) },
    }));
    const fee = String(entry.fee);
    const record: Stored<TransactionEntry> = {
      kind,
      id,
      parent,
      time,
      chain,
      address,
      type,
      source,
      status,
      fee,
      transfers,
      calls,
      deploys,
      warnings,
      changes,
      error,
    };
    return JSON.stringify(record);
  }
}
