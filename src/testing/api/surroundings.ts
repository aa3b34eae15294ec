import type { Addressable } from "./values.js";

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

export interface CoveredShare {
  readonly covered: number;
  readonly total: number;
}

export interface SourceCoverage {
  readonly source: string;
  readonly file?: string;
  /** The first contracts that ran it. */
  readonly contracts: string[];
  readonly summary: Record<"lines" | "branches" | "functions", CoveredShare>;
  readonly counts: {
    readonly lines: { readonly line: number; readonly hits: number }[];
    /** `hits` has a count for each way that the branch can go. */
    readonly branches: { readonly line: number; readonly hits: number[] }[];
    readonly functions: { readonly name: string; readonly line: number; readonly hits: number }[];
  };
}

export interface Coverage {
  readonly sources: SourceCoverage[];
  readonly lcov: string;
  /** For a terminal. */
  readonly table: string;
}

export interface WalletAccount {
  readonly index: number;
  readonly name: string;
  readonly address: string;
}

export interface WalletState {
  readonly current: WalletAccount | null;
  readonly accounts: WalletAccount[];
  readonly mode: "approve" | "hold";
  readonly rejectNext: boolean;
  /** The requests that are held, oldest first. */
  readonly pending: {
    readonly id: number;
    readonly method: string;
    readonly origin: string;
    readonly summary: string;
  }[];
}

export interface WalletOptions {
  /** The account that dApps see. */
  readonly account?: Addressable;
  /** "hold" keeps dApps' requests until they are approved or rejected. */
  readonly mode?: "approve" | "hold";
  readonly rejectNext?: boolean;
}

/** What stands around the chain: the web that contracts see, the wallet that dApps see, and coverage. */
export interface Surroundings {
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
  /**
   * Starts or stops counting the lines and branches that scripts run.
   *
   * @example await node.setCoverage(true);
   */
  setCoverage(enabled: boolean): Promise<void>;
  /**
   * What scripts have run, whichever client drove them. Counts outlast a revert; `clear` forgets them afterwards.
   *
   * @example writeFileSync("contracts.lcov", (await node.coverage()).lcov);
   */
  coverage(options?: { readonly contract?: Addressable; readonly clear?: boolean }): Promise<Coverage>;
  /**
   * Says which file holds a script that another client deploys, for coverage and traces. `source` is the text as it is
   * deployed, if that is not the file's.
   *
   * @example await node.nameSource("contracts/poll.exs");
   */
  nameSource(file: string | URL, source?: string): Promise<void>;
  /**
   * Reads the dev wallet's state, after changing what is given.
   *
   * @example await node.wallet({ account: bob, mode: "hold" });
   */
  wallet(options?: WalletOptions): Promise<WalletState>;
  /**
   * Approves a request that the wallet holds.
   *
   * @example await node.approveRequest((await node.wallet()).pending[0].id);
   */
  approveRequest(id: number): Promise<WalletState>;
  /**
   * Rejects a request that the wallet holds.
   *
   * @example await node.rejectRequest(id);
   */
  rejectRequest(id: number): Promise<WalletState>;
}
