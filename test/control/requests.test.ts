import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { ACTIONS } from "../../src/control/actions/index.js";
import { MAX_BODY_BYTES } from "../../src/server/http-io.js";
import { START, startServer } from "../support/server.js";
import { COUNTER, deploy } from "./contracts.js";

test("parameters come from the query, a JSON body or a form", async () => {
  const { url, get, post } = await startServer();
  const form = (body, type = "application/x-www-form-urlencoded") =>
    fetch(`${url}/emit_kb`, { method: "POST", body, headers: { "content-type": type } }).then((each) => each.json());
  expect(await get("/emit_kb?n=2")).toEqual({
    httpStatus: 200,
    result: "ok",
    chain: { height: 2, top_hash: expect.stringMatching(/^[0-9A-F]{64}$/), time: START },
  });
  expect((await post("/emit_kb", { n: 3 })).chain.height).toBe(5);
  expect((await form("n=4")).chain.height).toBe(9);
  expect((await form('{"n": 5}')).chain.height).toBe(14);
  expect((await form('\ufeff{"n": 1}\r\n', "application/json")).chain.height).toBe(15);
  expect((await post("/emit_kb?n=2", "")).chain.height).toBe(17);
  expect((await post("/emit_kb", { n: null })).chain.height).toBe(18);
});

