import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import Archethic from "@archethicjs/sdk";
import { afterAll, describe, expect, test } from "vitest";
import { checkSource } from "../../src/control/compiler/check-source.js";
import { ROUTES } from "../../src/control/compiler/routes.js";
import { Engine } from "../../src/engine/engine.js";
import { deploymentOf, draftOf } from "../../src/engine/settlement/drafts.js";
import { parseJson } from "../../src/protocol/value/parse-json.js";
import { Exact, printJson } from "../../src/protocol/value/print-json.js";
import { compilerPaths, createCompilerService } from "../../src/server/compiler/index.js";
import { refusalOnWire } from "../../src/server/wire-errors.js";
import { tryRead } from "../../src/support/fields/reading.js";
import { build, pack, publicFunction, returns, action as wasmAction } from "../wasm/modules.js";
import { describeSource, exported, POLL, script } from "./sources.js";

const engine = new Engine({ clock: "manual" });
const server = createServer(createCompilerService(engine).handle).listen(0, "127.0.0.1");
await once(server, "listening");
const url = `http://127.0.0.1:${server.address().port}/compiler`;
afterAll(async () => {
  server.close();
  await engine.close();
});

/** Every answer is held against the schema that describes it. */
async function post(path, body) {
  const response = await fetch(url + path, { method: "POST", body: typeof body === "string" ? body : printJson(body) });
  const text = await response.text();
  const reply = JSON.parse(text);
  const described = ROUTES.find(({ paths }) => paths.includes(path))?.reply;
  if (response.ok) expect(tryRead(described, parseJson(text), { unknownFields: "ignore" }).faults).toBeUndefined();
  return { status: response.status, text, ...reply };
}

const senderAt = (index) => ({ seed: Buffer.from(engine.accounts[index].seed, "hex") });
async function deploy(index, code) {
  const { refusal } = await engine.send(senderAt(index), deploymentOf(code, senderAt(index).seed));
  if (refusal) throw refusal;
  return engine.accounts[index].address;
}

const EXPORTS = {
  add: wasmAction("", { to: "string", by: "u32" }),
  total: publicFunction(returns(1), undefined, "u32"),
};
const built = build(EXPORTS, { state: { count: "u32" } });
const MODULE = { bytecode: built.bytecode.toString("hex"), manifest: built.manifest };
const poll = await deploy(0, POLL);
const counter = await deploy(1, pack(EXPORTS, { state: { count: "u32" } }));
const nobody = `0000${"AB".repeat(32)}`;
const UNPORTABLE = script(exported("f()", 'String.to_int("1")'));

describe("/aci", () => {
  test("gives three forms, from a source or an address", async () => {
    const fromSource = await post("/aci", { code: POLL, name: "Poll", options: {} });
    expect(fromSource.encoded_aci).toEqual(describeSource(POLL));
    expect(fromSource.interface).toContain("action vote(choice: string)");
    expect(fromSource.typescript).toContain("export interface Poll {");
    expect(await post("/aci", { address: poll.toLowerCase(), name: "Poll" })).toEqual(fromSource);
  });

  test("reads a WebAssembly contract's manifest", async () => {
    const described = await post("/aci", MODULE);
    expect(described.typescript).toContain("add: [by: number | bigint, to: string];");
    expect(described.typescript).toContain("count?: number;");
    expect(await post("/aci", { address: counter })).toEqual(described);
  });
});

describe("/compile", () => {
  test("gives the bytes, their size and their hash", async () => {
    expect(await post("/compile", { code: POLL })).toMatchObject({
      valid: true,
      bytecode: Buffer.from(POLL).toString("hex").toUpperCase(),
      size: deflateRawSync(POLL).length,
      limit: 262_144,
      hash: createHash("sha256").update(POLL).digest("hex").toUpperCase(),
    });
  });

  test("deflates a module", async () => {
    const { kind, bytecode, size } = await post("/compile", MODULE);
    expect([kind, size]).toEqual(["wasm", bytecode.length / 2]);
    expect(inflateRawSync(Buffer.from(bytecode, "hex"))).toEqual(built.bytecode);
  });

  test("refuses with every diagnostic and its place", async () => {
    const refused = await post("/compile", { code: script(exported("f()", "Lst.size([])\nList.sise([])")) });
    expect(refused).toMatchObject({ status: 400, valid: false, error: { code: "invalid_contract" } });
    expect(refused.diagnostics.map(({ code, location }) => [code, location.line])).toEqual([
      ["unknown-module", 3],
      ["unknown-function", 4],
    ]);
  });

  test("turns the warning about an unportable form into an error when strict", async () => {
    const lenient = await post("/compile", { code: UNPORTABLE });
    expect(lenient).toMatchObject({ status: 200, diagnostics: [{ severity: "warning", code: "not-portable" }] });
    const strict = await post("/compile", { code: UNPORTABLE, options: { strict: true } });
    expect(strict).toMatchObject({ status: 400, diagnostics: [{ severity: "error", code: "not-portable" }] });
  });

  test("checkSource reports empty and oversized code as diagnostics", () => {
    expect(checkSource("")).toMatchObject({ valid: false, size: 0, diagnostics: [{ code: "empty" }] });
    const large = `${POLL}# ${randomBytes(270_000).toString("base64")}`;
    expect(checkSource(large)).toMatchObject({ valid: false, diagnostics: [{ code: "code-too-large" }] });
  });
});

