import { toValue } from "../../control/inputs/values.js";
import type { Reply } from "../../control/types.js";
import type { Inspection } from "../api/inspection.js";
import type { Warning } from "../api/outcomes.js";
import type { AccountReference, Addressable, Amount, PageOptions, Value } from "../api/values.js";
import { unitsHeld } from "../handles/chain-handle.js";
import { known, toAddress } from "../inputs/inputs.js";
import { fromContractValue, plain, toAmount, withoutEnvelope } from "../outputs/outputs.js";
import { TraceTree, toEntry, toExplanation } from "../outputs/traces.js";
import { distinct, warningsIn } from "../outputs/warnings.js";
import type { Session } from "../transport/session.js";
import { replayControls } from "./replay.js";

const paging = <Cursor>(options: PageOptions<Cursor> | undefined) => known(options, ["limit", "cursor"]);
const page = <Item, Cursor>(items: readonly Item[], next: Cursor | null) => ({ items: plain(items), next });

export function inspection(session: Session): Inspection {
  const { invoke } = session;
  return {
    ...replayControls(session),
    async status() {
      const { chain, clock, pool_size: poolSize, devmode_settings: settings } = await invoke("info", {});
      return {
        ...plain(chain),
        clock,
        poolSize,
        autoEmit: settings.auto_emit_microblocks,
        microblockInterval: settings.microblock_interval,
        keyBlockInterval: settings.keyblock_interval,
        httpNetwork: settings.http_network,
      };
    },
    async info() {
      const { version, nodeVersion, protocolVersion, genesisHash, genesisTime, strict, fee, persistent, fork } = plain(
        await invoke("info", {}),
      );
      return {
        version,
        nodeVersion,
        protocolVersion,
        genesisHash,
        genesisTime,
        strict,
        fee,
        persistent,
        ...(fork && { fork }),
      };
    },
    balance: async <Result extends Amount>(owner: AccountReference, token?: Addressable, tokenId?: number) =>
      toAmount(await unitsHeld(session, owner, token, tokenId)) as Result,
    async balances(options) {
      const { balances, next } = await invoke("balances", paging(options));
      return page(balances, next);
    },
    balanceHistory: async (owner, options) =>
      plain(
        (await invoke("balance_history", { account: session.addressOf(owner), ...known(options, ["points"]) })).points,
      ),
    chain: async (address) => plain(withoutEnvelope(await invoke("balance", { account: session.addressOf(address) }))),
    async transactions(chain, options) {
      const { transactions, next } = await invoke("tx", { account: session.addressOf(chain), ...paging(options) });
      return page(transactions, next);
    },
    async transaction(address) {
      const reply = await invoke("transaction", { address: toAddress(address) });
      if (reply.status === "refused") {
        const { result: _result, chain: _chain, explanation, ...summary } = reply;
        return { ...plain(summary), explanation: explanation && toExplanation(explanation) };
      }
      const { result: _result, chain: _chain, transaction, ...summary } = reply;
      return { ...plain(summary), signed: fromContractValue(toValue(transaction)) as Record<string, Value> };
    },
    async unspent(chain, options) {
      const { outputs, next } = await invoke("unspent", { account: session.addressOf(chain), ...paging(options) });
      return page(outputs, next);
    },
    async pool(options) {
      const { account, ...rest } = known(options, ["account", "limit", "cursor"]);
      const { transactions, next } = await (account === undefined
        ? invoke("pool_txs", rest)
        : invoke("tx_pool", { account: session.addressOf(account), ...rest }));
      return page(transactions, next);
    },
    async blocks(options) {
      const { blocks, next } = await invoke("blocks", paging(options));
      return page(blocks, next);
    },
    async block(reference, options) {
      const { block, transactions, next } = await invoke("block", { ...reference, ...paging(options) });
      return { ...plain(block), transactions: page(transactions, next) };
    },
    async contracts(options) {
      const { contracts, next } = await invoke("contracts", paging(options));
      return page(contracts, next);
    },
    async trace(of) {
      const { trace } = await invoke("trace", { address: typeof of === "number" ? of : toAddress(of) });
      return new TraceTree(trace, session.namer);
    },
    async activity(options) {
      const { account, ...rest } = known(options, ["kinds", "account", "limit", "cursor"]);
      const { entries, next } = await invoke("activity", { account: session.optionalAddressOf(account), ...rest });
      return { items: entries.map((entry) => ({ ...toEntry(entry), summary: entry.summary })), next };
    },
    async warnings() {
      let found: Warning[] = [];
      for (let cursor: number | null | undefined; cursor !== null; ) {
        const { entries, next }: Reply<"activity"> = await invoke("activity", { limit: 1000, cursor });
        found = distinct([...warningsIn(entries.toReversed()), ...found]);
        cursor = next;
      }
      return distinct([...found, ...session.readWarnings]);
    },
    search: async (query) =>
      withoutEnvelope(await invoke("search", { query: typeof query === "object" ? toAddress(query) : String(query) })),
  };
}
