import { Refusal } from "../../chain/refusal.js";
import { draftOf } from "../../engine/settlement/drafts.js";
import type { Submission } from "../../engine/settlement/emitter.js";
import { toUnits } from "../../protocol/amount.js";
import type { Recipient } from "../../protocol/transaction/transaction.js";
import { valueToJson } from "../../protocol/value/print-json.js";
import { ValueMap } from "../../protocol/value/value.js";
import { LATEST_TIME } from "../../support/time.js";
import { ChainError } from "../../testing/chain-error.js";
import { actionKey, type Call, type Custom, type Race, type Step } from "../steps/step.js";
import type { Action } from "../world/targets.js";
import type { World } from "../world/world.js";
import { recordingDraw } from "./draw.js";

/** What came of a step, beside its traces. */
export interface Performance {
  /** As it was played: a jump may end early, and a hand-written step draws its values. */
  readonly step: Step;
  /** For each call, or for a hand-written step: why it was refused, or undefined if it was not. */
  readonly refusals: readonly (string | undefined)[];
  /** Of its calls. */
  readonly addresses?: readonly string[];
  /** What a hand-written step threw, other than a refusal. */
  readonly thrown?: { readonly error: unknown };
}

type Sent = Pick<Submission, "address" | "refusal"> & Partial<Submission>;

/** Code that changes its own triggers could make a jump of any length endless. */
const MOST_TICKS = 20_000;

export const actionOf = ({ actions }: World, call: Call): Action | undefined => {
  const key = actionKey(call);
  return actions.find((action) => action.key === key);
};

function recipientOf({ target, name, parameters }: Action, { args }: Call): Recipient {
  if (name === null) return { address: target.address, action: null, args: null };
  const byName = () => ValueMap.from(parameters.map((parameter, at) => [parameter.name, args[at] ?? null]));
  return { address: target.address, action: name, args: target.interface.kind === "wasm" ? byName() : args };
}

export async function send(world: World, call: Call): Promise<Sent> {
  const action = actionOf(world, call) as Action;
  const to = call.payee ?? action.target.address;
  const draft = draftOf("transfer", {
    recipients: [recipientOf(action, call)],
    content: typeof call.content === "string" ? call.content : valueToJson(call.content),
    ucoTransfers: call.uco > 0 ? [{ to, amount: toUnits(call.uco) }] : [],
    tokenTransfers: call.tokens
      .filter(({ amount }) => amount > 0)
      .map(({ token, tokenId, amount }) => ({ to, tokenAddress: token, tokenId, amount: toUnits(amount) })),
  });
  try {
    return await world.engine.send(world.senders.all.get(call.from) ?? { impersonate: call.from }, draft);
  } catch (refusal) {
    // No transaction can carry it.
    if (refusal instanceof Refusal) return { address: "", refusal };
    throw refusal;
  }
}

function performanceOf(step: Step, sent: readonly Sent[]): Performance {
  return { step, refusals: sent.map(({ refusal }) => refusal?.message), addresses: sent.map(({ address }) => address) };
}

async function race(world: World, step: Race): Promise<Performance> {
  const { engine } = world;
  await engine.configure({ autoEmit: false });
  const pooled = [];
  for (const call of step.calls) pooled.push(await send(world, call));
  const emitted = await engine.emit({ race: true });
  await engine.configure({ autoEmit: true });
  return performanceOf(
    step,
    pooled.map((sent) => emitted.find(({ address }) => address === sent.address) ?? sent),
  );
}

/** Goes from trigger to trigger, so that it can end at the first that fails. Gives the seconds that it went. */
async function jump({ engine }: World, seconds: number, mustEnd: () => boolean): Promise<number> {
  const from = engine.now();
  const to = Math.min(from + seconds, LATEST_TIME);
  for (let ticks = 0; engine.now() < to && ticks < MOST_TICKS && !mustEnd(); ticks++) {
    await engine.advanceTime({ to: Math.min(engine.schedule.next()?.due ?? to, to) });
  }
  return engine.now() - from;
}

async function custom({ options, fixture, node }: World, given: Custom): Promise<Performance> {
  const { draw, drawn } = recordingDraw(node, given.args, given.seed);
  const step = { ...given, args: drawn };
  try {
    await options.steps?.[step.name]?.(fixture, draw, node);
    return { step, refusals: [undefined] };
  } catch (error) {
    if (!(error instanceof ChainError)) return { step, refusals: [undefined], thrown: { error } };
    // What failed after a transaction was accepted is in the traces.
    return { step, refusals: [error.receipt ? undefined : error.explanation.message] };
  }
}

export async function perform(world: World, step: Step, mustEnd: () => boolean): Promise<Performance> {
  switch (step.kind) {
    case "call":
      return performanceOf(step, [await send(world, step)]);
    case "race":
      return race(world, step);
    case "jump":
      return { step: { ...step, seconds: await jump(world, step.seconds, mustEnd) }, refusals: [] };
    case "price":
      await world.engine.publishOracle({ usd: step.usd, eur: step.eur });
      return { step, refusals: [] };
    case "custom":
      return custom(world, step);
  }
}
