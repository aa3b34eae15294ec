import { labelOf } from "../../engine/trace/entry.js";
import { isNumeric } from "../../language/arithmetic/decimal.js";
import { BURN_ADDRESS } from "../../protocol/address.js";
import { fromUnits } from "../../protocol/amount.js";
import type { TokenBalance } from "../../protocol/transaction/transaction.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { readsFundsFeature } from "../guidance/listener.js";
import { BALANCE, isInstant } from "../guidance/read-states.js";
import type { Asset } from "../play/failures.js";
import type { Random } from "../random.js";
import { renameIds } from "../steps/ids.js";
import { changeInputs, type Input, inputsOf } from "../steps/inputs.js";
import { plus, SMALLEST, toEightPlaces, toNumeric } from "../steps/numbers.js";
import { type Call, callsOf, LATEST, type Step, type TokenPayment, withIds } from "../steps/step.js";
import { actionFor, isMeant } from "../world/contracts.js";
import type { Action, Target } from "../world/targets.js";
import type { Past } from "./past.js";
import { ValueSource } from "./value-source.js";

/** What the search has learnt so far. */
export interface Experience {
  hasReached(feature: number): boolean;
  /** How much of the search an action deserves: below 1 if it has only been refused, many times. */
  weightOf(action: string): number;
  /** Where an action has looked for its payment. */
  payeesOf(action: string): readonly string[];
  /** A sequence that ends with an accepted call of the action. */
  example(action: string): readonly Step[] | undefined;
}

/** More than this, an account that starts with a million cannot send twice. */
const LARGEST_USUAL_AMOUNT = 500_000;
const PRICE_FACTORS = [0.5, 2, 0.9, 1.1, 0.1, 10, 0.01, 100, 1] as const;
const USUAL_TICKS = [3, 10, 40, 150, 400];

const referenceTo = ({ name, address, isNew }: Target) => ({ contract: name, address: isNew ? address : undefined });

/** Draws steps that are likely to mean something after those that were played. */
export class StepSource {
  private readonly values: ValueSource;

  constructor(
    private readonly past: Past,
    private readonly experience: Experience,
    private readonly random: Random,
  ) {
    this.values = new ValueSource(past, random);
  }

  step(): Step {
    const { random, past } = this;
    const { actions, clues, watchesOracle } = past.contracts;
    const custom = Object.keys(past.world.options.steps ?? {});
    const hasJumped = past.sequence.at(-1)?.step.kind === "jump";
    return random.choose<Step>([
      [actions.length > 0 ? 70 : 0, () => this.call()],
      [actions.length > 0 ? 4 : 0, () => this.raceWith(this.call())],
      [actions[0]?.target === actions.at(-1)?.target ? 0 : 3, () => this.bundleWith(this.call())],
      [actions.length === 0 ? 0 : clues.usesBalance ? 4 : 0.5, () => this.transfer()],
      [clues.usesTime ? (hasJumped ? 6 : 20) : 0.5, () => this.jump()],
      [watchesOracle ? 16 : 0, () => this.price()],
      [
        custom.length > 0 ? 70 : 0,
        () => ({ kind: "custom", name: random.pick(custom) as string, args: [], seed: random.below(2 ** 31) }),
      ],
    ]);
  }

  /** The call, and one or two that are sent at the same time: often the same call by another account. */
  private raceWith(call: Call): Step {
    const { random } = this;
    const rival = () =>
      random.choose<Call>([
        [4, () => ({ ...call, from: this.values.sender() })],
        [3, () => this.varied({ ...call, from: this.values.sender() }) as Call],
        [5, () => this.call()],
      ]);
    return { kind: "race", calls: random.order([call, rival(), ...(random.chance(0.15) ? [rival()] : [])]) };
  }

