import { request } from "../api/request.js";
import type { Diagnostic, Reply } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { countOf } from "../format/numbers.js";
import { attempt } from "../shell/toasts.js";
import { Diagnostics, marksOf } from "../source/diagnostics.js";
import { type LineCoverage, SourceView } from "../source/source-view.js";
import { CopyButton } from "../ui/buttons.js";
import { Switch } from "../ui/fields.js";
import { Badge, Panel } from "../ui/layout.js";

type Covered = Reply<"coverage">["sources"][number];

function byLine({ counts: { lines, branches } }: Covered): Map<number, LineCoverage> {
  const partial = new Set(branches.filter(({ hits }) => hits.includes(0)).map(({ line }) => line));
  return new Map(lines.map(({ line, hits }) => [line, { hits, isPartial: partial.has(line) }]));
}

function Shares({ summary }: Pick<Covered, "summary">) {
  return (
    <div class="shares">
      {Object.entries(summary).map(([kind, { covered, total }]) => (
        <span key={kind}>
          <progress max={total || 1} value={total ? covered : 1} aria-hidden="true" />
          <span>
            <strong>
              {covered}/{total}
            </strong>{" "}
            {kind}
          </span>
        </span>
      ))}
    </div>
  );
}

interface SourceProps {
  readonly address: string;
  readonly source: string;
  readonly warnings: readonly Diagnostic[];
}

export function ContractSource({ address, source, warnings }: SourceProps) {
  const coverage = useQuery("coverage", { contract: address }).data;
  const isCounting = coverage?.enabled;
  const covered = isCounting ? coverage?.sources.find((each) => each.source === source) : undefined;
  const count = (enabled: boolean) => attempt(request("coverage", { enabled, contract: address }));
  return (
    <Panel
      title="Source"
      tags={warnings.length > 0 && <Badge tone="warn">{countOf(warnings.length, "warning")}</Badge>}
      actions={
        <>
          <Switch label="Coverage" isOn={isCounting} onChange={count} />
          <a class="button small" href={`/ui/editor?contract=${address}`}>
            Edit a copy
          </a>
          <CopyButton text={source} what="the source" />
        </>
      }
    >
      {covered && <Shares summary={covered.summary} />}
      {isCounting && !covered && <p class="shares">Counting starts with its next run.</p>}
      <Diagnostics diagnostics={warnings.filter(({ location }) => !location)} />
      <SourceView source={source} marks={marksOf(warnings)} coverage={covered && byLine(covered)} />
    </Panel>
  );
}
