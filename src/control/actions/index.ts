import type { Action } from "../action.js";
import { blockActions } from "./blocks.js";
import { chainAt } from "./chain-at.js";
import { chainActions } from "./chains.js";
import { cheatActions } from "./cheats.js";
import { contractActions } from "./contracts.js";
import { costActions } from "./costs.js";
import { coverageActions } from "./coverage.js";
import { deployActions } from "./deploy.js";
import { emissionActions } from "./emission.js";
import { historyActions } from "./history.js";
import { matchActions } from "./match-code.js";
import { mockActions } from "./mocks.js";
import { oracleActions } from "./oracle.js";
import { replayActions } from "./replay.js";
import { sendActions } from "./send.js";
import { statusActions } from "./status.js";
import { timeActions } from "./time.js";
import { traceActions } from "./traces.js";
import { transactionActions } from "./transactions.js";
import { walletActions } from "./wallet.js";

export const ACTION_GROUPS = {
  Status: statusActions,
  Emission: emissionActions,
  Time: timeActions,
  Oracle: oracleActions,
  Sending: { ...sendActions, ...cheatActions },
  Contracts: { ...deployActions, ...matchActions, ...contractActions },
  History: historyActions,
  Mocks: mockActions,
  "Traces and coverage": { ...traceActions, ...coverageActions, ...costActions },
  Replay: replayActions,
  Inspection: { ...blockActions, ...chainActions, ...transactionActions, chain_at: chainAt },
  Wallet: walletActions,
};

type Intersection<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

/** Every action, by name. */
export type Actions = Intersection<(typeof ACTION_GROUPS)[keyof typeof ACTION_GROUPS]>;

export const ACTIONS: ReadonlyMap<string, Action> = new Map(
  Object.values(ACTION_GROUPS).flatMap((group) => Object.entries<Action>(group)),
);
