export interface HttpMock {
  /** A whole URL, in which `*` stands for any text. */
  readonly url: string;
  /** Any method if absent. */
  readonly method?: string;
  /** 200 if absent. */
  readonly status?: number;
  /** Text, or data to be written as JSON. */
  readonly body?: string | object;
  /** Makes the request fail instead. */
  readonly fault?: "timeout" | "unreachable";
}

export interface MockControls {
  /**
   * Answers contracts' HTTP requests. Of the mocks that match, the last one answers.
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
}
