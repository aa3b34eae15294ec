import type { HttpFault } from "../../protocol/contract/host.js";

/** An answer that a contract's HTTP request gets in the network's place. */
export interface HttpMock {
  /** A whole URL, in which `*` stands for any text. */
  readonly url: string;
  /** Any method if absent. */
  readonly method?: string;
  /** Text that the request's body must hold, or JSON that must be part of the body's. */
  readonly match?: string;
  /** How many more requests it answers; any number if absent. */
  readonly times?: number;
  /** The number of a function of this process, which gives the answer. */
  readonly responder?: number;
  readonly status?: number;
  readonly body?: string;
  /** Makes the request fail instead. */
  readonly fault?: Extract<HttpFault, "timeout" | "unreachable">;
}

/** What can be changed while the node runs. A workspace keeps it, and a snapshot restores it. */
export interface Settings {
  readonly autoEmit: boolean;
  /** Seconds of system time; 0 is off. */
  readonly microblockInterval: number;
  readonly keyBlockInterval: number;
  /** The last that matches answers, but of those for the same requests, limited ones go first, oldest first. */
  readonly httpMocks: readonly HttpMock[];
  /** Whether contracts' requests that no mock answers may reach the network. */
  readonly httpNetwork: boolean;
}

export const DEFAULT_SETTINGS: Settings = {
  autoEmit: true,
  microblockInterval: 0,
  keyBlockInterval: 0,
  httpMocks: [],
  httpNetwork: true,
};

export type SettingChanges = { readonly [Name in keyof Settings]?: Settings[Name] | undefined };

export function changeSettings(settings: Settings, changes: SettingChanges = {}): Settings {
  return {
    autoEmit: changes.autoEmit ?? settings.autoEmit,
    microblockInterval: changes.microblockInterval ?? settings.microblockInterval,
    keyBlockInterval: changes.keyBlockInterval ?? settings.keyBlockInterval,
    httpMocks: changes.httpMocks ?? settings.httpMocks,
    httpNetwork: changes.httpNetwork ?? settings.httpNetwork,
  };
}
