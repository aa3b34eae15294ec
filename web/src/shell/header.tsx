import { useRef } from "preact/hooks";
import { connection } from "../api/live.js";
import { request } from "../api/request.js";
import { navigate, paths } from "../router.js";
import { useStore } from "../store.js";
import { IconButton } from "../ui/buttons.js";
import { Icon } from "../ui/icon.js";
import { useKeys } from "../ui/use-keys.js";
import { ControlBar } from "./control-bar.js";
import { useNode } from "./node-state.js";
import { switchTheme, theme } from "./theme.js";
import { attempt } from "./toasts.js";

const SECTIONS = [
  ["Activity", "/", "activity"],
  ["Accounts", "/ui/accounts", "wallet"],
  ["Contracts", "/ui/contracts", "contract"],
  ["Schedule", "/ui/schedule", "clock"],
  ["Blocks", "/ui/blocks", "block"],
  ["Editor", "/ui/editor", "code"],
] as const;

export type Section = (typeof SECTIONS)[number][0];

function Search() {
  const input = useRef<HTMLInputElement>(null);
  useKeys(({ key }) => {
    if (key === "/") input.current?.focus();
    return key === "/";
  });
  async function search(field: HTMLInputElement) {
    const { kind, id } = await request("search", { query: field.value.replace(/^\s*account\s*/i, "") });
    field.value = "";
    field.blur();
    navigate(paths[kind](id));
  }
  return (
    <search>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          if (input.current?.value.trim()) void attempt(search(input.current));
        }}
      >
        <Icon name="search" />
        <input ref={input} type="search" aria-label="Search" placeholder="Search an address" spellcheck={false} />
        <kbd>/</kbd>
      </form>
    </search>
  );
}

export function Header({ section }: { section?: Section }) {
  const pending = useNode().wallet.data?.wallet.pending.length ?? 0;
  const status = useStore(connection);
  const isDark = useStore(theme) === "dark";
  return (
    <header class="top">
      <div class="masthead">
        <a class="brand" href="/" aria-label="devnode">
          <img src="/favicon.svg" alt="" width="22" height="22" />
          <span>devnode</span>
        </a>
        <nav aria-label="Views">
          {SECTIONS.map(([name, href, icon]) => (
            <a key={name} href={href} aria-current={name === section ? "page" : undefined}>
              <Icon name={icon} />
              {name}
              {name === "Accounts" && pending > 0 && (
                <span class="count" title="Requests wait for approval">
                  {pending}
                </span>
              )}
            </a>
          ))}
        </nav>
        <Search />
        <span class={`link-state ${status}`}>
          {{ connecting: "Connecting", live: "Live", lost: "Offline" }[status]}
        </span>
        <IconButton icon={isDark ? "sun" : "moon"} label={`${isDark ? "Light" : "Dark"} theme`} onClick={switchTheme} />
      </div>
      <ControlBar />
      {status === "lost" && (
        <div class="strip lost" role="alert">
          <Icon name="alert" /> The node does not answer. This page reconnects by itself.
        </div>
      )}
    </header>
  );
}
