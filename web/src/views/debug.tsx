import { useQuery } from "../api/use-query.js";
import { Debugger } from "../debugger/debugger.js";
import { brief } from "../format/text.js";
import { navigate, paths } from "../router.js";
import { Badge, Page } from "../ui/layout.js";
import { ChainLink } from "../ui/values.js";
import { Missing } from "./missing.js";

const TONES = { succeeded: "good", failed: "bad", declined: "plain", queued: "plain", superseded: "warn" } as const;

export function DebugView({ id }: { id: string }) {
  const { data: replay, error } = useQuery("replay", { address: id, limit: 0 });
  if (!replay) return <Missing what="This run" error={error} />;
  const { run, runs, transaction } = replay;
  const others = runs.length > 1 && (
    <select aria-label="Run" onChange={({ currentTarget }) => navigate(paths.debug(Number(currentTarget.value)))}>
      {runs.map((each) => (
        <option key={each.id} value={each.id} selected={each.id === run.id}>
          {brief(each.summary, 70)}
        </option>
      ))}
    </select>
  );
  return (
    <Page
      title={`Debug ${brief(run.label, 60)}`}
      tags={
        <>
          <Badge tone={TONES[run.status]}>{run.status}</Badge>{" "}
          {run.status !== "failed" && transaction?.status === "refused" && (
            <Badge tone="bad">transaction refused</Badge>
          )}{" "}
          <ChainLink address={run.contract} />
        </>
      }
      actions={
        <div class="cluster nowrap other-runs">
          {others}
          <a class="button" href={paths.trace(run.id)}>
            See the trace
          </a>
        </div>
      }
    >
      {/* After a revert, another run may have this id. */}
      <Debugger key={`${run.id} ${replay.fingerprint}`} replay={replay} />
    </Page>
  );
}
