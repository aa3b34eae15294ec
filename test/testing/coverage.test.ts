import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { action, START, scratchFolder, source } from "../support/engine.js";
import { localNode, WAYS } from "./nodes.js";

const answering = (value) => source("export fun answer() do", `  ${value}`, "end");
const upgradable = (...more) =>
  source("condition inherit do\n true\nend", action("upgrade(code)", "Contract.set_code(code)"), ...more);

function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return { folder, path: (name) => join(folder, name) };
}

const linesRun = ({ sources }) => sources.map(({ file, summary }) => [basename(file), summary.lines.covered]);

describe.each(WAYS)("through %s", (_, makeNode) => {
  test.each([
    ["code", answering(1), undefined],
    ["template", answering("@VALUE"), { VALUE: 1 }],
  ])("two files with the same %s are counted apart", async (_, text, define) => {
    const node = await makeNode({ coverage: true });
    const { path } = folderWith({ "called.exs": text, "idle.exs": text });
    const called = await node.accounts[0].deploy(path("called.exs"), { define });
    const idle = await node.accounts[0].deploy(path("idle.exs"), { define });
    await called.read("answer");
    expect(linesRun(await node.coverage())).toEqual([
      ["called.exs", 2],
      ["idle.exs", 0],
    ]);
    expect(linesRun(await node.coverage({ contract: idle }))).toEqual([["idle.exs", 0]]);
    expect((await node.contracts()).items.map(({ file }) => basename(file))).toEqual(["idle.exs", "called.exs"]);
  });

  test("what is included and was never deployed counts as not covered", async () => {
    const node = await makeNode({ coverage: true });
    const { folder, path } = folderWith({
      "called.exs": answering(1),
      "copy.exs": answering(1),
      "mix.exs": "defmodule App.MixProject do\nend\n",
      "template.exs": answering("if @OPEN do\n 1\n end"),
      "unparsed.exs": source("# A comment", "fun @NAME() do", "end"),
    });
    await (await node.accounts[0].deploy(path("called.exs"))).read("answer");
    const { table } = await node.coverage({ include: [folder, path("copy.exs")] });
    expect(table.replaceAll(`${folder}/`, "").replace(/ +/g, " ").trim().split("\n").slice(1)).toEqual([
      "called.exs 100% (2/2) - 100% (1/1)",
      "copy.exs 0% (0/2) - 0% (0/1) 2-3",
      "template.exs 0% (0/3) 0% (0/2) 0% (0/1) 2-4",
      "unparsed.exs 0% (0/3) - - 1-4",
      "All 20% (2/10) 0% (0/2) 33% (1/3)",
    ]);
    expect(linesRun(await node.coverage())).toEqual([["called.exs", 2]]);
  });
});

test("including scripts does not hide that coverage is off", async () => {
  const { folder } = folderWith({ "idle.exs": answering(1) });
  await expect((await localNode()).coverage({ include: folder })).rejects.toThrow("Coverage is off");
});

test("an upgrade's code is named after the file that it replaced, until its own is known", async () => {
  const node = await localNode({ coverage: true });
  const [alice] = node.accounts;
  const [second, third] = ["two", "three"].map((name) => upgradable(`export fun ${name}() do\n 1\nend`));
  const { folder, path } = folderWith({ "first.exs": upgradable(), "second.exs": second });
  const contract = await alice.deploy(path("first.exs"), { uco: 10 });
  for (const code of [second.trim(), third]) await alice.call(contract, "upgrade", [code]);
  const names = async (options) => {
    const { table, lcov } = await node.coverage(options);
    return [table.match(/\w+\.exs( \(upgraded\))?/g), lcov.match(/\w+\.exs/g)];
  };
  expect(await names()).toEqual([["first.exs", "first.exs (upgraded)", "first.exs (upgraded)"], ["first.exs"]]);
  expect(await names({ include: folder })).toEqual([
    ["first.exs", "second.exs", "first.exs (upgraded)"],
    ["first.exs", "second.exs"],
  ]);
});

test("lcov names a function the same, whatever values a node filled in", async () => {
  const timer = (trigger, at) => `actions triggered_by: ${trigger}, at: ${at} do\n State.set("a", 1)\nend`;
  async function namesOn(day) {
    const node = await localNode({ coverage: true });
    const end = START + day * 86_400;
    const template = source(timer("datetime", "@END"), timer("interval", '"0 0 @DAY * *"'));
    await node.accounts[0].deploy(template, { file: "template.exs", define: { END: end, DAY: day } });
    await node.accounts[0].deploy(source(timer("datetime", end), timer("datetime", end + 60)), { file: "made.exs" });
    return (await node.coverage()).lcov.match(/^FN:.*/gm);
  }
  const names = await namesOn(1);
  expect(names).toEqual([
    "FN:2,actions datetime @END",
    'FN:5,actions interval "0 0 @DAY * *"',
    "FN:2,actions datetime",
    "FN:5,actions datetime #2",
  ]);
  expect(await namesOn(2)).toEqual(names);
});
