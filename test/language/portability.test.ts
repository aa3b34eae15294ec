import { describe, expect, test } from "vitest";
import { compileContract } from "../../src/language/compile-contract.js";
import { localNode } from "../testing/nodes.js";
import { run } from "./library/evaluate.js";
import { inFunction, settingFor, thrownBy } from "./setting.js";

function call(body, meter = {}) {
  const code = inFunction(body);
  const { execution, warnings } = settingFor(code, { meter: { steps: 0, depth: 0, httpCalls: 0, ...meter } });
  return { warnings, work: () => compileContract(code).callFunction("main", [], execution) };
}

const MAP_AS_KEY = "key = [id: 1]\n[found: Map.set(Map.new(), key, 2)]";

describe("a value that JSON cannot hold", () => {
  test.each([MAP_AS_KEY, "[<<255>>]"])("%j warns as a result for a client", async (body) => {
    const contract = await (await localNode()).accounts[0].deploy(inFunction(body));
    expect((await contract.traceRead("main")).warnings).toMatchObject([{ code: "real-node-crashes" }]);
  });

  test.each([MAP_AS_KEY, "[<<255>>]", "1..3"])("%j may go to another contract", (body) => {
    const { work, warnings } = call(body, { strict: true, depth: 1 });
    expect(work()).toBeTruthy();
    expect(warnings).toEqual([]);
  });

  test("warns as the data of a throw", () => {
    const { work, warnings } = call('throw code: 1, message: "No", data: <<255>>');
    expect(thrownBy(work).kind).toBe("contract_throw");
    expect(warnings).toMatchObject([{ code: "data-not-json", location: { line: 3 } }]);
  });
});

test.each([
  ["http://localhost:8545", ["local-http"]],
  ["https://127.0.0.1/price", ["local-http"]],
  ["https://localhost.example.com", []],
])("a request to %s gives the warnings %j", (url, codes) => {
  const host = { http: () => [{ status: 200, body: "" }] };
  expect(run(`Http.request("${url}")`, { host }).warnings).toEqual(codes);
});
