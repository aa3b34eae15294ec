import { describe, expect, test } from "vitest";
import { checkSource } from "../../src/control/compiler/check-source.js";
import { withSpans } from "../../src/editor/lsp/messages.js";
import { quickFixes } from "../../src/language/assist/quick-fixes.js";
import { renameAt } from "../../src/language/assist/references.js";
import { ScriptDocument } from "../../src/language/assist/script-document.js";
import { plainText, snippetsAt } from "../../src/language/assist/snippets.js";
import { action, source } from "../support/engine.js";

const inAction = (...lines) => source(action("go(amount)", ...lines), "fun fee() do\n  1\nend");
const faultsIn = (text) => withSpans(text, checkSource(text).diagnostics);
const edited = (text, edits) =>
  edits.toReversed().reduce((all, edit) => all.slice(0, edit.start) + edit.text + all.slice(edit.end), text);

describe("a quick fix leaves a contract without a fault", () => {
  function expectMended(broken, mended) {
    const [fault] = faultsIn(broken);
    const fixes = quickFixes(new ScriptDocument(broken, fault.start), fault);
    expect(fixes.map((fix) => edited(broken, [fix]))).toContain(mended);
    expect(faultsIn(mended)).toEqual([]);
  }

  test.each([
    ["log(amuont)", "log(amount)"],
    ["log(Lst.size([]))", "log(List.size([]))"],
    ["log(List.sise([]))", "log(List.size([]))"],
    ['log(Math.size("a"))', 'log(String.size("a"))'],
    ["log(trunc(amount))", "log(Math.trunc(amount))"],
    ["log(length([]))", "log(List.size([]))"],
    ["log(fe())", "log(fee())"],
    ["log(fee)", "log(fee())"],
    ["log(null)", "log(nil)"],
    ["log(previous.address)", "log(contract.address)"],
    ["log(transaction.adress)", "log(transaction.address)"],
    ['Contract.set_type("transfr")', 'Contract.set_type("transfer")'],
    ["log(transaction.uco_movements)", "log(transaction.uco_transfers)"],
    [
      "log(Chain.get_genesis_address(transaction.address))",
      "log(Chain.get_genesis_address(Chain.get_previous_address(transaction)))",
    ],
    ["List.append(amount, 1)\n  log(amount)", "amount = List.append(amount, 1)\n  log(amount)"],
    ["if amount do\n    big = 1\n  end\n  log(big)", "big = nil\n  if amount do\n    big = 1\n  end\n  log(big)"],
    ['log(String.to_int("1"))', 'log(String.to_number("1"))'],
    ["log(Http.fetch(amount))", 'log(Http.request(amount, "GET", Map.new(), "", false))'],
    ['log(Http.fetch_many([amount, "b"]))', 'log(Http.request_many([[url: amount], [url: "b"]], false))'],
    ["amount += fee()", "amount = amount + fee()"],
    ["log(amount % 2)", "log(Math.rem(amount, 2))"],
  ])("%j", (broken, mended) => expectMended(inAction(broken), inAction(mended)));

  const BODY = 'do\n  Contract.set_content("a")\nend';
  const [GO, ORACLE] = ["transaction, on: go(a)", "oracle"].map((on) => `actions triggered_by: ${on} ${BODY}`);
  const TIMER = `actions triggered_by: interval, at: "0 * * * *" ${BODY}`;

  test.each([
    [GO, `condition triggered_by: transaction, on: go(a), as: []\n\n${GO}`],
    [TIMER.replace("interval", "intervl"), TIMER],
    [TIMER.replace("actions", "action"), TIMER],
    [`actions triggered_by: datetime, at: 61 ${BODY}`, `actions triggered_by: datetime, at: 60 ${BODY}`],
    [`condition triggered_by: orcle, as: []\n${TIMER}`, `condition triggered_by: oracle, as: []\n${TIMER}`],
    [`condition inherit: [contnt: true]\n${TIMER}`, `condition inherit: [content: true]\n${TIMER}`],
    [`condition inherit: []\n${TIMER}`, `condition inherit: [content: true]\n${TIMER}`],
    [`condition inherit: [type: true]\n${TIMER}`, `condition inherit: [content: true, type: true]\n${TIMER}`],
    [
      `condition triggered_by: oracle do\n  1 > 0\nend\n${ORACLE}`,
      `condition triggered_by: oracle, as: [content: (\n  1 > 0\n)]\n${ORACLE}`,
    ],
    ["export fun one do\n  1\nend", "export fun one() do\n  1\nend"],
  ])("%j", (broken, mended) => expectMended(source(broken), source(mended)));

  test.each(["amount *= 1 + 2", "log(3 * amount % 2)", "log(nothing_alike)"])("and %j has none", (line) => {
    const text = inAction(line);
    expect(quickFixes(new ScriptDocument(text), faultsIn(text)[0])).toEqual([]);
  });
});