describe("/validate-byte-code", () => {
  const validate = (fields) => post("/validate-byte-code", fields);

  test("tells the same text from the same code", async () => {
    const { hash, bytecode } = await post("/compile", { code: POLL });
    expect(await validate({ source: POLL, address: poll })).toMatchObject({ match: "exact", hash });
    expect(await validate({ source: `# A poll\n\n${POLL}`, bytecode })).toMatchObject({ match: "equivalent", hash });
    const stored = deflateRawSync(built.bytecode, { level: 0 }).toString("hex");
    expect(await validate({ ...MODULE, bytecode: stored, address: counter })).toMatchObject({ match: "equivalent" });
  });

  test.each([
    ["0) + 1", "0) + 1.0", '"1.0" where line 7 of the other has "1"'],
    ["part / whole", "part * whole", '"part * whole"'],
    ['"no"]', '"no", "maybe"]', "maybe"],
  ])("finds %s changed to %s", async (from, to, words) => {
    const { error, diagnostics } = await validate({ source: POLL.replace(from, to), address: poll });
    expect(error).toEqual({ code: "code_mismatch", message: expect.stringContaining(words) });
    expect(diagnostics[0].location.sourceLine).toContain(to);
  });

  test("finds another manifest, and another kind of code", async () => {
    const manifest = build(EXPORTS).manifest;
    expect((await validate({ ...MODULE, manifest, address: counter })).error.message).toMatch(/manifests differ/);
    expect((await validate({ source: POLL, address: counter })).error.code).toBe("code_mismatch");
  });
});

describe("calldata", () => {
  function signedBySdk(...recipient) {
    const transaction = () =>
      new Archethic("http://127.0.0.1").transaction.new().setType("transfer").setAddress(nobody);
    const before = transaction().previousSignaturePayload().length;
    const payload = transaction().addRecipient(nobody, ...recipient);
    return Buffer.from(payload.previousSignaturePayload().subarray(before)).toString("hex").toUpperCase();
  }

  test.each([
    [undefined, undefined],
    ["close", []],
    ["mix", ["é", -7, 2.5, true, null, [1, ["x"]], { a: 1, b: { c: "d" } }]],
  ])("of %s is what the SDK signs, and decodes back", async (name, args) => {
    const { calldata } = await post("/encode-calldata", { address: nobody, function: name, arguments: args });
    expect(calldata).toBe(signedBySdk(name, args));
    const decoded = await post("/decode-calldata", { calldata });
    expect(decoded).toMatchObject({ address: nobody, function: name ?? null, version: 3 });
    expect(decoded.arguments.map(({ value }) => value)).toEqual(args ?? []);
  });

  test.each([2, 3, 4])("keeps floats and large integers in version %i", async (version) => {
    const body = `{"address":"${nobody}","function":"f","arguments":[1.0,12345678901234567890123],"version":${version}}`;
    const { calldata } = await post("/encode-calldata", body);
    const decoded = await post("/decode-calldata", { calldata });
    expect(decoded.version).toBe(version);
    expect(decoded.text).toMatch(/"value":1\.0}.*"value":12345678901234567890123}/);
  });

  test("takes the form and the names that the recipient's code has", async () => {
    const byName = await post("/encode-calldata", {
      address: poll,
      function: "vote",
      arguments: { weight: 2, choice: "yes" },
    });
    expect((await post("/decode-calldata", { calldata: byName.calldata })).arguments).toEqual([
      { name: "choice", type: "string", value: "yes" },
      { name: "weight", type: "number", value: 2 },
    ]);
    const inOrder = await post("/encode-calldata", { address: counter, function: "add", arguments: [1, "x"] });
    // A map of two: "by" is the integer 1, "to" is the string "x".
    expect(inOrder).toMatchObject({
      version: 4,
      calldata: `01${counter}03616464040102020102627900010101020102746F02010178`,
    });
  });
});

