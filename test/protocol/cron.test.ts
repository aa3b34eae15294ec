import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { compileContract } from "../../src/language/compile-contract.js";
import { parseCron } from "../../src/protocol/cron/cron.js";
import { MalformedCron } from "../../src/protocol/cron/cron-fields.js";
import { cronWarning } from "../../src/protocol/cron/cron-warning.js";

const START = Date.parse("2030-01-01T00:00:30Z") / 1000;

function ticksOf(cron) {
  try {
    const schedule = parseCron(cron);
    const ticks = [];
    for (let at = schedule.next(START); at !== undefined && ticks.length < 6; at = schedule.next(at)) {
      ticks.push(new Date(at * 1000).toISOString().replace(/(:00)?\.000Z$/, ""));
    }
    return ticks.join(" ") || "never";
  } catch (error) {
    if (error instanceof MalformedCron) return "never";
    throw error;
  }
}

describe.each(["crons.tsv", "rare-crons.tsv"])("%s", (file) => {
  const rows = readFileSync(new URL(`fixtures/${file}`, import.meta.url), "utf8")
    .split("\n")
    .filter((line) => line.startsWith('"'))
    .map((line) => line.split("\t"))
    .map(([cron, ticks]) => [JSON.parse(cron), ticks]);

  test("each cron ticks when the real node's does", () => {
    expect(rows.length).toBeGreaterThan(100);
    expect(rows.map(([cron]) => [cron, ticksOf(cron)])).toEqual(rows);
  });

  test("those warn that never tick or count seconds, and no other", () => {
    const doubtful = rows.filter(([cron, ticks]) => ticks === "never" || /^(\S* ){5}|^@secondly/.test(cron));
    expect(rows.filter(([cron]) => cronWarning(cron))).toEqual(doubtful);
  });
});

test("a schedule answers for instants in any order", () => {
  const mondays = parseCron("0 8,20 * * MON");
  const next = (after) => new Date(mondays.next(Date.parse(after) / 1000) * 1000).toISOString();
  expect(next("2030-01-07T08:00:00Z")).toBe("2030-01-07T20:00:00.000Z");
  expect(next("2030-01-07T20:00:00Z")).toBe("2030-01-14T08:00:00.000Z");
  expect(next("2030-01-01T00:00:00Z")).toBe("2030-01-07T08:00:00.000Z");
});

test.each([
  ["0 12 * * * *", /reads it as minute 0, hour 12, day of month \*, month \*, day of week \*, year \*$/],
  ["0 0 12 * * * *", /cannot read seven fields/],
  ["0 30 * * * *", /never fires it: "30" is not a value of the hour/],
  ["0 0 1 1 * 2031", /starts with the second, and so never fires .* year 2031$/],
  ["0 0 * * 0L", /never fires: the real node crashes on it/],
  ["0 0 31 4 *", /no date matches/],
])("the warning of %s says what becomes of it", (cron, message) => {
  expect(cronWarning(cron).message).toMatch(message);
});

test.each([
  ["0/15 * * * *", "0-59/15 * * * *"],
  ["0 0 ? * MON", "0 0 * * MON"],
  ["0  0 * * * ", "0 0 * * *"],
  ["0 0 * * 0L", "0 0 * * 7L"],
])("%s is respelt %s", (cron, portable) => {
  expect(cronWarning(cron).hint).toBe(`Write "${portable}".`);
});

test("version 0 takes another dialect's cron with a warning, and refuses it when strict", () => {
  const source = 'actions triggered_by: interval, at: "0/15 * * * *" do\n  set_content("x")\nend';
  expect(compileContract(source).warnings).toMatchObject([{ code: "not-portable" }]);
  expect(() => compileContract(source, { strict: true })).toThrow(/is not a valid interval/);
});
