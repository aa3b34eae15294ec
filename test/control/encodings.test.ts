import { expect, test } from "vitest";
import { ACTIONS } from "../../src/control/actions/index.js";
import { read } from "../../src/control/inputs/parameters.js";
import { MAX_JSON_VALUES, parseJson } from "../../src/protocol/value/parse-json.js";
import { MAX_FORM_FIELDS } from "../../src/server/read-parameters.js";
import { startServer } from "../support/server.js";

const FORM = "application/x-www-form-urlencoded";
const SCRIPT = '@version 1\nexport fun f() do\n"""\ncafé\n"""\nend\n';

const percent = (bytes) => [...bytes].map((byte) => `%${byte.toString(16).padStart(2, "0")}`).join("");
const windows = (text) => text.replaceAll("\n", "\r\n");
const SAVED = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a mark and CRLF": (text) => Buffer.from(`\ufeff${windows(text)}`),
  "UTF-16 LE": (text) => Buffer.from(`\ufeff${windows(text)}`, "utf16le"),
  "UTF-16 BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16 without a mark": (text) => Buffer.from(text, "utf16le"),
};

async function start() {
  const server = await startServer();
  const send = async (path, body, type = FORM) => {
    const response = await fetch(server.url + path, { method: "POST", body, headers: { "content-type": type } });
    return { httpStatus: response.status, ...(await response.json()) };
  };
  return { ...server, send, dataOf: ({ address }) => server.engine.chains.transaction(address).data };
}

test.each(Object.entries(SAVED))("a file in %s is read as meant, in a form or as the body", async (_name, save) => {
  const { send, dataOf } = await start();
  const json = save(`${JSON.stringify({ source: SCRIPT }, null, 2)}\n`);
  const form = `source=${percent(save(SCRIPT))}`;
  const { hash } = await send("/compiler/compile", JSON.stringify({ source: SCRIPT }));
  for (const body of [form, json, save(`${new URLSearchParams({ source: SCRIPT })}\n`)]) {
    expect(dataOf(await send("/deploy", body)).code).toBe(SCRIPT);
    expect(await send("/compiler/compile", body)).toMatchObject({ httpStatus: 200, hash });
  }
});

test("a file in a Windows code page is refused, with its line", async () => {
  const { send, get } = await start();
  const encoded = percent(Buffer.from(SCRIPT, "latin1"));
  const refusal = { code: "invalid_encoding", message: expect.stringMatching(/"source".*line 4.*Save it as UTF-8/) };
  expect((await send("/deploy", `source=${encoded}`)).error).toEqual(refusal);
  expect((await get(`/deploy?source=${encoded}`)).error).toEqual(refusal);
  expect((await send("/compiler/aci", `source=${encoded}`)).error).toEqual(refusal);
  const body = Buffer.from(JSON.stringify({ source: SCRIPT }), "latin1");
  expect(await send("/deploy", body)).toMatchObject({
    httpStatus: 415,
    error: { message: expect.stringContaining("line 1") },
  });
  const refused = { httpStatus: 400, errors: [{ message: expect.stringContaining("not valid UTF-8") }] };
  expect(await send("/api", "query=caf%E9")).toEqual(refused);
  expect(await send("/api", Buffer.from("{ café }", "latin1"), "application/graphql")).toEqual(refused);
});

test("content keeps its line ends, signs and stray percents", async () => {
  const { send, dataOf } = await start();
  expect(dataOf(await send("/send", "from=0&content=a%0D%0Ab+%2B=é%zz%00%4")).content).toBe("a\r\nb +=é%zz\0%4");
});

test("a blank parameter is never left out or zero: it is text as it stands, or refused by name", () => {
  let refused = 0;
  for (const { parameters } of ACTIONS.values()) {
    for (const [name, shape] of Object.entries(parameters)) {
      for (const blank of ["", " "]) {
        let value: unknown;
        try {
          value = read(shape, blank);
        } catch (error) {
          expect(error.code, name).toMatch(/^invalid_/);
          refused++;
          continue;
        }
        // A flag's name alone turns it on.
        expect(String(value), name).toBe(value === true && blank === "" ? "true" : blank);
      }
    }
  }
  expect(refused).toBeGreaterThan(100);
});

test("of alternatives, a form may send the unused ones empty", async () => {
  const { get } = await start();
  expect((await get("/send?from=0&seed=&content=a")).httpStatus).toBe(200);
  expect((await get("/send?from=&seed=&content=a")).error.message).toContain('Parameter "from"');
  expect((await get("/spend?from=0&to=1&amount=1&token=")).error.message).toContain('Parameter "token"');
});

test("JSON is counted as it is read, and all that fits in a transaction passes", () => {
  const zeros = (count) => `[${"0,".repeat(count - 1)}0]`;
  expect(parseJson(zeros((3 * 1024 * 1024) / 2))).toHaveLength(1_572_864);
  expect(() => parseJson(zeros(MAX_JSON_VALUES + 1))).toThrow(`over ${MAX_JSON_VALUES} values`);
  expect(() => parseJson('{"a":[1],"b":2}', { allowance: { values: 4 } })).toThrow("values");
});

test("too many fields, items or values are refused before they are read", async () => {
  const { send, post } = await start();
  const fields = "a&".repeat(MAX_FORM_FIELDS);
  const parts = `--x${'\r\ncontent-disposition: form-data; name="a"\r\n\r\n\r\n--x'.repeat(MAX_FORM_FIELDS)}--`;
  for (const path of ["/send", "/compiler/aci", "/api"]) expect((await send(path, fields)).httpStatus).toBe(413);
  expect((await send("/api", parts, "multipart/form-data; boundary=x")).httpStatus).toBe(413);
  expect((await post("/send", { from: 0, transfers: Array(100_001).fill(0) })).error.message).toContain("at most");
  const call = { contract: 1, action: "a", args: `[${"null,".repeat(MAX_JSON_VALUES / 2)}0]` };
  expect((await post("/send", { from: 0, calls: [call, call] })).error.message).toMatch(/calls\[1\].args.* values/);
});