  /** The call and one of another contract, in one transaction. Half the time they share one payment. */
  private bundleWith(call: Call): Step | undefined {
    const { random, past } = this;
    const action = this.action(past.contracts.actions.filter(({ target }) => !isMeant(target, call)));
    if (!action) return undefined;
    const other = { ...this.call(action), from: call.from };
    return {
      kind: "bundle",
      calls: random.order([call, random.chance(0.5) ? other : { ...other, uco: 0, tokens: [] }]),
    };
  }

  /** Funds without a call. They are often many, since a gift must dwarf a balance to skew what is reckoned from it. */
  private transfer(): Step {
    const { random, past, values } = this;
    const weightOf = ({ target }: Action) => (target.clues.usesBalance ? 10 : 1);
    const { target } = random.weighted(past.contracts.actions, weightOf) as Action;
    const from = values.sender();
    const [token] = random.chance(0.5) ? this.tokensFor(target, from, []) : [];
    const most = token ? fromUnits(token.amount) : LARGEST_USUAL_AMOUNT;
    const amount = random.chance(0.5) ? this.amount([], most) : toEightPlaces(most / random.pick([1, 5, 50, 500]));
    const tokens = token ? [{ ...this.payment(token, []), ...(token.tokenId === 0 && { amount }) }] : [];
    return {
      kind: "transfer",
      from,
      ...referenceTo(target),
      uco: token && random.chance(0.6) ? 0 : Math.min(amount, LARGEST_USUAL_AMOUNT),
      tokens,
    };
  }

  /** The step with one thing changed. */
  varied(step: Step): Step {
    const { random } = this;
    if (step.kind === "jump" && random.chance(0.5)) return this.jump();
    if (step.kind === "custom" && (step.args.length === 0 || random.chance(0.3)))
      return { ...step, args: [], seed: random.below(2 ** 31) };
    const action = step.kind === "call" ? actionFor(this.past.contracts, step) : undefined;
    if (step.kind === "call" && action && random.chance(0.5)) {
      const at = random.below(action.parameters.length + 1);
      const { name = "", type } = action.parameters[at] ?? {};
      if (type) return { ...step, args: step.args.with(at, this.valuesFor(action.target).value(type, name)) };
      return { ...step, ...this.funds(action, step.from, step.args) };
    }
    const isWorthIt = ({ role, value }: Input) => (role === "size" || role === "item" || value === 0n ? 0.15 : 1);
    const input = random.weighted(inputsOf(step), isWorthIt);
    return input ? input.with(this.another(input)) : step;
  }

  private another({ role, value }: Input): Value {
    const { random, values, past } = this;
    if (role === "sender") return values.sender();
    if (role === "token") return random.pick(past.tokensOf(values.sender()))?.tokenAddress ?? value;
    if (typeof value === "boolean") return !value;
    if (typeof value === "string") return random.chance(0.5) ? values.text() : values.address();
    if (isList(value)) return random.chance(0.5) ? [...value, ...value.slice(-1)] : random.order(value).slice(1);
    if (value instanceof ValueMap) return value.set(values.text(), values.value("any", ""));
    if (!isNumeric(value)) return values.value("any", "");
    return random.choose<Value>([
      [3, () => plus(value, random.pick([1, -1, 1, -1, 2, SMALLEST, -SMALLEST]))],
      [2, () => toNumeric(Number(value) * random.pick([2, 0.5, 10, 0.1, 1000, 0]))],
      [role === "argument" ? 0.5 : 0, () => (typeof value === "bigint" ? Number(value) : -value)],
      [role === "size" || role === "item" ? 0 : 4, () => (role === "seconds" ? values.duration() : values.number())],
    ]);
  }

