import type { Diagnostic } from "../api/types.js";
import { brief } from "../format/text.js";
import { Icon } from "../ui/icon.js";
import type { Mark } from "./source-view.js";

export const withHint = ({ message, hint }: Diagnostic) => (hint ? `${message}\n${hint}` : message);

export function marksOf(diagnostics: readonly Diagnostic[]): Mark[] {
  return diagnostics.flatMap((each) =>
    each.location ? [{ location: each.location, severity: each.severity, message: withHint(each) }] : [],
  );
}

interface DiagnosticsProps {
  readonly diagnostics: readonly Diagnostic[];
  readonly onPick?: (diagnostic: Diagnostic) => void;
}

export function Diagnostics({ diagnostics, onPick }: DiagnosticsProps) {
  if (diagnostics.length === 0) return null;
  return (
    <ul class="diagnostics">
      {diagnostics.map((diagnostic, index) => {
        const { severity, message, hint, location, code } = diagnostic;
        const where = location && `line ${location.line}`;
        return (
          <li key={index} class={severity}>
            <Icon name="alert" />
            <div class="grow">
              <span class="text">{brief(message, 600)}</span>
              {hint && <div class="muted text">{brief(hint, 600)}</div>}
              <div class="muted small">
                {where && onPick ? (
                  <button type="button" class="link" onClick={() => onPick(diagnostic)}>
                    {where}
                  </button>
                ) : (
                  where
                )}
                {where && " · "}
                {severity} · {code}
              </div>
            </div>
          </li>
        );
      })}
    </ul>
  );
}
