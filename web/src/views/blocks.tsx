import { request } from "../api/request.js";
import { useQuery } from "../api/use-query.js";
import { countOf, formatCount } from "../format/numbers.js";
import { paths, useQueryParameter } from "../router.js";
import { announce, attempt } from "../shell/toasts.js";
import { ConfirmButton } from "../ui/buttons.js";
import { Badge, Columns, Facts, Page, Pager, Panel } from "../ui/layout.js";
import { Empty, Loaded } from "../ui/states.js";
import { Hex, HexLink, Time } from "../ui/values.js";
import { TransactionList } from "./lists.js";
import { Missing } from "./missing.js";

const PAGE = 25;

export function BlocksView() {
  const pool = useQuery("pool_txs", { cursor: useQueryParameter("pool"), limit: PAGE });
  const blocks = useQuery("blocks", { cursor: useQueryParameter("before"), limit: PAGE });
  return (
    <Page
      title="Blocks"
      subtitle="A microblock validates the pool, and a key block raises the height. Contracts see neither."
    >
      <Panel
        title="Waiting in the pool"
        tags={pool.data?.size ? <Badge tone="warn">{formatCount(pool.data.size)}</Badge> : null}
      >
        <Loaded query={pool}>
          {({ size, transactions, next }) => (
            <>
              {size === 0 && (
                <p class="padded muted">Nothing. With auto-emit off, transactions wait here for an emit.</p>
              )}
              <TransactionList transactions={transactions} />
              <Pager name="pool" next={next} />
            </>
          )}
        </Loaded>
      </Panel>
      <Panel title="Emitted">
        <Loaded query={blocks}>
          {({ blocks, next }) => (
            <>
              <ul class="rows wrapping">
                {blocks.map(({ hash, kind, height, time, transaction_count }) => (
                  <li key={hash}>
                    <span class="ordinal">{formatCount(height)}</span>
                    <HexLink hex={hash} href={paths.block(hash)} />
                    <Badge tone={kind === "key" ? "accent" : "plain"}>{kind}</Badge>
                    <span class="grow">{kind !== "key" && countOf(transaction_count, "transaction")}</span>
                    <span class="muted small">
                      <Time seconds={time} />
                    </span>
                  </li>
                ))}
              </ul>
              <Pager name="before" next={next} />
            </>
          )}
        </Loaded>
      </Panel>
    </Page>
  );
}

export function BlockView({ id }: { id: string }) {
  const { data, error } = useQuery("block", { hash: id, cursor: useQueryParameter("from") });
  if (!data) return <Missing what="Block" error={error} />;
  const { hash, kind, height, time, previous_hash, transaction_count } = data.block;
  const rollBack = () => attempt(request("rollback", { hash }).then(() => announce({ text: "Rolled back." })));
  const side = (
    <Panel title="Fields">
      <Facts
        facts={{
          Height: formatCount(height),
          Time: <Time seconds={time} />,
          Transactions: formatCount(transaction_count),
          Previous: previous_hash && <HexLink hex={previous_hash} href={paths.block(previous_hash)} />,
        }}
      />
    </Panel>
  );
  return (
    <Page
      title={kind === "key" ? "Key block" : "Microblock"}
      subtitle={<Hex hex={hash} what="the hash" isWhole />}
      actions={
        hash !== data.chain.top_hash && (
          <ConfirmButton question="Undo all that came after it?" onConfirm={rollBack}>
            Roll back to here
          </ConfirmButton>
        )
      }
    >
      <Columns side={side}>
        <Panel title="Transactions">
          {transaction_count === 0 && <Empty icon="block" title="It holds no transactions" />}
          <TransactionList transactions={data.transactions} />
          <Pager name="from" next={data.next} />
        </Panel>
      </Columns>
    </Page>
  );
}
