import type { ComponentChildren, ComponentType } from "preact";
import { useEffect, useErrorBoundary, useRef } from "preact/hooks";
import { revision } from "./api/live.js";
import { asError } from "./api/request.js";
import { usePlace } from "./router.js";
import { Header, type Section } from "./shell/header.js";
import { NodeStateProvider } from "./shell/node-state.js";
import { Toasts } from "./shell/toasts.js";
import { Page } from "./ui/layout.js";
import { Empty } from "./ui/states.js";
import { AccountsView } from "./views/accounts.js";
import { ActivityView } from "./views/activity.js";
import { BlocksView, BlockView } from "./views/blocks.js";
import { ChainView } from "./views/chain.js";
import { ContractView } from "./views/contract.js";
import { ContractsView } from "./views/contracts.js";
import { DebugView } from "./views/debug.js";
import { EditorView } from "./views/editor.js";
import { Missing } from "./views/missing.js";
import { ScheduleView } from "./views/schedule.js";
import { EntryView, TransactionView } from "./views/transaction.js";

const ROUTES: readonly (readonly [RegExp, ComponentType<{ id: string }>, Section?])[] = [
  [/^(?:|\/ui|\/explorer|\/index\.html)$/, ActivityView, "Activity"],
  [/^\/explorer\/transaction\/([^/]+)$/, TransactionView, "Activity"],
  [/^\/ui\/trace\/(\d+)$/, EntryView, "Activity"],
  [/^\/ui\/debug\/(\w+)$/, DebugView, "Activity"],
  [/^\/ui\/accounts$/, AccountsView, "Accounts"],
  [/^\/explorer\/chain$/, ChainView],
  [/^\/ui\/contracts$/, ContractsView, "Contracts"],
  [/^\/ui\/contract\/([^/]+)$/, ContractView, "Contracts"],
  [/^\/ui\/schedule$/, ScheduleView, "Schedule"],
  [/^\/ui\/blocks$/, BlocksView, "Blocks"],
  [/^\/ui\/block\/([^/]+)$/, BlockView, "Blocks"],
  [/^\/ui\/editor$/, EditorView, "Editor"],
];

function NoView() {
  return (
    <Page title="Not found">
      <div class="panel">
        <Empty icon="search" title="There is no such view">
          <a href="/">Go to the activity</a>
        </Empty>
      </div>
    </Page>
  );
}

/** A view that breaks leaves the rest of the page alive, and is tried again when the chain changes. */
function Contained({ children }: { children: ComponentChildren }) {
  const [thrown, retry] = useErrorBoundary((error) => console.error(error));
  useEffect(() => (thrown ? revision.listen(retry) : undefined), [thrown]);
  return thrown ? <Missing what="This view" error={asError(thrown)} /> : children;
}

export function App() {
  const { pathname, searchParams } = usePlace();
  const path = pathname.replace(/\/$/, "");
  const [pattern, View = NoView, section] = ROUTES.find(([each]) => each.test(path)) ?? [];
  const id = pattern?.exec(path)?.[1] ?? searchParams.get("address") ?? "";
  const page = `${path} ${id}`;
  const main = useRef<HTMLElement>(null);
  const lastPage = useRef(page);
  useEffect(() => {
    if (lastPage.current === page) return;
    lastPage.current = page;
    scrollTo(0, 0);
    // The link that had the focus may be gone. One in the header keeps it.
    if (document.activeElement === document.body) main.current?.focus({ preventScroll: true });
  }, [page]);
  return (
    <NodeStateProvider>
      <a class="skip button" href="#main">
        Skip to the content
      </a>
      <Header section={section} />
      <main id="main" ref={main} tabIndex={-1} class="stack loose">
        <Contained key={page}>
          <View id={id} />
        </Contained>
      </main>
      <Toasts />
    </NodeStateProvider>
  );
}
