import { isNumeric, type Numeric } from "../../language/arithmetic/decimal.js";
import type { List } from "../../protocol/value/value.js";
import type { DevNode } from "../../testing/api/node.js";
import { expected } from "../../testing/inputs/inputs.js";
import type { Draw } from "../api.js";
import { Random } from "../random.js";
import { clamp, toEightPlaces, toNumeric } from "../steps/numbers.js";

export const DRAWN_ACCOUNTS = 3;

function numberBetween(random: Random, least: number, most: number): number {
  const width = most - least;
  return random.choose([
    [1, () => least],
    [1, () => most],
    [3, () => least + random.fraction() * width],
    [3, () => least + Math.floor((width + 1) ** random.fraction())],
  ]);
}

/** Gives the `recorded` values in their order, and new ones after them. `drawn` fills with those that it gave. */
export function recordingDraw(node: DevNode, recorded: List, seed: number): { draw: Draw; drawn: Numeric[] } {
  const random = new Random(seed);
  const drawn: Numeric[] = [];
  const next = (least: number, most: number, round: (number: number) => number, fresh?: () => number) => {
    if (!(Number.isFinite(least) && Number.isFinite(most) && least <= most))
      throw expected("to draw between two numbers, the lesser first", [least, most]);
    const given = recorded[drawn.length];
    const wanted = isNumeric(given) ? Number(given) : (fresh?.() ?? numberBetween(random, least, most));
    const number = clamp(round(wanted), least, most);
    drawn.push(toNumeric(number));
    return number;
  };
  const pick = <Item>(items: readonly Item[]) => {
    if (!Array.isArray(items) || items.length === 0) throw expected("a list with something to pick", items);
    return items[next(0, items.length - 1, Math.round, () => random.below(items.length))] as Item;
  };
  const draw: Draw = {
    integer: (least, most) => next(Math.ceil(least), Math.floor(most), Math.round),
    amount: (least, most) => next(least, most, toEightPlaces),
    pick,
    account: () => pick(node.accounts.slice(0, DRAWN_ACCOUNTS)),
  };
  return { draw, drawn };
}
