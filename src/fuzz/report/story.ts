import { BURN_ADDRESS } from "../../protocol/address.js";
import { formatAmount, toUnits } from "../../protocol/amount.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { formatTime } from "../../support/time.js";
import { fromContractValue } from "../../testing/outputs/outputs.js";
import type { FuzzCall, FuzzStep } from "../api.js";
import type { Played } from "../play/player.js";
import { type Call, callsOf } from "../steps/step.js";
import type { World } from "../world/world.js";

const UNITS = [
  ["d", 86_400],
  ["h", 3600],
  ["m", 60],
  ["s", 1],
] as const;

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

  step({ step, after, refusals }: Played): FuzzStep {
    switch (step.kind) {
      case "call":
        return { kind: "call", text: this.call(step), ...plainCall(step) };
      case "race": {
        const calls = step.calls.map((call, at) => `${this.call(call)}${refusals[at] ? " (refused)" : ""}`);
        return { kind: "race", text: `At the same time, ${calls.join(", and ")}`, calls: callsOf(step).map(plainCall) };
      }
      case "jump": {
        const text = `Time moves on by ${formatDuration(step.seconds)}, to ${formatTime(after.time)}`;
        return { kind: "jump", text, seconds: step.seconds };
      }
      case "price": {
        const text = `The oracle prices UCO at ${formatDecimal(step.usd)} USD and ${formatDecimal(step.eur)} EUR`;
        return { kind: "price", text, usd: step.usd, eur: step.eur };
      }
      case "custom": {
        const text = `The step ${step.name} runs${step.args.length > 0 ? `, and draws ${step.args.join(", ")}` : ""}`;
        return { kind: "custom", text, name: step.name, args: step.args.map(fromContractValue) };
      }
    }
  }

  private call({ from, contract, action, args, uco, tokens, payee, content }: Call): string {
    const owner = this.world.targets.length > 1 ? `${contract}.` : "";
    const called = action === null ? contract : `${owner}${action}(${args.map((each) => this.value(each)).join(", ")})`;
    const sent = [
      ...(uco > 0 ? [`${formatDecimal(uco)} UCO`] : []),
      ...tokens.map(
        ({ token, tokenId, amount }) =>
          `${formatDecimal(amount)} of ${this.value(token)}${tokenId ? ` #${tokenId}` : ""}`,
      ),
    ].map((funds) =>
      payee ? `${funds} to ${payee === BURN_ADDRESS ? "the burn address" : this.value(payee)}` : funds,
    );
    const extras = [...sent, ...(content === "" ? [] : [`the content ${this.value(content)}`])];
    return `${this.world.nameOf(from) ?? from} calls ${called}${extras.length > 0 ? ` with ${extras.join(" and ")}` : ""}`;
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
    const name = id.length >= 40 ? this.world.nameOf(id) : undefined;
    const at = this.sequence.findIndex(({ step }) => step.made?.includes(id));
    if (name || at < 0) return name;
    return `the ${this.sequence[at]?.addresses?.includes(id) ? "address of" : "id from"} step ${at + 1}`;
  }
}

function plainCall({ from, contract, action, args, uco, tokens, payee, content }: Call): FuzzCall {
  const values = { args: args.map(fromContractValue), content: fromContractValue(content) };
  return { from, contract, action, uco, tokens: [...tokens], ...(payee && { payee }), ...values };
}

export function storyOf(world: World, sequence: readonly Played[]): FuzzStep[] {
  const teller = new Teller(world, sequence);
  return sequence.map((played) => teller.step(played));
}