describe("rename", () => {
  /** `‸` marks the cursor, and each `«name»` a place that must change. */
  function renamed(marked, name) {
    const offset = marked.replace(/[«»]/g, "").indexOf("‸");
    const text = marked.replace(/[«»‸]/g, "");
    const spans = renameAt(new ScriptDocument(text), offset, name);
    return edited(
      text,
      spans.map((span) => ({ ...span, text: name })),
    );
  }

  test.each([
    inAction("«n» = 1", "if «‸n» do", "«n» = [n: «n»]", 'log("n #{«n».n}")', "end"),
    inAction("if 1 do", "«n» = 1", "log(«n‸»)", "else", "n = 2", "end"),
    inAction("for «item» in 1..amount do", "log(1..«it‸em»)", "end"),
    source("fun f(«a») do\n «‸a»\nend\nfun g(a) do\n a\nend"),
    source(action("fee(fee)", "log(«f‸ee»())"), "fun «fee»() do\n 1\nend"),
    source(action("«g‸o»(a)", "go()"), action("go()", "1"), "fun go() do\n 1\nend").replace(/‸(?=.*‸)/s, ""),
    inAction('State.set("«c‸ount»", State.get("«count»", "count"))', 'State.delete("«count»")'),
    "export fun «f‸ee»() do\n  1\nend\nfun paid() do\n  «fee»() + elsewhere()\nend",
    inAction("log(@«F‸EE» + @FEES)", 'log("at @«FEE»") # @FEE'),
  ])("changes the places marked in %j", (marked) => {
    const name = marked.includes("@«") ? "COST" : "other";
    expect(renamed(marked, name)).toBe(marked.replace(/«.*?»/g, name));
  });

  test.each([
    [inAction("‸n = amount"), "amount", "amount is in use already"],
    [inAction("‸n = 1"), "Total", "no capital or digit first"],
    [inAction("‸n = 1"), "contract", "a word of the language"],
    [inAction("‸n = 1", "log(n"), "m", "does not parse"],
    [inAction("log(‸transaction)"), "call", "this is no variable"],
    [source("@SHARED", action("go()", "log(‸caller())")), "sender", "caller is not declared in this file"],
    [inAction("log(List.‸size([]))"), "count", "this is no variable"],
    [inAction('State.set("‸a", State.get("b"))'), "b", "b is in use already"],
    [inAction('State.set("‸a", 1)'), "#{b}", "no quote"],
    [source(action("go(a)", "f(‸a)"), "fun f(b) do\n a\nend"), "c", "the function f reads the action's arguments"],
  ])("of %j to %s is refused", (marked, name, reason) => expect(() => renamed(marked, name)).toThrow(reason));
});

test("each snippet is a valid contract under --strict, and none is offered inside a declaration", () => {
  const at = (text) => snippetsAt(new ScriptDocument(text), text.length);
  const contracts = [...at("").map(plainText), ...at(source()).map((snippet) => source(plainText(snippet)))];
  expect(contracts.join().match(/triggered_by: \w+/g)).toEqual(
    expect.arrayContaining(["transaction", "interval", "datetime", "oracle"].map((name) => `triggered_by: ${name}`)),
  );
  for (const contract of contracts) expect(checkSource(contract, { strict: true }).diagnostics).toEqual([]);
  const inside = inAction("1\n\n2");
  expect(snippetsAt(new ScriptDocument(inside), inside.indexOf("\n\n2") + 1)).toEqual([]);
});
