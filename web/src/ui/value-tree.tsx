import { useState } from "preact/hooks";
import { isMap } from "../api/json.js";
import { countOf } from "../format/numbers.js";
import { brief, looksLikeAddress } from "../format/text.js";
import { useSome } from "./layout.js";
import { ChainLink, LongText } from "./values.js";

const OPEN_SIZE = 12;

function Scalar({ value }: { value: unknown }) {
  if (typeof value !== "string") {
    const isWord = value === null || typeof value === "boolean";
    return (
      <span class={isWord ? "tok-keyword" : "tok-number"}>
        <LongText text={String(value ?? "nil")} limit={200} />
      </span>
    );
  }
  // Case matters to a contract, so only an address in the chain's own spelling is shortened.
  if (looksLikeAddress(value) && value === value.toUpperCase()) return <ChainLink address={value} />;
  return (
    <span class="tok-string">
      <LongText text={JSON.stringify(value)} limit={200} />
    </span>
  );
}

function Members({ members, levelsOpen }: { members: readonly (readonly [string, unknown])[]; levelsOpen: number }) {
  const [shown, more] = useSome(members);
  return (
    <div class="members">
      {shown.map(([key, value]) => (
        <Member key={key} name={key} value={value} levelsOpen={levelsOpen} />
      ))}
      {more}
    </div>
  );
}

const isCollection = (value: unknown): value is object => isMap(value) || Array.isArray(value);
const emptyOf = (value: object) => (Array.isArray(value) ? "[]" : "%{}");

function Member({ name, value, levelsOpen }: { name: string; value: unknown; levelsOpen: number }) {
  const members = isCollection(value) ? Object.entries(value) : [];
  const [isOpen, setIsOpen] = useState<boolean>();
  const label = <span class="key">{looksLikeAddress(name) ? <Scalar value={name} /> : brief(name, 200)}: </span>;
  if (members.length === 0) {
    return (
      <div>
        {label}
        {isCollection(value) ? emptyOf(value) : <Scalar value={value} />}
      </div>
    );
  }
  const isShown = isOpen ?? (levelsOpen > 0 && members.length <= OPEN_SIZE);
  return (
    <details open={isShown} onToggle={(event) => setIsOpen(event.currentTarget.open)}>
      <summary>
        {label}
        <span class="muted">{countOf(members.length, Array.isArray(value) ? "item" : "key")}</span>
      </summary>
      {isShown && <Members members={members} levelsOpen={levelsOpen - 1} />}
    </details>
  );
}

/** A contract's value. Only what is unfolded is rendered, so it may be of any size. */
export function ValueTree({ value, openDepth = 2 }: { value: unknown; openDepth?: number }) {
  if (!isCollection(value)) {
    return (
      <div class="value">
        <Scalar value={value} />
      </div>
    );
  }
  const members = Object.entries(value);
  return (
    <div class="value">
      {members.length > 0 ? <Members members={members} levelsOpen={openDepth} /> : emptyOf(value)}
    </div>
  );
}
