import { describe, expect, it } from "vitest";
import { compileContract } from "../../../src/language/compile-contract.js";
import { callOf, NO_FUNDS, settingFor, thrownBy, transactionWith } from "../setting.js";

const CALL = callOf(null, null);
const inAction = (body) => `condition transaction: []\nactions triggered_by: transaction do\n${body}\nend\n`;

function act(body, overrides) {
  const code = inAction(body);
  return compileContract(code).runAction(CALL, settingFor(code, overrides).execution).next;
}

function passes(check) {
  try {
    check();
    return true;
  } catch (error) {
    if (error.kind === "condition_rejected") return false;
    throw error;
  }
}

describe("a version 0 action", () => {
  it.each([
    ["a = 1\na = 2\nset_content(a)", "1"],
    ['set_content("x")\nn = 1', "x"],
    ['kept = if true do\nset_content("inner")\nend\nset_content("outer")\nkept', "inner"],
    ["set_content(face)", "FACE"],
    ["set_content(123456789123456789 * 987654321987654321)", "121932631356500531347203169112635269"],
    ['set_content(size("abc" |> hash("sha512")))', "64"],
    ['set_content("hello" |> size)', "5"],
    ['set_content(%{"k" => 2}["k"] - -1)', "3"],
  ])("%s", (body, content) => expect(act(body).data.content).toBe(content));

  it.each([
    ["if true do\nn = 1\nend\nset_content(n)", "but it is nil"],
    ["set_content(1 / 0)", "Division by zero"],
    ["set_content(1 and true)", "The left side of and must be true or false"],
    ['set_content("a", "b")', "set_content cannot take 2 arguments"],
    ["add_uco_transfer to: contract.address, amount: 10 / 2", "must be an integer, but it is 5.0"],
    ["if false do\nnext.content\nend", "There is no next here"],
  ])("%s raises", (body, message) => expect(thrownBy(() => act(body)).message).toContain(message));

  it("places a runtime error", () => {
    const { details, wireMessage } = thrownBy(() => act('n = 1\nset_content(n + "a")'));
    expect(details.frames).toMatchObject([{ name: "actions transaction", location: { line: 4, column: 13 } }]);
    expect(wireMessage).toMatch(/ - L4$/);
  });

  it("carries over the ownerships, except the seed's", () => {
    const ownership = (publicKey) => ({ secret: "AB", authorizedKeys: [{ publicKey, encryptedSecretKey: "CD" }] });
    const ownerships = [ownership(settingFor("").execution.host.storageNoncePublicKey), ownership("0001")];
    const next = act('set_content("x")', { contract: transactionWith({ ownerships }) });
    expect(next.data.ownerships).toEqual([ownership("0001")]);
  });

  it.each([
    "set_content(nil)",
    "set_content(1 != 2)",
    'n = 1\nset_content("#{n}")',
    'set_content(hash("a", "keccak256"))',
    "set_content(size())",
    "set_content(in?(1, [1]))",
    "set_content(n = 1)",
    'add_uco_transfer to: "00", amount: 1, memo: "x"',
  ])("%s is refused", (body) => {
    expect(thrownBy(() => compileContract(inAction(body))).diagnostics[0].location.line).toBeGreaterThan(2);
  });

  it.each([
    ["a = 1\na = 2", ["second-assignment"]],
    ['if true do\nset_content("x")\nend\nset_type data', ["lost-write"]],
    ["set_content(totl)", ["unassigned-variable"]],
    ["n = 1\nif n > 0 do\nset_type transfer\nend", []],
  ])("%s warns of %s", (body, codes) => {
    expect(compileContract(inAction(body)).warnings.map(({ code }) => code)).toEqual(codes);
  });

  it("counts lines and branches", () => {
    const code = inAction('if true do\nset_content("a")\nelse\nset_content("b")\nend');
    const contract = compileContract(code, { coverage: true });
    contract.runAction(CALL, settingFor(code).execution);
    const { lines, branches } = contract.coverage();
    expect(lines.filter(({ hits }) => hits === 0).map(({ line }) => line)).toEqual([1, 6]);
    expect(branches).toEqual([{ line: 3, hits: [1, 0] }]);
  });
});

describe("a version 0 condition", () => {
  it.each([
    ["content: size() >= 5", true],
    ["content: 5 == size()", false],
    ['content: if type == transfer do "hello" else "bye" end', true],
    ['content: regex_extract("say hello", "h.*")', true],
    ['content: regex_match?("^h") and regex_match?("x$")', false],
    ["type: in?([data, token])", false],
    ["uco_transfers: %{}", true],
    ["origin_family: hardware", true],
  ])("%s", (rule, expected) => {
    const code = `condition transaction: [${rule}]`;
    expect(passes(() => compileContract(code).checkCondition(CALL, settingFor(code).execution))).toBe(expected);
  });

  it("tells the observer which field failed, and the wire nothing", () => {
    const code = 'condition transaction: [\n  address: true,\n  content: "bye"\n]';
    const { execution, checks } = settingFor(code);
    const { message, wireMessage } = thrownBy(() => compileContract(code).checkCondition(CALL, execution));
    expect(message).toBe(
      'The transaction condition failed on content: transaction.content is "hello", and must be "bye"',
    );
    expect(wireMessage).toBe("N/A");
    expect(checks.map(({ field, passed, location }) => [field, passed, location.line])).toEqual([
      ["address", true, 2],
      ["content", false, 3],
    ]);
  });

  it.each([
    ["condition  inherit: [] # same", "transfer", true],
    ["\ncondition inherit: []", "contract", false],
    ["condition inherit: []", "data", false],
  ])("inherits the code %j and the type %s: %s", (nextCode, type, expected) => {
    const code = "condition inherit: []";
    const next = { transaction: transactionWith({ code: nextCode }, type), balance: NO_FUNDS };
    expect(passes(() => compileContract(code).checkInherit(next, settingFor(code).execution))).toBe(expected);
  });
});
