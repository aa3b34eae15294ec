import type { ContractSource, TemplateOptions } from "./account.js";
import type { FailureOptions, Receipt } from "./outcomes.js";
import type { Addressable, Value } from "./values.js";

export interface HttpRequest {
  readonly url: string;
  readonly method: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string | null;
  /** The body, if it is JSON; otherwise null. */
  readonly json: Value;
}

export interface HttpResponse {
  /** 200 if absent. */
  readonly status?: number;
  /** Text, or data to be written as JSON. */
  readonly body?: string | object;
  /** Makes the request fail instead. */
  readonly fault?: "timeout" | "unreachable";
}

export interface HttpMock extends HttpResponse {
  /** A whole URL, in which `*` stands for any text. */
  readonly url: string;
  /** Any method if absent. */
  readonly method?: string;
  /** Text that the request's body must hold, or data that must be part of its JSON or of one request in its batch. */
  readonly match?: string | object;
  /** How many requests it answers; any number if absent. */
  readonly times?: number;
  /** Gives each answer, within two seconds. The node waits for it, so it may read the node but not change it. */
  readonly respond?: (request: HttpRequest) => HttpResponse | Promise<HttpResponse>;
}

export interface MockControls {
  /**
   * Answers contracts' HTTP requests. Of the mocks that match, the last one answers; but of those for the same
   * requests, the ones with `times` go first, in their order.
   *
   * @example await node.mockHttp({ url: "https://prices.example/*", body: { usd: 2 } });
   */
  mockHttp(mock: HttpMock): Promise<void>;
  /**
   * The mocks, oldest first.
   *
   * @example const [{ url }] = await node.httpMocks();
   */
  httpMocks(): Promise<HttpMock[]>;
  /**
   * Removes all mocks, or those given with this very URL.
   *
   * @example await node.clearHttpMocks();
   */
  clearHttpMocks(url?: string): Promise<void>;
  /**
   * Chooses whether requests that no mock answers may reach the network.
   *
   * @example await node.setHttpNetwork(false);
   */
  setHttpNetwork(enabled: boolean): Promise<void>;
  /**
   * Gives a public function a fixed result, for contracts of either kind and for clients. The address need not hold a
   * contract. A revert takes the mock back.
   *
   * @example await node.mockFunction(oracle, "price", 42);
   */
  mockFunction(contract: Addressable, name: string, result: unknown): Promise<void>;
  /**
   * Removes all mocks of functions, those of one contract, or one.
   *
   * @example await node.clearFunctionMocks(oracle, "price");
   */
  clearFunctionMocks(contract?: Addressable, name?: string): Promise<void>;
  /**
   * Gives any address other code, whatever its conditions, in a free transaction. Its state, funds and content stay.
   *
   * @example await node.setCode(router, "contracts/fake-router.exs");
   */
  setCode(contract: Addressable, source: ContractSource, options?: TemplateOptions & FailureOptions): Promise<Receipt>;
}
