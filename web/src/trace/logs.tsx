import type { LogRecord } from "../api/types.js";
import { useSome } from "../ui/layout.js";
import { LongText } from "../ui/values.js";

export function Logs({ logs, step = 20 }: { logs: readonly LogRecord[]; step?: number }) {
  const [shown, more] = useSome(logs, step);
  if (logs.length === 0) return null;
  return (
    <div class="logs">
      {shown.map(({ message, line }, index) => (
        <div key={index}>
          <span class="muted">{line ? `log:${line}` : "log"}</span>
          <span>
            <LongText text={message} limit={300} />
          </span>
        </div>
      ))}
      {more}
    </div>
  );
}
