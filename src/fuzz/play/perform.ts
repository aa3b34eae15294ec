import { Refusal } from "../../chain/refusal.js";
import { draftOf } from "../../engine/settlement/drafts.js";
import type { Submission } from "../../engine/settlement/emitter.js";
import { labelOf } from "../../engine/trace/entry.js";
import { toUnits } from "../../protocol/amount.js";
import type { Movement, Recipient } from "../../protocol/transaction/transaction.js";
import { valueToJson } from "../../protocol/value/print-json.js";
import { ValueMap } from "../../protocol/value/value.js";
import { LATEST_TIME } from "../../support/time.js";
import { ChainError } from "../../testing/chain-error.js";
import { LONGEST_JUMP } from "../steps/inputs.js";
import {
  type Call,
  type Calls,
  type Custom,
  callsOf,
  LATEST,
  type Payment,
  type Step,
  type Transfer,
} from "../steps/step.js";
import { actionFor, type Contracts, targetFor } from "../world/contracts.js";
import type { Action, Target } from "../world/targets.js";
import type { World } from "../world/world.js";
import { recordingDraw } from "./draw.js";

/** What came of a step, beside its traces. */
export interface Performance {
  /** As it was played: a jump may end early, and a hand-written step draws its values. */
  readonly step: Step;
  /** For each transaction, or for a hand-written step: why it was refused, or undefined if it was not. */
  readonly refusals: readonly (string | undefined)[];
  /** Of its transactions. */
  readonly addresses?: readonly string[];
  /** What a hand-written step threw, other than a refusal. */
  readonly thrown?: { readonly error: unknown };
  /** True if it could not be played at all, as when it calls an action that is not there. */
  readonly isUnfit?: boolean;
}

type Sent = Pick<Submission, "address" | "refusal"> & Partial<Submission>;

/** Code that changes its own triggers could make a jump of any length endless. */
const MOST_TICKS = 20_000;

function misfitOf({ options }: World, contracts: Contracts, step: Step): string | undefined {
  if (step.kind === "custom" && !Object.hasOwn(options.steps ?? {}, step.name)) return `there is no step ${step.name}`;
  if (step.kind === "transfer" && !targetFor(contracts, step)) return `there is no contract ${step.contract}`;
  const call = callsOf(step).find((each) => !actionFor(contracts, each));
  return call && `${call.contract} has no action ${labelOf(call.action, call.args.length)} to call`;
}

function recipientOf(address: string, { target, name, parameters }: Action, { args }: Call): Recipient {
  if (name === null) return { address, action: null, args: null };
  const byName = () => ValueMap.from(parameters.map((parameter, at) => [parameter.name, args[at] ?? null]));
  return { address, action: name, args: target.interface.kind === "wasm" ? byName() : args };
}

function movementsOf({ uco, tokens }: Payment, to: string): Movement[] {
  const all = [
    { to, amount: toUnits(uco), token: null },
    ...tokens.map(({ token: tokenAddress, tokenId, amount }) => {
      return { to, amount: toUnits(amount), token: { tokenAddress, tokenId } };
    }),
  ];
  return all.filter(({ amount }) => amount > 0n);
}

/** One transaction for all the parts, from the sender of the first. */
export async function send(world: World, contracts: Contracts, parts: readonly (Call | Transfer)[]): Promise<Sent> {
  const { engine, senders } = world;
  const transfers: Movement[] = [];
  const recipients: Recipient[] = [];
  for (const part of parts) {
    const payee = part.kind === "call" ? part.payee : undefined;
    const { address: genesis } = targetFor(contracts, part) as Target;
    const address = (payee === LATEST && engine.chains.head(genesis)?.address) || genesis;
    transfers.push(...movementsOf(part, payee && payee !== LATEST ? payee : address));
    if (part.kind === "call") recipients.push(recipientOf(address, actionFor(contracts, part) as Action, part));
  }
  const first = parts[0] as Call | Transfer;
  const given = first.kind === "call" ? first.content : "";
  const draft = draftOf("transfer", {
    recipients,
    transfers,
    content: typeof given === "string" ? given : valueToJson(given),
  });
  try {
    return await engine.send(senders.all.get(first.from) ?? { impersonate: first.from }, draft);
  } catch (refusal) {
    // No transaction can carry it.
    if (refusal instanceof Refusal) return { address: "", refusal };
    throw refusal;
  }
}

function performanceOf(step: Step, sent: readonly Sent[]): Performance {
  return { step, refusals: sent.map(({ refusal }) => refusal?.message), addresses: sent.map(({ address }) => address) };
}

async function bundle(world: World, contracts: Contracts, step: Calls): Promise<Performance> {
  const { from } = step.calls[0] as Call;
  const calls = step.calls.map((call, at) => (at === 0 ? call : { ...call, from, content: "" }));
  return performanceOf({ ...step, calls }, [await send(world, contracts, calls)]);
}

async function race(world: World, contracts: Contracts, step: Calls): Promise<Performance> {
  const { engine } = world;
  await engine.configure({ autoEmit: false });
  const pooled = [];
  for (const call of step.calls) pooled.push(await send(world, contracts, [call]));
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
  const to = Math.min(from + Math.min(seconds, LONGEST_JUMP), LATEST_TIME);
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

export async function perform(
  world: World,
  contracts: Contracts,
  step: Step,
  mustEnd: () => boolean,
): Promise<Performance> {
  const misfit = misfitOf(world, contracts, step);
  if (misfit) return { step, refusals: [misfit], isUnfit: true };
  switch (step.kind) {
    case "call":
    case "transfer":
      return performanceOf(step, [await send(world, contracts, [step])]);
    case "bundle":
      return bundle(world, contracts, step);
    case "race":
      return race(world, contracts, step);
    case "jump":
      return { step: { ...step, seconds: await jump(world, step.seconds, mustEnd) }, refusals: [] };
    case "price":
      await world.engine.publishOracle({ usd: step.usd, eur: step.eur });
      return { step, refusals: [] };
    case "custom":
      return custom(world, step);
  }
}