describe("/decode-call-result", () => {
  test("types a result, given as JSON or in the protocol's encoding", async () => {
    const asked = { address: poll, function: "share" };
    const json = await post("/decode-call-result", { ...asked, "call-result": "ok", "call-value": 42 });
    expect(json).toMatchObject({ function: "share", result: { type: "number", value: 42 } });
    expect(await post("/decode-call-result", { ...asked, "call-value": "0001012A", encoding: "typed" })).toEqual(json);
  });

  test("finds the throw or the condition inside a refusal", async () => {
    async function failureOf(args) {
      const recipients = [{ address: poll, action: "vote", args }];
      const { code, message, data } = refusalOnWire(
        (await engine.send(senderAt(2), draftOf("transfer", { recipients }))).refusal,
      );
      const value = { code, message, data: new Exact(data) };
      return (
        await post("/decode-call-result", {
          source: POLL,
          function: "vote",
          "call-result": "error",
          "call-value": value,
        })
      ).failure;
    }
    expect(await failureOf(["yes", 101n])).toEqual({
      code: -31003,
      message: "Too heavy",
      thrown: { code: 7, message: "Too heavy", data: { most: 100 } },
    });
    expect(await failureOf(["maybe"])).toEqual({ code: -31003, message: "Invalid condition on N/A", thrown: null });
  });
});

test.each([
  ["/aci", "{", 400, "invalid_json", /position 1/],
  ["/aci", "[]", 400, "invalid_request", /JSON object/],
  ["/aci", {}, 400, "invalid_request", /one of "source"/],
  ["/aci", { sorce: POLL }, 400, "invalid_request", /Did you mean "source"/],
  ["/aci", { code: 1 }, 400, "invalid_request", /"code".*expected string/],
  ["/aci", { code: "@version 1\n(" }, 400, "invalid_contract", /./],
  ["/aci", { address: "zz" }, 400, "invalid_address", /zz/],
  ["/aci", { address: nobody }, 404, "no_transaction", /no contract/],
  ["/aci", { bytecode: MODULE.bytecode }, 400, "invalid_request", /manifest/],
  ["/compile", { bytecode: "00", manifest: built.manifest }, 400, "invalid_contract", /inflated/],
  ["/compil", {}, 404, "not_found", /Did you mean "\/compile"/],
  ["/validate-byte-code", { source: POLL }, 400, "invalid_request", /two of/],
  ["/encode-calldata", { function: "vote" }, 400, "invalid_request", /"address" is missing/],
  ["/encode-calldata", { address: poll, function: "voet" }, 400, "unknown_action", /Did you mean "vote"/],
  ["/encode-calldata", { address: poll, function: "vote" }, 400, "invalid_arguments", /vote\(choice: string\) or/],
  [
    "/encode-calldata",
    { address: poll, function: "vote", arguments: [1] },
    400,
    "invalid_arguments",
    /choice must be string/,
  ],
  ["/encode-calldata", { address: counter, function: "add", arguments: {}, version: 3 }, 400, "invalid_request", /4/],
  ["/encode-calldata", { address: nobody, arguments: [1] }, 400, "invalid_request", /no place/],
  ["/encode-calldata", { address: nobody, function: "f".repeat(256) }, 400, "invalid_encoding", /256/],
  ["/decode-calldata", { calldata: "0" }, 400, "invalid_request", /hexadecimal/],
  ["/decode-calldata", { calldata: `00${nobody}00` }, 400, "invalid_calldata", /left over/],
  ["/decode-calldata", { calldata: `01${nobody}01660103FFFF` }, 400, "invalid_calldata", /version 3/],
  ["/decode-call-result", { address: poll, function: "tally" }, 400, "invalid_request", /"call-value" is missing/],
  [
    "/decode-call-result",
    { address: poll, function: "tally", "call-value": { a: "x" } },
    400,
    "result_mismatch",
    /integer/,
  ],
  ["/decode-call-result", { address: poll, function: "taly", "call-value": 1 }, 400, "unknown_function", /"tally"/],
])("refusal %# of %s names its cause", async (path, body, status, code, message) => {
  expect(await post(path, body)).toMatchObject({ status, error: { code, message: expect.stringMatching(message) } });
});