test("pp_json lays out replies and errors", async () => {
  const { url } = await startServer();
  const text = async (path) => (await fetch(url + path)).text();
  expect(await text("/clock?pp_json")).toMatch(/^\{\n {2}"result": "ok",\n/);
  expect(await text("/clock?pp_json=false")).not.toContain("\n");
  expect(await text("/revert?id=9&pp_json=true")).toMatch(/^\{\n {2}"error": \{\n/);
});

test.each([
  ["/emit_kb?m=1", 400, "unknown_parameter", 'Unknown parameter "m". Did you mean "n"?'],
  ["/advance_time?secnds=1", 400, "unknown_parameter", 'Did you mean "seconds"?'],
  ["/reset?__proto__=1", 400, "unknown_parameter", "This takes none"],
  ["/emit_kb?n=1&n=2", 400, "invalid_parameter", '"n" is given twice'],
  ["/emit_kb?n=-1", 400, "invalid_parameter", "from 0 to 100000"],
  ["/emit_kb?n=1.5", 400, "invalid_parameter", 'Parameter "n"'],
  ["/auto_emit_mb", 400, "missing_parameter", '"auto_emit" is missing'],
  ["/auto_emit_mb?auto_emit=maybe", 400, "invalid_parameter", "on or off"],
  ["/clock?mode=manaul", 400, "invalid_parameter", 'Did you mean "manual"?'],
  ["/advance_time", 400, "missing_parameter", "seconds, by, to"],
  ["/advance_time?by=1d&seconds=3", 400, "invalid_parameter", "not both"],
  ["/advance_time?by=3 fortnights", 400, "invalid_duration", "fortnights"],
  [`/advance_time?to=${START}000`, 400, "invalid_time", "milliseconds"],
  ["/advance_time?to=2020-01-01", 400, "time_in_past", "in the past"],
  ["/spend?from=0&to=1&amount=1.5", 400, "invalid_amount", "1 UCO is 100000000"],
  ["/spend?from=0&to=1&amount=0", 400, "invalid_amount", "above zero"],
  ["/spend?from=0&to=1&amount=18446744073709551616", 400, "invalid_amount", "18446744073709551615"],
  ["/spend?from=10&to=1&amount=1", 400, "unknown_account", "0 to 9"],
  ["/spend?from=0&to=00AB&amount=1", 400, "invalid_address", 'Parameter "to"'],
  [`/spend?from=0000${"AB".repeat(32)}&to=1&amount=1`, 400, "unknown_account", "/impersonate"],
  ["/spend?from=0&to=1&amount=1&token_id=1", 400, "invalid_parameter", 'goes with "token"'],
  ['/send?from=0&transfers=[{"to":1,"amout":1}]', 400, "unknown_parameter", /transfers\[0\].*"amount"\?/],
  ['/send?from=0&transfers=[{"to":1}]', 400, "missing_parameter", "transfers[0].amount"],
  ["/send?from=0&transfers=[", 400, "invalid_json", 'Parameter "transfers"'],
  ["/send?from=0&to=1", 400, "missing_parameter", '"amount"'],
  ["/oracle", 400, "missing_parameter", "usd, eur, content"],
  ["/oracle?usd=0", 400, "invalid_price", "above zero"],
  ["/http_mock?url=api.example/a", 400, "invalid_parameter", "https://"],
  ["/rollback?height=5", 404, "unknown_block", "height 5"],
  ["/revert?id=1", 404, "unknown_snapshot", "snapshot 1"],
  ["/balance/%E0%A4%A", 400, "invalid_parameter", "decode"],
  ["/dump?file=chain", 400, "unknown_parameter", "curl -o"],
  ["/websocket", 400, "not_a_socket", "WebSocket"],
  ["/staus", 404, "unknown_route", 'Did you mean "/status"?'],
])("%s is refused, and changes nothing", async (path, httpStatus, code, message) => {
  const { get } = await startServer();
  const before = await get("/status");
  const reply = await get(path);
  expect(reply).toMatchObject({ httpStatus, error: { code } });
  expect(reply.error.message).toMatch(message);
  expect(await get("/status")).toEqual(before);
});

test("bodies that are malformed, too deep or too large are refused", async () => {
  const { url, post } = await startServer();
  expect(await post("/emit_kb", '{"n": ')).toMatchObject({ httpStatus: 400, error: { code: "invalid_json" } });
  expect((await post("/emit_kb", "[1]")).error.message).toContain("JSON object");
  expect((await post("/emit_kb", "[".repeat(100_000))).error.message).toContain("nested over 512");
  expect((await post("/emit_kb", " ".repeat(MAX_BODY_BYTES + 1))).httpStatus).toBe(413);
  expect((await fetch(`${url}/emit_kb`, { method: "POST", body: new FormData() })).status).toBe(415);
});

test("HEAD and other methods run nothing", async () => {
  const { url, get } = await startServer();
  for (const method of ["HEAD", "PUT", "DELETE"]) expect((await fetch(`${url}/emit_kb`, { method })).status).toBe(405);
  expect((await get("/status")).chain.height).toBe(0);
});

test("amounts past 2^53 are exact both ways", async () => {
  const { url, post } = await startServer();
  await post("/set_balance", '{"address": 0, "amount": 18446744073709551615}');
  await post("/spend", '{"from": 0, "to": 1, "amount": 9007199254740993}');
  expect(await (await fetch(`${url}/balance/0`)).text()).toContain('"balance":18437736874354810622,');
  expect(await (await fetch(`${url}/balance/1`)).text()).toContain('"balance":9107199254740993,');
});

test("an unexpected error is a 500 that the engine's listeners hear of", async () => {
  const { engine, get } = await startServer();
  const heard = [];
  engine.events.on("error", (error) => heard.push(error.message));
  vi.spyOn(engine, "snapshot").mockRejectedValueOnce(new TypeError("boom"));
  expect(await get("/snapshot")).toMatchObject({
    httpStatus: 500,
    error: { code: "internal_error", message: expect.stringContaining("boom") },
  });
  expect(heard).toEqual(["boom"]);
  expect((await get("/snapshot")).id).toBe(1);
});

test("no mix of odd parameters gets an unexpected error", async () => {
  const server = await startServer();
  const contract = await deploy(server, COUNTER);
  const errors = [];
  server.engine.events.on("error", (error) => errors.push(error));
  const likely = [0, 1, 2, -1, 0.5, 2 ** 53, "", "on", "add", "get", "00", contract, COUNTER, [1, "a"], { a: 1 }, [{}]];
  const value = fc.oneof({ arbitrary: fc.constantFrom(...likely), weight: 5 }, fc.jsonValue({ maxDepth: 2 }));
  for (const [name, { parameterNames }] of ACTIONS) {
    // Intervals would go on emitting under the other requests.
    if (parameterNames.length === 0 || name.endsWith("_interval")) continue;
    const given = fc.dictionary(fc.constantFrom(...parameterNames), value, { maxKeys: 4 });
    for (const parameters of fc.sample(given, { seed: 5, numRuns: 25 }))
      expect((await server.post(`/${name}`, parameters)).httpStatus, JSON.stringify(parameters)).toBeLessThan(500);
  }
  expect(errors).toEqual([]);
});

test("OpenAPI describes every route and parameter, the compiler's too", async () => {
  const { paths, openapi } = await (await startServer()).get("/openapi.json");
  expect(openapi).toBe("3.1.0");
  for (const [name, { parameterNames }] of ACTIONS) {
    const { get, post } = paths[`/${name}`];
    expect(get.parameters.filter(({ description }) => description).map(({ name }) => name)).toEqual(parameterNames);
    expect(Object.keys(post.requestBody.content["application/json"].schema.properties)).toEqual(parameterNames);
  }
  const spend = paths["/spend"].post.requestBody.content["application/json"].schema;
  expect(spend).toMatchObject({
    required: ["from", "to", "amount"],
    properties: { amount: { type: ["integer", "string"] } },
  });
  const send = paths["/send"].post.requestBody.content["application/json"].schema;
  expect(send.properties.transfers).toMatchObject({
    type: ["array", "string", "null"],
    items: { required: ["to", "amount"] },
  });
  expect(paths["/blocks"].get.parameters.map(({ required }) => required)).toEqual([false, false]);
  expect(paths["/trace/{address}"].parameters[0]).toMatchObject({ name: "address", in: "path", required: true });
  expect(Object.keys(paths)).toEqual(expect.arrayContaining(["/compiler/aci", "/dump", "/websocket"]));
});

test("the manual names every route and parameter", () => {
  const manual = readFileSync(new URL("../../docs/control-api.md", import.meta.url), "utf8");
  for (const [name, { parameterNames }] of ACTIONS) {
    expect(manual).toMatch(new RegExp(`\`/${name}[\`/]`));
    for (const parameter of parameterNames) expect(manual).toMatch(new RegExp(`[\`:]${parameter}[\`=]`));
  }
});
