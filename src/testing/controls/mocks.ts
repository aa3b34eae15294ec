import type { ParametersOf } from "../../control/types.js";
import type { Responder } from "../../engine/contracts/http-mocks.js";
import { valueToJson } from "../../protocol/value/print-json.js";
import { DevnodeError } from "../../support/errors.js";
import type { HttpMock, MockControls } from "../api/mocks.js";
import { expected, known, toAddress, toContractValue, toOptionalAddress } from "../inputs/inputs.js";
import { codeParameters, readCode } from "../inputs/read-code.js";
import { toReceipt } from "../outputs/outcomes.js";
import { fromJson, plain } from "../outputs/outputs.js";
import type { Session } from "../transport/session.js";

const toOptionalValue = (given: unknown) => (given === undefined ? given : toContractValue(given));

function responderOf(respond: NonNullable<HttpMock["respond"]>): Responder {
  if (typeof respond !== "function") throw expected("respond to be a function", respond);
  return async (request) => {
    const response = await respond({ ...request, json: fromJson(request.body ?? "") });
    if (response === undefined) throw expected("it to return { status, body }", response);
    const { status, body = "", fault } = known(response, ["status", "body", "fault"]);
    if (status !== undefined && !Number.isInteger(status)) throw expected("a whole number as the status", status);
    return { status, fault, body: typeof body === "string" ? body : valueToJson(toContractValue(body)) };
  };
}

export function mockControls(session: Session): MockControls {
  const { invoke } = session;

  function addResponder(respond: NonNullable<HttpMock["respond"]>): Promise<number> {
    const { engine } = session.open;
    if (engine) return engine.addResponder(responderOf(respond));
    const message = "respond needs a node of this process, from createDevNode. Through connect, use match and body.";
    throw new DevnodeError("invalid_parameter", message);
  }

  return {
    async mockHttp(mock) {
      const names = ["url", "method", "match", "times", "status", "body", "fault", "respond"] as const;
      const { body, match, respond, ...rest } = known(mock, names);
      const parameters = { ...rest, body: toOptionalValue(body), match: toOptionalValue(match) };
      const responder = respond === undefined ? undefined : await addResponder(respond);
      await invoke("http_mock", { ...parameters, responder } as ParametersOf<"http_mock">);
    },
    httpMocks: async () => plain((await invoke("http_mocks", {})).mocks),
    clearHttpMocks: async (url) => void (await invoke("clear_http_mocks", { url })),
    setHttpNetwork: async (enabled) => void (await invoke("http_network", { enabled })),
    async mockFunction(contract, name, result) {
      // A parameter that is null counts as left out, which is nil too.
      await invoke("mock_function", { contract: toAddress(contract), function: name, result: toContractValue(result) });
    },
    async clearFunctionMocks(contract, name) {
      await invoke("clear_function_mocks", { contract: toOptionalAddress(contract), function: name });
    },
    async setCode(contract, source, options) {
      const { define, ...allowance } = known(options, ["define", "allowFailures"]);
      const code = readCode(source);
      const parameters = { ...codeParameters(code, define), contract: toAddress(contract) };
      const reply = await invoke("set_code", parameters);
      session.nameContract(reply.contract, code.file);
      return toReceipt(session, reply, allowance);
    },
  };
}
