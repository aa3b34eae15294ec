import { type ComponentChildren, createContext } from "preact";
import { useContext, useEffect, useMemo, useState } from "preact/hooks";
import { withNames } from "../../../src/engine/trace/format-changes.js";
import { connection } from "../api/live.js";
import { request } from "../api/request.js";
import type { Reply } from "../api/types.js";
import { type Query, useLive, useQuery } from "../api/use-query.js";
import { brief, fileName, shortHex } from "../format/text.js";
import { useStore } from "../store.js";

const NAMED_CONTRACTS = 100;
const TICK_MS = 250;

/** What every view needs to know of the node. */
interface NodeState {
  readonly info?: Reply<"info">;
  readonly clock?: Reply<"clock"> & { readonly receivedAt: number };
  readonly accounts: Query<Reply<"accounts">>;
  readonly wallet: Query<Reply<"wallet">>;
  /** The last deployed. */
  readonly contracts: Reply<"contracts">["contracts"];
  readonly names: ReadonlyMap<string, { readonly name: string; readonly kind: "account" | "contract" | "token" }>;
}

const Context = createContext<NodeState>({ accounts: {}, wallet: {}, contracts: [], names: new Map() });

export const useNode = () => useContext(Context);

function namesOf(accounts: Reply<"accounts">["accounts"], contracts: NodeState["contracts"]): NodeState["names"] {
  const names = new Map<string, NonNullable<ReturnType<NodeState["names"]["get"]>>>();
  for (const { token, symbol } of accounts.flatMap(({ tokens }) => tokens)) {
    // A token must not pass for the native coin.
    if (symbol && !/uco/i.test(symbol)) names.set(token, { name: brief(symbol, 16), kind: "token" });
  }
  const files = contracts.map(({ file }) => file && fileName(file));
  for (const [index, { address }] of contracts.entries()) {
    const file = files[index];
    const isShared = files.indexOf(file) !== files.lastIndexOf(file);
    const name = file ? `${file}${isShared ? ` ·${address.slice(-4)}` : ""}` : shortHex(address);
    names.set(address, { name, kind: "contract" });
  }
  for (const { address, index } of accounts) names.set(address, { name: `account ${index}`, kind: "account" });
  return names;
}

export function NodeStateProvider({ children }: { children: ComponentChildren }) {
  const info = useQuery("info", {}).data;
  const clock = useLive("clock", async () => ({ ...(await request("clock", {})), receivedAt: performance.now() })).data;
  const accounts = useQuery("accounts", {});
  const wallet = useQuery("wallet", {});
  const contracts = useQuery("contracts", { limit: NAMED_CONTRACTS }).data?.contracts;
  const names = useMemo(() => namesOf(accounts.data?.accounts ?? [], contracts ?? []), [accounts.data, contracts]);
  const state = { info, clock, accounts, wallet, contracts: contracts ?? [], names };
  return <Context.Provider value={state}>{children}</Context.Provider>;
}

/** The chain's time in Unix seconds. A running clock sends no events, so it is counted on here. */
/** Puts the names of accounts and contracts into spelled values. A token's symbol is anybody's to choose, so it is left out. */
export function useNaming(): (spelled: string) => string {
  const { names } = useNode();
  return (spelled) =>
    withNames(spelled, (address) => (names.get(address)?.kind === "token" ? undefined : names.get(address)?.name));
}

export function useChainTime(): number | undefined {
  const { clock } = useNode();
  const isLive = useStore(connection) === "live";
  const isTicking = isLive && clock?.mode === "running" && !clock.jump;
  const read = () => clock && clock.time + (isTicking ? Math.floor((performance.now() - clock.receivedAt) / 1000) : 0);
  const [, setShown] = useState<number>();
  useEffect(() => {
    const timer = isTicking ? setInterval(() => setShown(read()), TICK_MS) : undefined;
    return () => clearInterval(timer);
  }, [clock, isTicking]);
  return read();
}