test("parameters may come in a form or a query", async () => {
  const body = new URLSearchParams({ code: UNPORTABLE, options: '{"strict":true}' });
  const refused = await (await fetch(`${url}/compile`, { method: "POST", body })).json();
  expect(refused.diagnostics).toMatchObject([{ severity: "error", code: "not-portable" }]);
  expect(await (await fetch(`${url}/aci?address=${poll}&pp_json`)).text()).toMatch(/^{\n {2}"encoded_aci"/);
  expect((await fetch(`${url}/aci`, { method: "DELETE" })).status).toBe(405);
});

describe("without a deployed contract", () => {
  const GATE = script(exported("open?(amount)", "amount * @RATE > @LIMIT"));

  test("calldata is made from a source alone, and read back", async () => {
    const { calldata, note } = await post("/encode-calldata", { source: POLL, function: "vote", arguments: ["yes"] });
    expect(note).toMatch(/stand for the recipient/);
    expect(await post("/decode-calldata/source", { source: POLL, calldata })).toMatchObject({
      address: "00".repeat(34),
      function: "vote",
      arguments: [{ name: "choice", type: "string", value: "yes" }],
    });
  });

  test("a saved interface renders as its source does", async () => {
    const timed = `${GATE}\nactions triggered_by: datetime, at: @START do 1 end\nactions triggered_by: datetime, at: 60 do 1 end`;
    for (const contract of [{ source: POLL }, { source: timed }, MODULE]) {
      const { text } = await post("/aci", contract);
      expect((await post("/aci", `{"encoded_aci": ${text}}`)).text).toBe(text);
    }
  });

  test.each([
    [{ state: [{ name: "a", type: { list: "text" } }] }, /"state.0.type.list"/],
    [{ state: [{ name: "a", type: { set: "string" } }] }, /one of list, map/],
    [{ triggers: [{ kind: "datetime", at: 10n ** 20n }] }, /"triggers.0.at"/],
    [{ actions: undefined }, /"actions" is missing/],
  ])("a broken interface is refused by its path (%#)", async (change, message) => {
    const { error } = await post("/aci", { encoded_aci: { ...describeSource(POLL), ...change } });
    expect(error).toMatchObject({ code: "invalid_interface", message: expect.stringMatching(message) });
  });

  test("/compiler-version reads the version from code", async () => {
    const { bytecode } = await post("/compile", { code: POLL });
    expect(await post("/compiler-version", { bytecode })).toMatchObject({ kind: "script", version: "1" });
    expect(await post("/compiler-version", { source: "condition inherit: []" })).toMatchObject({ version: "0" });
    expect(await post("/compiler-version", MODULE)).toMatchObject({ kind: "wasm", version: "wasm" });
  });

  test("a template has bytecode once all of it is defined", async () => {
    const open = await post("/compile", { source: GATE, define: { RATE: 2 } });
    expect([open.valid, open.placeholders, open.bytecode]).toEqual([true, ["LIMIT"], undefined]);
    const { bytecode } = await post("/compile", { source: GATE, define: { RATE: 2, LIMIT: 10 } });
    expect(Buffer.from(bytecode, "hex").toString()).toContain("amount * 2 > 10");
    expect((await post("/aci", { source: GATE, define: { LIMT: 1 } })).error.message).toMatch(/Did you mean "LIMIT"/);
    const compared = (define) => post("/validate-byte-code", { source: GATE, bytecode, define });
    expect((await compared({ RATE: 2, LIMIT: 10 })).match).toBe("exact");
    expect((await compared({ RATE: 2 })).match).toBe("template");
    expect((await compared({ RATE: 3 })).error.code).toBe("code_mismatch");
  });
});

test("an editor is helped in a source that does not parse", async () => {
  const source = script(exported("f(count)", "count * 2\nMath.rem(count, "));
  const at = (text) => ({ source, offset: source.indexOf(text) + text.length });
  expect((await post("/complete", at("Math."))).items).toContainEqual(expect.objectContaining({ label: "sqrt" }));
  expect((await post("/signature", at("rem(count, "))).help).toMatchObject({ activeParameter: 1 });
  expect((await post("/hover", at("f(co"))).hover).toMatchObject({ code: "count: number" });
  expect((await post("/hover", at("@"))).hover).toBeNull();
  expect((await post("/hover", { source, offset: 1000 })).error.message).toMatch(/past the end/);
});

test("the service describes itself", async () => {
  expect(await post("/version", "")).toMatchObject({
    archethic: "1.6.27",
    version: expect.stringMatching(/^\d+\.\d+/),
  });
  expect(await post("/api-version", "")).toMatchObject({ "api-version": "1.0.0" });
  const { openapi, paths } = await (await fetch(`${url}/api`)).json();
  expect([openapi, paths]).toEqual(["3.1.0", compilerPaths()]);
  const { schema } = paths["/compiler/encode-calldata"].post.requestBody.content["application/json"];
  expect(schema).toMatchObject({ required: [], properties: { arguments: { type: ["array", "object"] } } });
  expect(JSON.stringify(paths)).not.toContain("$ref");
});
