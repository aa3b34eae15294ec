import type { Entry, Reply } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { countOf, formatCount } from "../format/numbers.js";
import { brief } from "../format/text.js";
import { paths } from "../router.js";
import { SourceView } from "../source/source-view.js";
import { kindOf, transfersOf } from "../trace/headline.js";
import { TraceView } from "../trace/trace-tree.js";
import { Badge, Columns, Facts, Page, Panel } from "../ui/layout.js";
import { Empty, Loaded } from "../ui/states.js";
import { ValueTree } from "../ui/value-tree.js";
import { ChainLink, Funds, Hex, HexLink, LongText, Time } from "../ui/values.js";
import { Movements, OutputList } from "./lists.js";
import { Missing } from "./missing.js";

type Found = Reply<"transaction">;
type Signed = Extract<Found, { status: "accepted" }>["transaction"];

const TONES = { accepted: "good", pending: "warn", refused: "bad" } as const;
const CODE_PREVIEW_LINES = 12;

function Fields({ found }: { found: Found }) {
  const accepted = found.status === "accepted" ? found : undefined;
  const signed = found.status === "refused" ? undefined : found.transaction;
  const hex = (value: string | undefined, what: string) => value && <Hex hex={value} what={what} />;
  return (
    <Panel title="Fields">
      <Facts
        facts={{
          From: <ChainLink address={found.from} />,
          Type: found.type,
          Time: found.status !== "pending" && <Time seconds={found.time} />,
          Index: accepted && (accepted.index > 0 ? formatCount(accepted.index) : "impersonated"),
          Fee: accepted && <Funds amount={accepted.fee} />,
          Block: accepted?.block && <HexLink hex={accepted.block.hash} href={paths.block(accepted.block.hash)} />,
          Version: signed?.version,
          Secrets: signed?.data.ownerships.length ? countOf(signed.data.ownerships.length, "ownership") : undefined,
          "Previous key": hex(signed?.previousPublicKey, "the previous public key"),
          Signature: hex(signed?.previousSignature, "the previous signature"),
          "Origin signature": hex(signed?.originSignature, "the origin signature"),
          "Proof of work": hex(accepted?.stamp.proof_of_work, "the proof of work"),
          "Proof of integrity": hex(accepted?.stamp.proof_of_integrity, "the proof of integrity"),
        }}
      />
    </Panel>
  );
}

function Payload({ data: { content, code, contract, recipients } }: Pick<Signed, "data">) {
  return (
    <>
      {recipients.length > 0 && (
        <Panel title="Calls">
          <ul class="rows">
            {recipients.map((recipient, index) => {
              const { address, action, args } = typeof recipient === "string" ? { address: recipient } : recipient;
              return (
                <li key={index}>
                  <div class="grow">
                    {action === undefined ? "A call without a name" : <code>{brief(action, 200)}</code>} on{" "}
                    <ChainLink address={address} />
                    {args !== undefined && <ValueTree value={{ arguments: args }} />}
                  </div>
                </li>
              );
            })}
          </ul>
        </Panel>
      )}
      {content !== "" && (
        <Panel title="Content">
          <div class="padded mono">
            <LongText text={content} />
          </div>
        </Panel>
      )}
      {code !== "" && (
        <Panel title="Code">
          <SourceView source={code} range={[1, CODE_PREVIEW_LINES]} />
        </Panel>
      )}
      {contract && (
        <Panel title="WebAssembly module" actions={<Hex hex={contract.bytecode} what="the bytecode" />}>
          <div class="padded">
            <ValueTree value={contract.manifest} />
          </div>
        </Panel>
      )}
    </>
  );
}

function TraceOf({ address }: { address: string }) {
  const isOwn = (entry: Entry) => entry.kind === "transaction" && entry.address === address;
  return (
    <Loaded query={useQuery("trace", { address })}>
      {({ trace }) => <TraceView trace={trace} focus={trace.findLast(isOwn)?.id} />}
    </Loaded>
  );
}

export function TransactionView({ id }: { id: string }) {
  const { data: found, error } = useQuery("transaction", { address: id });
  if (!found) {
    return (
      <Missing what="Transaction" error={error}>
        <a href={paths.chain(encodeURIComponent(id))}>Look at it as a chain</a>
      </Missing>
    );
  }
  const side = (
    <>
      <Fields found={found} />
      {found.transfers.length > 0 && (
        <Panel title={found.status === "accepted" ? "Movements" : "Transfers asked for"}>
          <Movements transfers={found.transfers} />
        </Panel>
      )}
      {found.status === "accepted" && (
        <>
          <Panel title="Inputs spent">
            <OutputList outputs={found.stamp.consumed_inputs} />
          </Panel>
          <Panel title="Outputs kept">
            <OutputList outputs={found.stamp.unspent_outputs} />
          </Panel>
        </>
      )}
    </>
  );
  return (
    <Page
      title="Transaction"
      tags={<Badge tone={TONES[found.status]}>{found.status}</Badge>}
      subtitle={<Hex hex={found.address} what="the address" isWhole />}
    >
      <Columns side={side}>
        {found.status === "pending" ? (
          <div class="panel">
            <Empty icon="clock" title="It waits in the pool">
              Emit a block to validate it. Its trace then appears here.
            </Empty>
          </div>
        ) : (
          <TraceOf address={found.address} />
        )}
        {found.status !== "refused" && <Payload data={found.transaction.data} />}
      </Columns>
    </Page>
  );
}

/** A trace by one of its entries: a trigger's run, a note, or one refusal among several of the same address. */
export function EntryView({ id }: { id: string }) {
  const { data, error } = useQuery("trace", { address: id });
  const entry = data?.trace.find((each) => each.id === Number(id)) ?? data?.trace[0];
  if (!data || !entry) return <Missing what="Trace" error={error} />;
  const sent = entry.kind === "transaction" ? entry : undefined;
  const run = entry.kind === "run" ? entry : undefined;
  const side = (
    <>
      <Panel title="Fields">
        <Facts
          facts={{
            [sent ? "From" : "Chain"]: <ChainLink address={entry.chain} />,
            Time: <Time seconds={entry.time} />,
            Type: sent?.type,
            Address: sent && <Hex hex={sent.address} what="the address" />,
            Trigger: run && <code>{brief(run.label, 80)}</code>,
            "Code of": run && <HexLink hex={run.address} />,
            Cause: entry.error && <code>{entry.error.code}</code>,
          }}
        />
      </Panel>
      {sent && sent.transfers.length > 0 && (
        <Panel title={sent.error ? "Transfers asked for" : "Movements"}>
          <Movements transfers={transfersOf(sent)} />
        </Panel>
      )}
    </>
  );
  const tag = entry.kind !== "note" && <Badge tone={kindOf(entry).tone}>{entry.status}</Badge>;
  return (
    <Page title={sent ? "Transaction" : run ? "Contract run" : "Note"} tags={tag}>
      <Columns side={side}>
        <TraceView trace={data.trace} focus={entry.id} />
      </Columns>
    </Page>
  );
}
