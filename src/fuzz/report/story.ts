import { BURN_ADDRESS } from "../../protocol/address.js";
import { formatAmount, toUnits } from "../../protocol/amount.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { formatTime } from "../../support/time.js";
import type { FuzzStep } from "../api.js";
import type { Played } from "../play/player.js";
import { plainStep } from "../steps/plain-step.js";
import { type Call, LATEST, type Payment } from "../steps/step.js";
import type { World } from "../world/world.js";

const UNITS = [
  ["d", 86_400],
  ["h", 3600],
  ["m", 60],
  ["s", 1],
] as const;

const PAYEES: Record<string, string> = { [BURN_ADDRESS]: "the burn address", [LATEST]: "its latest address" };

/** As `advanceTime` takes it: "1d 12h". */
export function formatDuration(seconds: number): string {
  let left = seconds;
  const parts = UNITS.flatMap(([name, size]) => {
    const count = Math.floor(left / size);
    left -= count * size;
    return count > 0 ? [`${count}${name}`] : [];
  });
  return parts.join(" ") || "0s";
}

export const formatDecimal = (number: number) => formatAmount(toUnits(number));

/** Tells a sequence, with names for the addresses in it. */
class Teller {
  constructor(
    private readonly world: World,
    private readonly sequence: readonly Played[],
  ) {}

  step({ step, after, refusals }: Played): string {
    switch (step.kind) {
      case "call":
        return `${this.sender(step.from)} calls ${this.call(step)}`;
      case "transfer":
        return `${this.sender(step.from)} sends ${this.funds(step).join(" and ")} to ${this.contract(step)}, without a call`;
      case "bundle": {
        const calls = step.calls.map((call) => this.call(call));
        return `In one transaction, ${this.sender((step.calls[0] as Call).from)} calls ${calls.join(", and ")}`;
      }
      case "race": {
        const calls = step.calls.map(
          (call, at) => `${this.sender(call.from)} calls ${this.call(call)}${refusals[at] ? " (refused)" : ""}`,
        );
        return `At the same time, ${calls.join(", and ")}`;
      }
      case "jump":
        return `Time moves on by ${formatDuration(step.seconds)}, to ${formatTime(after.time)}`;
      case "price":
        return `The oracle prices UCO at ${formatDecimal(step.usd)} USD and ${formatDecimal(step.eur)} EUR`;
      case "custom":
        return `The step ${step.name} runs${step.args.length > 0 ? `, and draws ${step.args.join(", ")}` : ""}`;
    }
  }

  private sender(address: string): string {
    return this.world.nameOf(address) ?? address;
  }

  private contract({ contract, address }: Payment): string {
    return address ? this.value(address) : contract;
  }

  private funds({ uco, tokens }: Payment): string[] {
    return [
      ...(uco > 0 ? [`${formatDecimal(uco)} UCO`] : []),
      ...tokens.map(
        ({ token, tokenId, amount }) =>
          `${formatDecimal(amount)} of ${this.value(token)}${tokenId ? ` #${tokenId}` : ""}`,
      ),
    ];
  }

  private call(call: Call): string {
    const { contract, address, action, args, payee, content } = call;
    const owner = !address && this.world.targets.length > 1 ? `${contract}.` : "";
    const named = `${owner}${action}(${args.map((each) => this.value(each)).join(", ")})`;
    const called = action === null ? this.contract(call) : address ? `${named} of ${this.contract(call)}` : named;
    const sent = this.funds(call).map((funds) => (payee ? `${funds} to ${PAYEES[payee] ?? this.value(payee)}` : funds));
    const extras = [...sent, ...(content === "" ? [] : [`the content ${this.value(content)}`])];
    return `${called}${extras.length > 0 ? ` with ${extras.join(" and ")}` : ""}`;
  }

  private value(value: Value): string {
    if (isList(value)) return `[${value.map((item) => this.value(item)).join(", ")}]`;
    if (value instanceof ValueMap && value.size > 0)
      return `[${value
        .entries()
        .map(([key, field]) => `${this.value(key)}: ${this.value(field)}`)
        .join(", ")}]`;
    if (typeof value === "number" && !Number.isInteger(value)) return formatDecimal(value);
    const name = typeof value === "string" ? this.nameOf(value.toUpperCase()) : undefined;
    if (!name) return inspectValue(value);
    return value === String(value).toUpperCase() ? name : `${name} in lower case`;
  }

  private nameOf(id: string): string | undefined {
    const at = this.sequence.findIndex(({ step }) => step.made?.includes(id));
    if (this.sequence[at]?.after.contracts.targets.some(({ address, isNew }) => isNew && address === id))
      return `the contract from step ${at + 1}`;
    const name = id.length >= 40 ? this.world.nameOf(id) : undefined;
    if (name || at < 0) return name;
    return `the ${this.sequence[at]?.addresses?.includes(id) ? "address of" : "id from"} step ${at + 1}`;
  }
}

export function storyOf(world: World, sequence: readonly Played[]): FuzzStep[] {
  const teller = new Teller(world, sequence);
  return sequence.map((played) => ({ ...plainStep(played.step), text: teller.step(played) }));
}
