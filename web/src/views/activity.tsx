import { functionLogs } from "../api/live.js";
import { useQuery } from "../api/use-query.js";
import { shortHex } from "../format/text.js";
import { navigate, useQueryParameter, withQuery } from "../router.js";
import { useNode } from "../shell/node-state.js";
import { useStore } from "../store.js";
import { Feed } from "../trace/feed.js";
import { Logs } from "../trace/logs.js";
import { Button } from "../ui/buttons.js";
import { type Options, SelectField } from "../ui/fields.js";
import { Columns, Page, Pager, Panel } from "../ui/layout.js";
import { Empty, Loaded } from "../ui/states.js";
import { ChainLink, Funds, Time } from "../ui/values.js";
import { TriggerList } from "./triggers.js";
import { Endpoints, Welcome } from "./welcome.js";

const PAGE = 60;
const SIDE_ROWS = 5;

const KINDS = [
  [undefined, "All"],
  ["transaction", "Transactions"],
  ["trigger", "Triggers"],
  ["refusal", "Refusals"],
  ["log", "Logs"],
] as const;

function Overview() {
  const { contracts } = useNode();
  const triggers = useQuery("schedule", { limit: SIDE_ROWS }).data?.triggers ?? [];
  return (
    <>
      {triggers.length > 0 && (
        <Panel title="Coming up" actions={<a href="/ui/schedule">All triggers</a>}>
          <TriggerList triggers={triggers} />
        </Panel>
      )}
      {contracts.length > 0 && (
        <Panel title="Latest contracts" actions={<a href="/ui/contracts">All contracts</a>}>
          <ul class="rows">
            {contracts.slice(0, SIDE_ROWS).map(({ address, balance }) => (
              <li key={address}>
                <span class="grow">
                  <ChainLink address={address} />
                </span>
                <Funds amount={balance} />
              </li>
            ))}
          </ul>
        </Panel>
      )}
      <Endpoints />
    </>
  );
}

function FunctionLogs({ account }: { account?: string }) {
  const logs = useStore(functionLogs).filter(({ contract }) => !account || contract === account);
  if (logs.length === 0) return null;
  return (
    <Panel title="Logs of public functions" actions={<span class="muted small">since this page connected</span>}>
      <ul class="rows">
        {logs.map((log, index) => (
          <li key={index}>
            <ChainLink address={log.contract} />
            <div class="grow">
              <Logs logs={[log]} />
            </div>
            <Time seconds={log.time} />
          </li>
        ))}
      </ul>
    </Panel>
  );
}

function ChainFilter({ account = "" }: { account?: string }) {
  const { names } = useNode();
  const known = [...names].filter(([, { kind }]) => kind !== "token");
  const options: Options = [
    ["", "Every chain"],
    ...(account && !names.has(account) ? [[account, shortHex(account)] as const] : []),
    ...known.map(([address, { name }]) => [address, name] as const),
  ];
  const pick = (picked: string) => navigate(withQuery({ account: picked, before: undefined }));
  return (
    <div class="inline-field unlabelled">
      <SelectField label="Chain" value={account} options={options} onInput={pick} />
    </div>
  );
}

export function ActivityView() {
  const wanted = useQueryParameter("kind");
  const kind = KINDS.find(([each]) => each === wanted)?.[0];
  const account = useQueryParameter("account");
  const cursor = useQueryParameter("before");
  const activity = useQuery("activity", { kinds: kind, account, cursor, limit: PAGE });
  const isFiltered = (kind ?? account ?? cursor) !== undefined;
  const newest = activity.data?.entries[0];
  // Paging back from the newest entry is what holds the list still.
  const togglePause = () => navigate(withQuery({ before: cursor ? undefined : newest && newest.id + 1 }));
  return (
    <Page title="Activity" subtitle="Transactions, trigger runs, refusals and logs, newest first.">
      <Columns side={<Overview />}>
        {activity.data && !newest && !isFiltered ? (
          <Welcome />
        ) : (
          <section class="panel" aria-label="Feed">
            <header>
              <nav class="segments" aria-label="Kinds">
                {KINDS.map(([each, label]) => (
                  <a key={label} href={withQuery({ kind: each, before: undefined })} aria-current={each === kind}>
                    {label}
                  </a>
                ))}
              </nav>
              <div class="cluster end">
                <ChainFilter account={account} />
                <Button icon={cursor ? "play" : "pause"} onClick={togglePause}>
                  {cursor ? "Resume" : "Pause"}
                </Button>
              </div>
            </header>
            <Loaded query={activity}>
              {({ entries, next }) => (
                <>
                  {entries.length === 0 ? (
                    <Empty icon="search" title="Nothing matches">
                      <a href="/">Clear the filters</a>
                    </Empty>
                  ) : (
                    <Feed entries={entries} />
                  )}
                  <Pager name="before" next={next} />
                </>
              )}
            </Loaded>
          </section>
        )}
        {(kind ?? "log") === "log" && <FunctionLogs account={account} />}
      </Columns>
    </Page>
  );
}
