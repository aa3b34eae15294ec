import type { ComponentChildren } from "preact";
import { NodeError } from "../api/request.js";
import type { Query } from "../api/use-query.js";
import { brief } from "../format/text.js";
import { paths } from "../router.js";
import { Failure } from "../trace/failure.js";
import { Logs } from "../trace/logs.js";
import { Icon, type IconName } from "./icon.js";

export function Empty({ icon, title, children }: { icon: IconName; title: string; children?: ComponentChildren }) {
  return (
    <div class="empty">
      <Icon name={icon} />
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

export function Loading() {
  return (
    <div class="loading" role="progressbar" aria-label="Loading">
      <i />
      <i />
      <i />
    </div>
  );
}

/** An error, with the failing line and a way to its trace if the node gave them. */
export function Problem({ error }: { error: Error }) {
  const { explanation, trace, logs = [] } = error instanceof NodeError ? error.body : {};
  const [root] = trace ?? [];
  return (
    <div role="alert" class="stack tight">
      {explanation ? (
        <Failure error={explanation}>{root && <a href={paths.trace(root.id)}>See the trace</a>}</Failure>
      ) : (
        <p class="notice bad">
          <Icon name="alert" />
          {brief(error.message, 1000)}
        </p>
      )}
      <Logs logs={logs} />
    </div>
  );
}

interface LoadedProps<T> {
  readonly query: Query<T>;
  readonly children: (data: T) => ComponentChildren;
}

export function Loaded<T>({ query: { data, error }, children }: LoadedProps<T>) {
  if (data !== undefined) return <>{children(data)}</>;
  if (!error) return <Loading />;
  return (
    <div class="padded">
      <Problem error={error} />
    </div>
  );
}
