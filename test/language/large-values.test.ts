import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { LOOPS } from "../../bench/loop-workloads.js";
import { UNMETERED } from "../../src/language/arithmetic/budget.js";
import { growList, itemAt, joinTwo, plainList, replaceItem } from "../../src/language/library/grow-list.js";
import { changeMap } from "../../src/language/library/grow-map.js";
import { ValueMap } from "../../src/protocol/value/value.js";
import { run } from "./library/evaluate.js";

const SEED = 20_300_101;
const numbers = (length, from = 0) => Array.from({ length }, (_, position) => from + position);

describe("values that note their changes", () => {
  test("a list, and each earlier version of it, holds what an array would", () => {
    const steps = fc.array(fc.tuple(fc.nat(6), fc.integer({ min: -40, max: 40 })), { maxLength: 120, size: "max" });
    const property = fc.property(fc.integer({ min: 120, max: 180 }), steps, (length, changes) => {
      const versions = [[numbers(length), numbers(length)]];
      for (const [turn, [kind, offset]] of changes.entries()) {
        const [list, model] = versions.at(-1);
        const position = (offset + 2 * model.length) % model.length;
        const more = numbers(Math.abs(offset) % 5, 1000 * turn);
        expect(itemAt(UNMETERED, list, position)).toBe(model[position]);
        const change = [
          () => [growList(UNMETERED, list, "front", -turn), [-turn, ...model]],
          () => [growList(UNMETERED, list, "back", -turn), [...model, -turn]],
          () => [joinTwo(UNMETERED, more, list), [...more, ...model]],
          () => [joinTwo(UNMETERED, list, more), [...model, ...more]],
          () => [replaceItem(UNMETERED, list, position, [-turn]), model.with(position, -turn)],
        ][kind];
        versions.push(change?.() ?? [replaceItem(UNMETERED, list, position, []), model.toSpliced(position, 1)]);
      }
      expect(versions.map(([list]) => plainList(list).join())).toEqual(versions.map(([, model]) => model.join()));
    });
    fc.assert(property, { seed: SEED, numRuns: 60 });
  });

  test("a map holds what a copied one would", () => {
    const start = new ValueMap(numbers(2060), numbers(2060));
    const steps = fc.array(fc.tuple(fc.integer({ min: 2000, max: 2100 }), fc.boolean()), {
      maxLength: 200,
      size: "max",
    });
    const property = fc.property(steps, (changes) => {
      let [map, model] = [start, start];
      for (const [turn, [key, isSet]] of changes.entries()) {
        expect([map.get(key), map.size]).toEqual([model.get(key), model.size]);
        map = changeMap(UNMETERED, map, key, isSet ? turn : undefined);
        model = isSet ? model.set(key, turn) : model.delete(key);
      }
      expect(`${map.keys} ${map.values}`).toBe(`${model.keys} ${model.values}`);
    });
    fc.assert(property, { seed: SEED, numRuns: 40 });
  });
});

test.each(Object.entries(LOOPS))("%s: four times the turns take under five times the steps", (_, body) => {
  const stepsOf = (input) => run(`n = input\n${body}\n1`, { input }).steps;
  expect(stepsOf(32_000n) / stepsOf(8_000n)).toBeLessThan(5);
});

test("List.at reads a range of any size", () => {
  const body = "r = 1000000000..1\nlast = 0 - 1\n[List.at(r, 1), List.at(r, last), List.at(r, 1000000000)]";
  expect(run(body).value).toEqual([999_999_999n, 1n, null]);
});
