import { useMemo } from "preact/hooks";
import { brief, looksLikeAddress, shortHex } from "../format/text.js";
import { useNaming } from "../shell/node-state.js";
import { useSome } from "../ui/layout.js";
import { ValueTree } from "../ui/value-tree.js";
import { type Change, diff } from "./diff.js";

function spellPath(path: Change["path"], named: (spelled: string) => string): string {
  const steps = path.map((step, depth) => {
    if (typeof step === "number") return `[${step}]`;
    if (/^[a-z_]\w*$/i.test(step)) return depth === 0 ? step : `.${step}`;
    const quoted = JSON.stringify(step);
    return `[${looksLikeAddress(step) && named(quoted) === quoted ? JSON.stringify(shortHex(step)) : named(quoted)}]`;
  });
  return brief(steps.join(""), 200);
}

function Side({ value, tone }: { value: unknown; tone: string }) {
  if (value === undefined) return <td class="muted">unset</td>;
  return (
    <td class={tone}>
      <ValueTree value={value} />
    </td>
  );
}

export function StateDiff({ before, after }: { before: unknown; after: unknown }) {
  const named = useNaming();
  const [changes, more] = useSome(useMemo(() => diff(before, after), [before, after]));
  if (changes.length === 0) return null;
  return (
    <div class="boxed">
      <table class="diff" aria-label="Changes of state">
        <thead>
          <tr>
            <th>State</th>
            <th>Before</th>
            <th>After</th>
          </tr>
        </thead>
        <tbody>
          {changes.map((change) => (
            <tr key={JSON.stringify(change.path)}>
              <th scope="row">{spellPath(change.path, named)}</th>
              <Side value={change.before} tone="removed" />
              <Side value={change.after} tone="added" />
            </tr>
          ))}
        </tbody>
      </table>
      {more}
    </div>
  );
}