  /** Of the action if one is given, and otherwise often of a contract that the sequence has called. */
  private call(given?: Action): Call {
    const { random, past } = this;
    const { actions } = past.contracts;
    const earlier = given || random.chance(0.4) ? undefined : this.earlierCall();
    const near = earlier && this.action(actions.filter(({ target }) => isMeant(target, earlier)));
    const action = given ?? near ?? (this.action(actions) as Action);
    const perhapsVaried = (call: Call | undefined) => (call && random.chance(0.6) ? (this.varied(call) as Call) : call);
    return random.choose<Call>([
      [45, () => this.freshCall(action)],
      [40, () => perhapsVaried(this.exampleOf(action))],
      [given ? 0 : 15, () => perhapsVaried(this.earlierCall())],
    ]);
  }

  private action(actions: readonly Action[]): Action | undefined {
    return this.random.weighted(actions, ({ key }) => this.experience.weightOf(key));
  }

  /** Mostly with the constants of that contract alone. */
  private valuesFor({ clues }: Target): ValueSource {
    return this.random.chance(0.8) ? new ValueSource(this.past, this.random, clues) : this.values;
  }

  private earlierCall(): Call | undefined {
    const calls: Call[] = [];
    for (const { step } of this.past.sequence) calls.push(...callsOf(step));
    const call = this.random.pickLate(calls);
    return call && withoutIds(call);
  }

  private freshCall(action: Action): Call {
    const { random, past } = this;
    const values = this.valuesFor(action.target);
    const earlier = random.chance(0.3) ? this.earlierCall() : undefined;
    const from = earlier?.from ?? values.sender();
    const parameters = earlier ? (actionFor(past.contracts, earlier)?.parameters ?? []) : [];
    const args = action.parameters.map(({ name, type }) => {
      const same = earlier?.args[parameters.findIndex((parameter) => parameter.name === name)];
      return same !== undefined && random.chance(0.7) ? same : values.value(type, name);
    });
    const content =
      past.contracts.clues.usesContent && random.chance(action.name === null ? 0.8 : 0.2) ? values.content() : "";
    return {
      kind: "call",
      from,
      ...referenceTo(action.target),
      action: action.name,
      args,
      content,
      payee: this.payee(action),
      ...this.funds(action, from, args),
    };
  }

  /** A call that was accepted in another sequence, with this one's ids and times in place of that one's. */
  private exampleOf({ key, target }: Action): Call | undefined {
    const steps = this.experience.example(key);
    if (!steps) return undefined;
    const isForeign = (id: string) => steps.some(({ made }) => made?.includes(id));
    const call = renameIds(steps.at(-1) as Step, (id) => (isForeign(id) ? this.values.id() : undefined));
    const { time } = this.past;
    const then = steps.reduce((sum, step) => sum + (step.kind === "jump" ? step.seconds : 0), this.past.start.time);
    const movedOn = ({ role, value }: Input) =>
      role === "argument" && typeof value === "bigint" && isInstant(Number(value), then)
        ? plus(value, time - then)
        : undefined;
    const current = time === then ? call : changeInputs(call, movedOn);
    return withoutIds({ ...(current as Call), ...referenceTo(target) });
  }

  private payee({ key, target: { clues } }: Action): string | undefined {
    const { random } = this;
    const asked = random.pick(this.experience.payeesOf(key));
    if (asked !== undefined && random.chance(0.95)) return asked || undefined;
    if (clues.words.has("get_burn_address") && random.chance(0.3)) return BURN_ADDRESS;
    return random.chance(0.1) ? random.pick([LATEST, random.pick(clues.addresses)]) : undefined;
  }

  /** The sender's tokens, and likelier first those that the call or its contract names. */
  private tokensFor({ clues }: Target, from: string, args: readonly Value[]): TokenBalance[] {
    const isNamed = ({ tokenAddress }: TokenBalance) =>
      args.some((each) => String(each).toUpperCase() === tokenAddress);
    return this.random.order(this.past.tokensOf(from), (token) =>
      isNamed(token) ? 100 : clues.addresses.includes(token.tokenAddress) ? 20 : token.tokenId === 0 ? 4 : 1,
    );
  }

