import { mock } from "node:test";
import { afterEach, describe, expect, test, vi } from "vitest";
import { after, nextTurn, sleep, soon } from "../../src/support/timers.js";

afterEach(() => {
  vi.useRealTimers();
  mock.timers.reset();
});

describe.each([
  ["real timers", () => {}],
  ["vitest's fake timers", () => vi.useFakeTimers()],
  ["node:test's mock timers", () => mock.timers.enable()],
])("under %s", (_name, fake) => {
  test("timers fire in order, unless they are cancelled", async () => {
    fake();
    const fired = [];
    const last = new Promise((resolve) => after(60, resolve));
    after(10, () => fired.push("early"));
    after(1, () => fired.push("cancelled")).cancel();
    soon(() => fired.push("cancelled")).cancel();
    await Promise.all([last, sleep(1)]);
    expect(fired).toEqual(["early"]);
  });

  test("a loop that takes turns lets others in", async () => {
    fake();
    const heard = vi.fn();
    after(5, heard);
    while (heard.mock.calls.length === 0) await nextTurn();
    expect(heard).toHaveBeenCalledOnce();
  });
});
