import { summarizeChanges } from "../../../src/engine/trace/format-changes.js";
import type { Entry, TransactionEntry, Transfer } from "../api/types.js";
import { countOf } from "../format/numbers.js";
import { brief } from "../format/text.js";
import { paths } from "../router.js";
import { useNaming } from "../shell/node-state.js";
import { Icon, type IconName } from "../ui/icon.js";
import type { Tone } from "../ui/layout.js";
import { ChainLink, Funds } from "../ui/values.js";

export const ARGUMENTS_SHOWN = 60;
const MAX_EFFECTS = 2;
const RUN_LABELS: Record<string, string> = { inherit: "Check", transaction: "Action", init: "Setup", read: "Read" };

export const transfersOf = ({ transfers }: TransactionEntry): Transfer[] =>
  transfers.map(({ to, amount, token }) => ({
    to,
    amount,
    token: token?.tokenAddress,
    token_id: token ? Number(token.tokenId) : undefined,
  }));

/** A refused transaction's address is used again by its chain's next, so only its entry tells it apart. */
export const hrefOf = (entry: Entry) =>
  entry.kind === "transaction" && entry.status === "accepted"
    ? paths.transaction(entry.address)
    : paths.trace(entry.id);

export function kindOf(entry: Entry): { label: string; icon: IconName; tone: Tone } {
  if (entry.error) return { label: entry.kind === "transaction" ? "Refused" : "Failed", icon: "alert", tone: "bad" };
  if (entry.kind === "note") return { label: entry.warnings ? "Warning" : "Note", icon: "note", tone: "plain" };
  if (entry.kind === "run") {
    const label = RUN_LABELS[entry.trigger] ?? "Trigger";
    return { label, icon: "bolt", tone: entry.status === "succeeded" ? "accent" : "plain" };
  }
  if (entry.deploys) return { label: "Deploy", icon: "contract", tone: "good" };
  const isCall = entry.calls.length > 0;
  const type = entry.type.replace(/^./, (first) => first.toUpperCase()).replaceAll("_", " ");
  const label = entry.source === "generated" ? "Generated" : isCall ? "Call" : type;
  return { label, icon: isCall ? "code" : "arrow", tone: "good" };
}

export function KindIcon({ entry }: { entry: Entry }) {
  const { icon, tone } = kindOf(entry);
  return (
    <span class={`kind-icon ${tone}`}>
      <Icon name={icon} />
    </span>
  );
}

interface EffectsProps {
  readonly transfers: readonly Transfer[];
  readonly calls: readonly { readonly contract: string; readonly action: string | null; readonly args?: string }[];
}

/** A transaction's first few calls and transfers, as a phrase. */
export function Effects({ transfers, calls }: EffectsProps) {
  const named = useNaming();
  const phrases = [
    ...calls.slice(0, MAX_EFFECTS).map(({ contract, action, args }) => (
      <>
        calls{" "}
        {action !== null && (
          <>
            <code>
              {brief(action, 60)}
              {args !== undefined && `(${brief(named(args.replace(/^\[(.*)\]$/s, "$1")), ARGUMENTS_SHOWN)})`}
            </code>{" "}
            on{" "}
          </>
        )}
        <ChainLink address={contract} />
      </>
    )),
    ...transfers.slice(0, MAX_EFFECTS).map((transfer) => (
      <>
        sends <Funds {...transfer} /> to <ChainLink address={transfer.to} />
      </>
    )),
  ];
  const left = calls.length + transfers.length - phrases.length;
  return (
    <>
      {phrases.flatMap((phrase, index) => (index > 0 ? [", ", phrase] : [phrase]))}
      {left > 0 && ` and ${countOf(left, "other")}`}
    </>
  );
}

function plainDeed({ deploys, type, source }: TransactionEntry): string {
  if (deploys) return "deploys its code";
  if (source === "network") return type === "oracle" ? "publishes a price" : `publishes ${type.replaceAll("_", " ")}`;
  if (source === "generated") return "extends its chain";
  return type === "token" ? "mints a token" : `sends a ${type.replaceAll("_", " ")} transaction`;
}

const RUN_ENDINGS = {
  succeeded: "",
  failed: "",
  declined: ": its condition declined",
  queued: ": the call waits in its queue",
  superseded: ", superseded by a later run",
};

/** An entry in one sentence. */
export function Headline({ entry }: { entry: Entry }) {
  const named = useNaming();
  const isNetwork = entry.kind === "transaction" && entry.source === "network" && !entry.deploys;
  const subject = isNetwork ? "The network" : <ChainLink address={entry.chain} />;
  if (entry.kind === "note") {
    return (
      <>
        {entry.warnings?.[0] ? (
          brief(entry.warnings[0].message, 300)
        ) : (
          <>
            {subject} {brief(entry.message, 300)}
          </>
        )}
      </>
    );
  }
  if (entry.kind === "run") {
    return (
      <>
        {subject} runs <code>{brief(entry.label, 80)}</code>
        {entry.retry && " again"}
        {RUN_ENDINGS[entry.status]}
        {entry.idle && entry.status === "succeeded" && (
          <span class="muted">
            , which generates nothing
            {entry.trigger === "transaction" && ", so the call stays unspent and will run again"}
          </span>
        )}
      </>
    );
  }
  const hasEffects = entry.transfers.length + entry.calls.length > 0;
  const changes = entry.changes?.length ? brief(named(summarizeChanges(entry.changes)), 200) : undefined;
  const hasDeed = entry.deploys || !(hasEffects || changes);
  return (
    <>
      {subject} {entry.source === "impersonated" && "(impersonated) "}
      {hasDeed && plainDeed(entry)}
      {hasEffects && hasDeed && ", "}
      <Effects transfers={transfersOf(entry)} calls={entry.calls} />
      {changes && (hasEffects || hasDeed ? `; ${changes}` : changes)}
    </>
  );
}