  private funds(action: Action, from: string, args: readonly Value[]): Pick<Call, "uco" | "tokens"> {
    const { random, past } = this;
    const { ticksPerSecond, watchesOracle } = past.contracts;
    const wanted = (["uco", "tokens"] as const).filter((asset) => random.chance(this.chanceOf(action, asset)));
    // An action that reads both kinds often wants one of them alone.
    const assets = wanted.length > 1 && random.chance(0.6) ? [random.pick(wanted)] : wanted;
    const payments = assets.includes("tokens") ? random.pick([1, 1, 1, 2]) : 0;
    const sent = payments > 0 ? this.tokensFor(action.target, from, args).slice(0, payments) : [];
    const tokens = sent.map((token) => this.payment(token, args));
    if (assets.includes("uco")) return { tokens, uco: this.amount(args, LARGEST_USUAL_AMOUNT) };
    // A contract pays for its own triggers.
    const hasTriggers = () => ticksPerSecond > 0 || watchesOracle || past.instants().length > 0;
    const isPoor = () => past.states.held.some(({ name, value }) => name === BALANCE && Number(value) < 2);
    return { tokens, uco: random.chance(0.2) && isPoor() && hasTriggers() ? random.pick([10, 100, 1000]) : 0 };
  }

  private chanceOf({ target, name, parameters }: Action, asset: Asset): number {
    if (target.interface.kind === "wasm") return 0.4;
    const feature = readsFundsFeature(target.address, labelOf(name, parameters.length), asset);
    return this.experience.hasReached(feature) ? 0.88 : 0.04;
  }

  private payment({ tokenAddress, tokenId, amount }: TokenBalance, args: readonly Value[]): TokenPayment {
    const held = fromUnits(amount);
    const sent = tokenId !== 0 || this.random.chance(0.15) ? held : this.amount(args, held);
    return { token: tokenAddress, tokenId: Number(tokenId), amount: sent };
  }

  private amount(args: readonly Value[], most: number): number {
    const { random } = this;
    const fitting = (value: Value | undefined) =>
      isNumeric(value) && value >= SMALLEST && value <= most ? toEightPlaces(Number(value)) : undefined;
    return random.choose([
      [20, () => fitting(this.values.number("amount"))],
      [3, () => fitting(random.pick(args))],
      [0.1, () => most],
    ]);
  }

  private jump(): Step {
    const { random, past, values } = this;
    const { time } = past;
    const instants = past.instants();
    const near = (instant: number | undefined) =>
      instant !== undefined && instant >= time ? instant - time + random.pick([0, 0, 1, 1, -1]) : undefined;
    const wanted = random.choose([
      [5, () => near(random.pick(instants.filter((instant) => instant > time)))],
      [2, () => near((random.pick(instants) ?? time) + values.duration())],
      [5, () => values.duration()],
    ]);
    // Each tick takes as long as a call, so many are seldom drawn. A search for a goal may go further.
    const longest = (random.weighted(USUAL_TICKS, (ticks) => ticks ** -0.75) as number) / past.contracts.ticksPerSecond;
    return { kind: "jump", seconds: Math.max(1, Math.ceil(Math.min(wanted, longest))) };
  }

  private price(): Step {
    const { random, past } = this;
    const { usd, eur } = past.price;
    const next = random.choose([
      [4, () => usd * random.pick(PRICE_FACTORS)],
      [4, () => Number(this.values.number("price"))],
      [3, () => Number((10 ** (random.fraction() * 8 - 5)).toPrecision(random.pick([1, 3])))],
    ]);
    const wanted: Record<string, number> = { usd: next, eur: random.chance(0.7) ? next * 0.8 : eur };
    return changeInputs({ kind: "price", usd, eur }, ({ place }) => Math.abs(wanted[place] ?? 0));
  }
}

/** A copy of a call makes ids of its own, and later steps still mean those of the first. */
export const withoutIds = <Kind extends Step>(step: Kind): Kind => withIds(step, undefined);
