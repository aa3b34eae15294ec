import { useState } from "preact/hooks";
import type { Reply } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { formatCount } from "../format/numbers.js";
import { fileName } from "../format/text.js";
import { ContractForms } from "../forms/contract-forms.js";
import { FundsButtons } from "../forms/funds-dialogs.js";
import { StateDialog } from "../forms/state-dialog.js";
import { paths } from "../router.js";
import { Diagnostics } from "../source/diagnostics.js";
import { Feed } from "../trace/feed.js";
import { Button } from "../ui/buttons.js";
import { Badge, Columns, Facts, Page, Panel } from "../ui/layout.js";
import { Empty, Loaded } from "../ui/states.js";
import { ValueTree } from "../ui/value-tree.js";
import { Funds, Hex, LongText, Tokens } from "../ui/values.js";
import { ContractCosts } from "./contract-costs.js";
import { ContractSource } from "./contract-source.js";
import { KIND_NAMES } from "./contracts.js";
import { Missing } from "./missing.js";
import { TriggerList } from "./triggers.js";

const RECENT_ENTRIES = 6;

type Contract = Reply<"contract">;

function State({ contract: { address, state, balance, tokens, length, content } }: { contract: Contract }) {
  const [isChanging, setIsChanging] = useState(false);
  const change = (
    <Button size="small" label="Change the state" onClick={() => setIsChanging(true)}>
      Change
    </Button>
  );
  return (
    <Panel title="State" actions={change}>
      <div class="padded">
        {Object.keys(state).length > 0 ? (
          <ValueTree value={state} />
        ) : (
          <span class="muted">Nothing is stored yet.</span>
        )}
      </div>
      <Facts
        facts={{
          Balance: <Funds amount={balance} />,
          Tokens: tokens.length > 0 && <Tokens tokens={tokens} />,
          Transactions: <a href={paths.chain(address)}>{formatCount(length)}</a>,
          Content: content && <LongText text={content} limit={200} />,
        }}
      />
      {isChanging && <StateDialog address={address} onClose={() => setIsChanging(false)} />}
    </Panel>
  );
}

function Triggers({ contract: { triggers, interface: described } }: { contract: Contract }) {
  if (described.triggers.length === 0) return null;
  const watchesOracle = described.triggers.some(({ kind }) => kind === "oracle");
  return (
    <Panel title="Coming triggers">
      <TriggerList triggers={triggers} isOwn />
      {watchesOracle && (
        <p class="padded muted">
          It runs for each oracle transaction. <a href="/ui/schedule">Set the price</a>
        </p>
      )}
      {triggers.length === 0 && !watchesOracle && <p class="padded muted">None of its triggers will fire again.</p>}
    </Panel>
  );
}

function Recent({ account }: { account: string }) {
  return (
    <Panel title="Recent activity" actions={<a href={`/?account=${account}`}>All its activity</a>}>
      <Loaded query={useQuery("activity", { account, limit: RECENT_ENTRIES })}>
        {({ entries }) =>
          entries.length > 0 ? <Feed entries={entries} /> : <p class="padded muted">None is on record.</p>
        }
      </Loaded>
    </Panel>
  );
}

function NotDeployed({ account, error }: { account: string; error: Error }) {
  const pool = useQuery("tx_pool", { account, limit: 1 });
  if (!pool.data?.transactions.length) return <Missing what="Contract" error={(pool.data ?? pool.error) && error} />;
  return (
    <Page title="Contract" tags={<Badge tone="warn">pending</Badge>}>
      <div class="panel">
        <Empty icon="clock" title="Its deployment waits in the pool">
          Emit a block, and the contract appears here.
        </Empty>
      </div>
    </Page>
  );
}

export function ContractView({ id }: { id: string }) {
  const { data: contract, error } = useQuery("contract", { contract: id });
  if (!contract) return error ? <NotDeployed account={id} error={error} /> : <Missing what="Contract" />;
  const { address, file, kind, manifest, warnings } = contract;
  const source = contract.template ?? contract.source;
  const side = (
    <>
      <State contract={contract} />
      <ContractForms contract={contract} />
    </>
  );
  return (
    <Page
      title={file ? fileName(file) : "Contract"}
      tags={<Badge tone="accent">{KIND_NAMES[kind]}</Badge>}
      subtitle={<Hex hex={address} what="the address" isWhole />}
      actions={
        <>
          <a class="button" href={paths.chain(address)}>
            Its chain
          </a>
          <FundsButtons address={address} />
        </>
      }
    >
      <Columns side={side}>
        <Triggers contract={contract} />
        <Recent account={address} />
        <ContractCosts contract={address} />
        <div class="last-if-narrow">
          {source === undefined ? (
            <Panel title="Manifest">
              <Diagnostics diagnostics={warnings} />
              <div class="padded">
                <ValueTree value={manifest} openDepth={5} />
              </div>
            </Panel>
          ) : (
            <ContractSource address={address} source={source} warnings={warnings} />
          )}
        </div>
      </Columns>
    </Page>
  );
}
