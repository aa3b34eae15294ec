import type { DevWallet, WalletAccount } from "../../control/wallet/dev-wallet.js";
import type { Engine } from "../../engine/engine.js";
import type { Value } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import type { Shape } from "../../support/fields/shape.js";
import { readField } from "./fields.js";
import type { Keychain } from "./keychain.js";
import type { Subscriptions } from "./subscriptions.js";

/** What a method may use to answer one request. */
export interface Call {
  readonly wallet: DevWallet;
  readonly engine: Engine;
  readonly keychain: Keychain;
  readonly subscriptions: Subscriptions;
  /** Aborts when the dApp's connection ends. */
  readonly signal: AbortSignal;
  nodeUrl(): string;
  whenApproved<T>(summary: string, work: () => Promise<T>): Promise<T>;
}

export type Method = (call: Call, payload: Value) => object | Promise<object>;

export function withPayload<Payload>(
  shape: Shape<Payload>,
  answer: (call: Call, payload: Payload) => object | Promise<object>,
): Method {
  return (call, payload) => answer(call, readField(shape, payload, "payload"));
}

export function currentAccount(wallet: DevWallet): WalletAccount {
  const { current } = wallet.state();
  if (current) return current;
  throw new DevnodeError("unknown_account", "The wallet has none, because no prefunded account has a seed");
}
