import type { ComponentChildren } from "preact";
import { useEffect, useId, useState } from "preact/hooks";
import { formatCount } from "../format/numbers.js";
import { useQueryParameter, withQuery } from "../router.js";
import { Button } from "./buttons.js";

interface Titled {
  readonly title: string;
  /** Beside the title. */
  readonly tags?: ComponentChildren;
  readonly actions?: ComponentChildren;
  readonly children: ComponentChildren;
}

export function Page({ title, tags, subtitle, actions, children }: Titled & { subtitle?: ComponentChildren }) {
  useEffect(() => {
    document.title = `${title} · devnode`;
  }, [title]);
  return (
    <>
      <div class="page-head">
        <div class="grow">
          <div class="cluster">
            <h1>{title}</h1>
            {tags}
          </div>
          {subtitle && <div class="muted">{subtitle}</div>}
        </div>
        {actions && <div class="cluster">{actions}</div>}
      </div>
      {children}
    </>
  );
}

export function Panel({ title, tags, actions, children }: Titled) {
  const heading = useId();
  return (
    <section class="panel" aria-labelledby={heading}>
      <header>
        <h2 id={heading}>{title}</h2>
        {tags}
        {actions && <div class="cluster end">{actions}</div>}
      </header>
      {children}
    </section>
  );
}

export function Columns({ children, side }: { children: ComponentChildren; side: ComponentChildren }) {
  return (
    <div class="columns">
      <div class="stack loose">{children}</div>
      <div class="stack loose">{side}</div>
    </div>
  );
}

export type Tone = "good" | "bad" | "warn" | "accent" | "plain";

export function Badge({ tone = "plain", children }: { tone?: Tone; children: ComponentChildren }) {
  return <span class={`badge ${tone}`}>{children}</span>;
}

/** Named values. Those that are absent are left out. */
export function Facts({ facts }: { facts: Record<string, ComponentChildren> }) {
  const present = Object.entries(facts).filter(([, value]) => value || value === 0);
  return (
    <dl class="facts">
      {present.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** The start of a list that may be very long, and a button for more of it. */
export function useSome<T>(items: readonly T[], step = 50): [readonly T[], ComponentChildren] {
  const [count, setCount] = useState(step);
  const left = items.length - count;
  const more = left > 0 && (
    <div class="more">
      <Button size="small" tone="quiet" onClick={() => setCount(count + step)}>
        Show more ({formatCount(left)} left)
      </Button>
    </div>
  );
  return [items.slice(0, count), more];
}

/** Links between the pages of a list, whose cursor is the query parameter `name`. */
export function Pager({ name, next }: { name: string; next: number | null }) {
  const isFirst = useQueryParameter(name) === undefined;
  if (isFirst && next === null) return null;
  return (
    <footer class="pager">
      {!isFirst && (
        <a class="button small" href={withQuery({ [name]: undefined })}>
          First page
        </a>
      )}
      {next !== null && (
        <a
          class="button small"
          href={withQuery({ [name]: next })}
          onClick={(event) => event.currentTarget.closest("section")?.scrollIntoView()}
        >
          Next page
        </a>
      )}
    </footer>
  );
}
