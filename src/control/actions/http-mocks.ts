import type { Engine } from "../../engine/engine.js";
import type { HttpMock } from "../../engine/workspace/settings.js";
import { action } from "../action.js";
import * as p from "../parameters.js";

/** Every snapshot holds a copy of them all. */
const MAX_MOCKS = 1000;
const MAX_MOCKED_CHARACTERS = 8 * 1024 * 1024;
const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"] as const;

const replies = "`mocks`, of which the last that matches answers, and `network`.";
const mocksView = ({ settings }: Engine) => ({ mocks: settings.httpMocks, network: settings.httpNetwork });

function withMock(mocks: readonly HttpMock[], mock: HttpMock): HttpMock[] {
  const all = [...mocks.filter(({ url, method }) => url !== mock.url || method !== mock.method), mock];
  const size = all.reduce((sum, { body = "" }) => sum + body.length, 0);
  if (all.length <= MAX_MOCKS && size <= MAX_MOCKED_CHARACTERS) return all;
  throw p.invalid(
    `There may be ${MAX_MOCKS} mocks, with ${MAX_MOCKED_CHARACTERS} characters of bodies. Clear some first.`,
  );
}

export const httpMockActions = {
  http_mock: action({
    summary: "Answers contracts' HTTP requests in the network's place. It replaces a mock of the same URL and method.",
    replies,
    parameters: {
      url: p.line("A whole URL, in which `*` stands for any text."),
      method: p.choice("Any method if absent.", METHODS).optional(),
      status: p.integer("200 if absent.", 100, 599).optional(),
      body: p.textOrJson("Text, or JSON to be written as text.").optional(),
      fault: p.choice("Makes the request fail instead.", ["timeout", "unreachable"]).optional(),
    },
    async run({ engine }, mock) {
      if (!/^(https?:\/\/|[htps:/]*\*)/.test(mock.url))
        throw p.invalid(`The URL "${mock.url}" would match no request: start it with https:// or with *`);
      if (mock.fault && (mock.status ?? mock.body) !== undefined)
        throw p.invalid('A mock with "fault" gives no answer, so it takes neither "status" nor "body"');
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
};
