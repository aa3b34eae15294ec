import type { ComponentChildren } from "preact";
import { request } from "../api/request.js";
import type { CheckRecord, Explanation, RunEntry, SourceLocation } from "../api/types.js";
import { useLive } from "../api/use-query.js";
import { brief } from "../format/text.js";
import { paths } from "../router.js";
import { useNaming } from "../shell/node-state.js";
import { Diagnostics } from "../source/diagnostics.js";
import { linesOf, SourceView } from "../source/source-view.js";
import { Icon } from "../ui/icon.js";
import { useSome } from "../ui/layout.js";
import { ChainLink, LongText } from "../ui/values.js";

const LINES_AROUND = 5;

export function Compared({ values }: Pick<CheckRecord, "values">) {
  const named = useNaming();
  if (values.length === 0) return null;
  return (
    <dl class="compared" aria-label="Values compared">
      {values.map(({ label, value }, index) => (
        <div key={index}>
          <dt>{brief(label, 200)}</dt>
          <dd>
            <LongText text={named(value)} limit={300} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

/** The code that ran, which a contract may have replaced since; or that of the contract which it called. */
async function sourceOf(run: RunEntry, contract = run.chain): Promise<string | undefined> {
  if (contract !== run.chain)
    return request("contract", { contract }).then(({ template, source }) => template ?? source);
  const found = await request("transaction", { address: run.address });
  return found.status === "refused"
    ? undefined
    : ("template" in found && found.template) || found.transaction.data.code;
}

function FailingLine({ location, run, contract }: { location: SourceLocation; run?: RunEntry; contract?: string }) {
  const source = useLive(`${run?.address} ${contract}`, async () => run && sourceOf(run, contract)).data;
  const { line, sourceLine } = location;
  const marks = [{ location, severity: "error" } as const];
  return source && linesOf(source)[line - 1]?.startsWith(sourceLine.trimEnd()) ? (
    <SourceView source={source} marks={marks} range={[line - LINES_AROUND, line + LINES_AROUND]} />
  ) : (
    <SourceView source={sourceLine} marks={marks} firstNumber={line} />
  );
}

interface FailureProps {
  readonly error: Explanation;
  /** The run that failed. With it, the failing line is shown in its surroundings. */
  readonly run?: RunEntry;
  readonly children?: ComponentChildren;
}

export function Failure({ error, run, children }: FailureProps) {
  const { message, hint, location, check, thrown, diagnostics = [] } = error;
  const [frames, moreFrames] = useSome(error.frames ?? [], 8);
  const thrownValues = thrown && [
    { label: "code", value: String(thrown.code) },
    ...(thrown.data === "null" ? [] : [{ label: "data", value: thrown.data }]),
  ];
  return (
    <div class="failure">
      <header>
        <Icon name="alert" />
        <div class="grow">
          <strong>
            <LongText text={message} limit={600} />
          </strong>
          {hint && <div class="text">{brief(hint, 1000)}</div>}
          {children && <div>{children}</div>}
          {run && location && (
            <div>
              <a href={`${paths.debug(run.id)}?step=end`}>Debug the failure</a>
            </div>
          )}
        </div>
      </header>
      {location && <FailingLine location={location} run={run} contract={frames[0]?.contract} />}
      <Compared values={[...(check?.values ?? []), ...(thrownValues ?? [])]} />
      {diagnostics.length > 1 && <Diagnostics diagnostics={diagnostics} />}
      {frames.length > 0 && (
        <div class="frames">
          {frames.map(({ name, contract, location: at }, index) => (
            <div key={index}>
              at <code>{brief(name, 200)}</code> {contract && <ChainLink address={contract} />}
              {at && ` line ${at.line}`}
            </div>
          ))}
          {moreFrames}
        </div>
      )}
    </div>
  );
}
