import { useQuery } from "../api/use-query.js";
import { formatCount, formatUnits } from "../format/numbers.js";
import { FundsButtons } from "../forms/funds-dialogs.js";
import { paths, useQueryParameter } from "../router.js";
import { useNode } from "../shell/node-state.js";
import { Badge, Columns, Facts, Page, Pager, Panel } from "../ui/layout.js";
import { Plot } from "../ui/plot.js";
import { Empty, Loaded } from "../ui/states.js";
import { Funds, Hex, HexLink, Tokens } from "../ui/values.js";
import { OutputList, TransactionList } from "./lists.js";
import { Missing } from "./missing.js";

const UNITS_IN_UCO = 1e8;

function BalancePlot({ account }: { account: string }) {
  return (
    <Panel title="Balance over time">
      <Loaded query={useQuery("balance_history", { account })}>
        {({ points }) => (
          <Plot
            label="Balance over time"
            points={points.map(({ time, balance }) => ({
              time,
              value: Number(balance) / UNITS_IN_UCO,
              text: `${formatUnits(balance)} UCO`,
            }))}
          />
        )}
      </Loaded>
    </Panel>
  );
}

function History({ account }: { account: string }) {
  const history = useQuery("tx", { account, cursor: useQueryParameter("before"), limit: 25 });
  return (
    <Panel title="History" actions={<a href={`/?account=${account}`}>With runs and refusals</a>}>
      <Loaded query={history}>
        {({ transactions, next }) => (
          <>
            {transactions.length === 0 ? (
              <Empty icon="activity" title="No transactions">
                This chain has sent nothing. What it received is among its unspent outputs.
              </Empty>
            ) : (
              <TransactionList transactions={transactions} isOneChain />
            )}
            <Pager name="before" next={next} />
          </>
        )}
      </Loaded>
    </Panel>
  );
}

function Unspent({ account }: { account: string }) {
  const unspent = useQuery("unspent", { account, cursor: useQueryParameter("outputs"), limit: 10 });
  return (
    <Panel title="Unspent outputs">
      <Loaded query={unspent}>
        {({ outputs, next }) => (
          <>
            <OutputList outputs={outputs} />
            <Pager name="outputs" next={next} />
          </>
        )}
      </Loaded>
    </Panel>
  );
}

export function ChainView({ id }: { id: string }) {
  const { names, accounts } = useNode();
  const { data: chain, error } = useQuery("balance", { account: id });
  if (!chain) return <Missing what="Chain" error={error} />;
  const { address, balance, tokens, length, last_address, is_contract } = chain;
  const seed = accounts.data?.accounts.find((each) => each.address === address)?.seed;
  const name = names.get(address)?.name;
  const side = (
    <>
      <Panel title="Holdings">
        <Facts
          facts={{
            Balance: <Funds amount={balance} />,
            Tokens: tokens.length > 0 && <Tokens tokens={tokens} />,
            Transactions: formatCount(length),
            Latest: last_address && <HexLink hex={last_address} />,
            Seed: seed && <Hex hex={seed} what="the seed" />,
          }}
        />
      </Panel>
      <Unspent account={address} />
    </>
  );
  return (
    <Page
      title={name ? `Chain of ${name}` : "Chain"}
      tags={is_contract && <Badge tone="accent">contract</Badge>}
      subtitle={<Hex hex={address} what="the address" isWhole />}
      actions={
        <>
          {is_contract && (
            <a class="button" href={paths.contract(address)}>
              Open the contract
            </a>
          )}
          <FundsButtons address={address} />
        </>
      }
    >
      <Columns side={side}>
        <BalancePlot account={address} />
        <History account={address} />
      </Columns>
    </Page>
  );
}
