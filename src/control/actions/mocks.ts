import { isForSameRequests } from "../../engine/contracts/http-mocks.js";
import type { Engine } from "../../engine/engine.js";
import type { HttpMock } from "../../engine/workspace/settings.js";
import { parseJson } from "../../protocol/value/parse-json.js";
import type { Value } from "../../protocol/value/value.js";
import { action } from "../action.js";
import { addressFor } from "../address-for.js";
import * as p from "../inputs/parameters.js";
import type { ValueInput } from "../inputs/values.js";

/** Every snapshot holds a copy of them all. */
const MAX_MOCKS = 1000;
const MAX_MOCKED_CHARACTERS = 8 * 1024 * 1024;
const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"] as const;

const replies = "`mocks`, of which the last that matches answers, and `network`.";
const mocksView = ({ settings }: Engine) => ({
  mocks: settings.httpMocks.filter(({ times }) => times !== 0),
  network: settings.httpNetwork,
});

function withMock(mocks: readonly HttpMock[], mock: HttpMock): HttpMock[] {
  // Limited mocks line up behind each other.
  const isReplaced = (each: HttpMock) =>
    isForSameRequests(each, mock) && (each.times === 0 || (each.times ?? mock.times) === undefined);
  const all = [...mocks.filter((each) => !isReplaced(each)), mock];
  const size = all.reduce((sum, { body = "", match = "" }) => sum + body.length + match.length, 0);
  if (all.length <= MAX_MOCKS && size <= MAX_MOCKED_CHARACTERS) return all;
  throw p.invalid(
    `There may be ${MAX_MOCKS} mocks, with ${MAX_MOCKED_CHARACTERS} characters of bodies. Clear some first.`,
  );
}

export const mockActions = {
  http_mock: action({
    summary:
      "Answers contracts' HTTP requests in the network's place. Without `times`, it replaces a mock of the same URL, method and match.",
    replies,
    parameters: {
      url: p.line("A whole URL, in which `*` stands for any text."),
      method: p.choice("Any method if absent.", METHODS).optional(),
      match: p.textOrJson("Text that the request's body must hold, or JSON that must be part of its JSON.").optional(),
      times: p.integer("How many requests it answers; any number if absent.", 1).optional(),
      responder: p.integer("Set by the library, for a mock that a function answers.", 1).optional(),
      status: p.integer("200 if absent.", 100, 599).optional(),
      body: p.textOrJson("Text, or JSON to be written as text.").optional(),
      fault: p.choice("Makes the request fail instead.", ["timeout", "unreachable"]).optional(),
    },
    async run({ engine }, mock) {
      if (!/^(https?:\/\/|[htps:/]*\*)/.test(mock.url))
        throw p.invalid(`The URL "${mock.url}" would match no request: start it with https:// or with *`);
      if (mock.fault && (mock.status ?? mock.body) !== undefined)
        throw p.invalid('A mock with "fault" gives no answer, so it takes neither "status" nor "body"');
      if (mock.responder && (mock.status ?? mock.body ?? mock.fault) !== undefined)
        throw p.invalid('A mock that a function answers takes no "status", "body" or "fault"');
      await engine.configure(({ httpMocks }) => ({ httpMocks: withMock(httpMocks, mock) }));
      return mocksView(engine);
    },
  }),

  http_mocks: action({
    summary: "The mocks.",
    replies,
    parameters: {},
    run: ({ engine }) => mocksView(engine),
  }),

  clear_http_mocks: action({
    summary: "Removes mocks.",
    replies,
    parameters: { url: p.line("Only those given with this very URL.").optional() },
    async run({ engine }, { url }) {
      await engine.configure(({ httpMocks }) => ({
        httpMocks: url ? httpMocks.filter((mock) => mock.url !== url) : [],
      }));
      return mocksView(engine);
    },
  }),

  http_network: action({
    summary: "Chooses whether contracts' requests that no mock answers may reach the network.",
    replies,
    parameters: { enabled: p.flag("Off makes them fail.") },
    async run({ engine }, { enabled }) {
      await engine.configure({ httpNetwork: enabled });
      return mocksView(engine);
    },
  }),

  mock_function: action({
    summary: "Gives a public function a fixed result, for contracts and clients alike. A revert takes it back.",
    parameters: {
      contract: p.account("Whose function it is. It need not hold a contract."),
      function: p.line("Its name."),
      result: p
        .parameter<ValueInput, Value>("What it returns, whatever its arguments; nil if absent.", {}, (given) => given)
        .optional(),
      result_json: p.text("The result as JSON text, for a query string, where `result` would be text.").optional(),
    },
    async run({ engine }, { contract, function: name, result, result_json }) {
      if (result_json !== undefined) p.exactlyOne({ result, result_json });
      await engine.mockFunction(addressFor(engine, contract), name, result ?? parseJson(result_json ?? "null"));
      return {};
    },
  }),

  clear_function_mocks: action({
    summary: "Removes mocks of functions.",
    parameters: {
      contract: p.account("Only this contract's.").optional(),
      function: p.line("Only that of this function.").optional(),
    },
    async run({ engine }, { contract, function: name }) {
      if (contract === undefined && name !== undefined) throw p.invalid('"function" goes with "contract"');
      await engine.clearFunctionMocks(contract === undefined ? undefined : addressFor(engine, contract), name);
      return {};
    },
  }),
};
