import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { quote } from "../../src/language/interface/quote-name.js";
import { renderInterface } from "../../src/language/interface/render-interface.js";
import { renderTypes } from "../../src/language/interface/render-types.js";
import { action, describeSource, exported, POLL, script } from "./sources.js";

const HOSTILE = 'a"; }\n*/ \u001b[2J\u2028\u202e';
const KEYWORDS = `abstract accessor any arguments as asserts async await bigint break case catch class const constructor
  continue debugger declare default delete do else enum eval export extends false finally for from function get if
  implements import in infer instanceof interface is keyof let module namespace never new null of out package private
  protected public readonly require return satisfies set static super switch this throw true try type typeof undefined
  unique unknown using var void while with yield`.split(/\s+/);
const names = [HOSTILE, "__proto__", "ok?", "ok!", "class?", "9", "", "é", ...KEYWORDS];
const typedNames = names.map((name) => ({ name, type: { list: { optional: { list: "integer" } } } }));
const ODD = {
  kind: "wasm",
  actions: names.map((name) => ({ name, arguments: typedNames })),
  triggers: [{ kind: "interval", cron: HOSTILE }],
  functions: names.map((name) => ({ name, arguments: [], returns: { record: typedNames } })),
  state: typedNames,
};

test("the readable interface is rendered from the JSON alone", () => {
  expect(renderInterface(JSON.parse(JSON.stringify(describeSource(POLL))), "Poll")).toBe(`contract Poll do
  state checked: integer
  state votes: map(integer)
  state weight: number

  action vote(choice: string)
  action vote(choice: string, weight: number)

  trigger interval "0 * * * *"

  function tally(): map(integer)
  function share(part: number, whole: number): number
end
`);
});

test("the TypeScript has tuples, a union for several arities, and optional state", () => {
  expect(renderTypes(describeSource(POLL), "Poll")).toBe(`export interface Poll {
  actions: {
    vote: [choice: string] | [choice: string, weight: number | bigint];
  };
  functions: {
    tally: { args: []; returns: Record<string, number> };
    share: { args: [part: number | bigint, whole: number | bigint]; returns: number };
  };
  state: {
    checked?: number;
    votes?: Record<string, number>;
    weight?: number;
  };
}
`);
});

test("names from a contract cannot add lines or steer a terminal", () => {
  const tame = JSON.parse(JSON.stringify(ODD).replaceAll(JSON.stringify(HOSTILE), '"a"'));
  for (const render of [renderInterface, renderTypes]) {
    const lines = render(ODD, HOSTILE).split("\n");
    expect(lines).toHaveLength(render(tame, "a").split("\n").length);
    expect(lines.join("")).not.toMatch(/[\p{C}\p{Zl}]/u);
  }
});

test("the TypeScript compiles, and rejects wrong calls", () => {
  const shop = script(action("order(items)", "for item in items do\nitem.count * 2\nend"), exported("echo(x)", "x"));
  const uses = [
    ["ok", 'poll.call("vote", ["yes"])'],
    ["ok", 'poll.call("vote", ["yes", 2n])'],
    ["ok", 'poll.read("tally", []).yes?.toFixed()'],
    ["ok", 'shop.call("order", [[{ count: 1, gift: true }]])'],
    ["ok", 'shop.read("echo", [null])'],
    ["ok", `odd.read(${quote(HOSTILE)}, []).__proto__[0]?.[0]?.toFixed()`],
    ["wrong", 'poll.call("vote", [1])'],
    ["wrong", 'poll.call("vote", [])'],
    ["wrong", 'poll.call("voet", ["yes"])'],
    ["wrong", 'poll.read("share", [1, 2]).length'],
    ["wrong", "poll.state.weight.toFixed()"],
    ["wrong", 'shop.call("order", [[{ count: "1" }]])'],
    ["wrong", 'empty.call("any", [])'],
  ];
  const prelude = `${renderTypes(describeSource(POLL), "poll")}${renderTypes(describeSource(shop), "1 shop")}
    ${renderTypes(ODD, "Record")}${renderTypes({ ...ODD, actions: [], functions: [], state: [] }, "")}
    type Field<T, K> = T[K & keyof T];
    interface Handle<T extends { actions: object; functions: object; state: object }> {
      call<K extends keyof T["actions"]>(name: K, args: T["actions"][K]): void;
      read<K extends keyof T["functions"]>(name: K, args: Field<T["functions"][K], "args">): Field<T["functions"][K], "returns">;
      state: T["state"];
    }
    declare const poll: Handle<Poll>, shop: Handle<Contract1Shop>, odd: Handle<ContractRecord>, empty: Handle<Contract>;`;
  const folder = mkdtempSync(join(tmpdir(), "devnode-types-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "uses.ts"), [prelude, ...uses.map(([, use]) => `${use};`)].join("\n"));
  const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
  const flags = ["--strict", "--noEmit", "--target", "es2022", "--lib", "es2022", "--pretty", "false"];
  const { stdout } = spawnSync(process.execPath, [tsc, ...flags, "uses.ts"], { cwd: folder, encoding: "utf8" });
  const firstUse = prelude.split("\n").length + 1;
  const rejected = Array.from(
    stdout.matchAll(/^uses\.ts\((\d+).*/gm),
    ([error, line]) => uses[line - firstUse] ?? error,
  );
  expect(rejected).toEqual(uses.filter(([verdict]) => verdict === "wrong"));
}, 60_000);
