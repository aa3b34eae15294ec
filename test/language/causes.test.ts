import { describe, expect, test } from "vitest";
import { compileContract } from "../../src/language/compile-contract.js";
import { callOf, GENESIS, inAction, settingFor, thrownBy, transactionWith } from "./setting.js";

const HEADER = "triggered_by: transaction, on: main(size, colour)";
const payment = { ...callOf("main", [1n, "blue"]) };
payment.transaction = transactionWith({ ucoTransfers: [{ to: GENESIS, amount: 500_000_000n }] }, "transfer");

/** The body starts on line 3. */
function refusal(body, functions = "") {
  const code = `@version 1\ncondition ${HEADER} do\n${body}\nend\nactions ${HEADER} do\nend\n${functions}`;
  return thrownBy(() => compileContract(code).checkCondition(payment, settingFor(code).execution));
}

/** The body starts on line 4. */
function failure(body, functions = "") {
  const code = inAction(body, "size, colour") + functions;
  return thrownBy(() => compileContract(code).runAction(payment, settingFor(code).execution));
}

describe("a condition that ends in a flag", () => {
  test.each([
    [
      'size_fits? = size < 10\ncolour_fits? = colour == "red"\nvalid? = size_fits? && colour_fits?\nvalid?',
      'valid? is false. Cause: colour_fits? is false, because colour == "red" on line 4 is false, where colour is "blue"',
    ],
    [
      "valid? = false\nif size > 0 do\nif size > 5 do\nvalid? = true\nend\nend\nvalid?",
      "valid? is false. Cause: line 6 did not run, since size > 5 on line 5 is false, where size is 1",
    ],
    [
      "valid? = true\nif size < 5 do\nvalid? = false\nend\nif size > 9 do\nvalid? = false\nend\nvalid?",
      "valid? is false. Cause: line 5 set it so, since size < 5 on line 4 is true, where size is 1",
    ],
    [
      "ok? = true\nfor i in 1..5000 do\nok? = ok? && i != 7\nend\nok?",
      "ok? is false. Cause: i != 7 on line 5 is false, where i is 7",
    ],
    [
      'ok? = size > 3 || colour == "red"\nok?',
      'ok? is false. Cause: size > 3 on line 3 is false, where size is 1, and colour == "red" on line 3 is false, where colour is "blue"',
    ],
    [
      "small? = size < 3\n!small?",
      "!small? is false, where small? is true. Cause: size < 3 on line 3 is true, where size is 1",
    ],
    ["large?(size)", "large?(size) is false. Cause: n > 3 on line 8 is false, where n is 1"],
    ["size > 3", "size > 3 is false, where size is 1"],
  ])("%j", (body, reason) => {
    expect(refusal(body, "fun large?(n) do\nn > 3\nend").message).toBe(`The condition of main/2 failed: ${reason}`);
  });
});

describe("a nil", () => {
  test.each([
    ['n = State.get("count")\nn + 1', 'n is nil because State.get("count") on line 4 found no "count" in the state'],
    [
      "m = [total: 1]\nn = m.totl\nn * 2",
      'n is nil because m.totl on line 5 found no key "totl"',
      'Did you mean "total"?',
    ],
    [
      'm = ["1": 1]\nm[size] + 1',
      "m[size] on line 5 found no key 1",
      'There is the key "1". A key must match in type and in case.',
    ],
    ["List.at([1], 3) + 1", "List.at([1], 3) on line 4 gave nil for the index 3 of a list of 1"],
    ["n = String.to_number(colour)\n1..n", 'n is nil because String.to_number(colour) on line 4 gave nil for "blue"'],
    ["if true do\nn = 1\nend\nn + 1", "n was first assigned inside a block, on line 5, and ended with it"],
    ["for i in items do\ni\nend", "nothing has been assigned to items"],
    ['m = State.get("m")\nn = m.a\nn + 1', 'n is nil because State.get("m") on line 4 found no "m" in the state'],
    ['twice(State.get("n"))', 'x is nil because State.get("n") on line 4 found no "n" in the state'],
    [
      "Contract.add_uco_transfer(to: contract.address, amount: transaction.amount)",
      'transaction.amount on line 4 found no key "amount"',
    ],
  ])("%j", (body, reason, hint) => {
    const { message, wireMessage, details } = failure(body, "fun twice(x) do\nx * 2\nend");
    expect(message.slice(-reason.length - 2)).toBe(`. ${reason}`);
    expect(wireMessage).not.toContain(reason);
    if (hint) expect(details.hint).toBe(hint);
  });

  test.each([
    () => failure("paid = Map.get(transaction.uco_transfers, contract.address)\npaid * 2"),
    () => failure("sent = transaction.token_transfers\nList.size(sent[contract.address])"),
    () => failure('if transaction.uco_transfers[contract.address] == nil do\nthrow code: 1, message: "Pay"\nend'),
    () => refusal("Map.get(transaction.uco_transfers, contract.address) == 5"),
    () => refusal("paid = Map.get(transaction.uco_transfers, contract.address, 0)\npaid > 0"),
  ])("from a payment looked up under contract.address names the genesis address (%#)", (fail) => {
    expect(fail().details.hint).toContain("The map's key is this contract's genesis address");
  });
});

describe("the run that finds a cause", () => {
  const code = inAction('log(1)\nreply = Http.request("https://example.com")\nreply.code + 1');
  const run = (skipsCauses) => {
    const { execution, logs } = settingFor(code);
    let requests = 0;
    execution.host.http = () => [{ status: 200, body: String(++requests) }];
    execution.observer.skipsCauses = skipsCauses;
    const { message } = thrownBy(() => compileContract(code).runAction(callOf(), execution));
    return { message, seen: { requests, logs: logs.length, meter: execution.meter } };
  };

  test("repeats no request or log, and costs no steps", () => {
    expect(run(false).message).toContain('found no key "code"');
    expect(run(true).message).not.toContain("found no key");
    expect(run(false).seen).toEqual(run(true).seen);
  });
});
