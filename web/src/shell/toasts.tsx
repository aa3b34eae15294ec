import { refresh } from "../api/live.js";
import { asError } from "../api/request.js";
import { brief } from "../format/text.js";
import { Store, useStore } from "../store.js";
import { IconButton } from "../ui/buttons.js";
import { Icon } from "../ui/icon.js";

interface Toast {
  readonly text: string;
  readonly isBad?: boolean;
  readonly link?: { readonly href: string; readonly label: string };
}

const MAX_TOASTS = 3;
const GOOD_MS = 6000;
const BAD_MS = 15_000;

const toasts = new Store<readonly (Toast & { id: number })[]>([]);
let lastId = 0;

const dismiss = (id: number) => toasts.set(toasts.value.filter((each) => each.id !== id));

export function announce(toast: Toast): void {
  const id = ++lastId;
  toasts.set([...toasts.value, { ...toast, id }].slice(-MAX_TOASTS));
  setTimeout(() => dismiss(id), toast.isBad ? BAD_MS : GOOD_MS);
}

/** Waits for a change that has no form in which to show its failure. */
export function attempt(change: Promise<unknown>): Promise<void> {
  return change.catch((thrown) => announce({ text: asError(thrown).message, isBad: true })).then(refresh);
}

export function Toasts() {
  return (
    <div class="toasts" role="status">
      {useStore(toasts).map(({ id, text, isBad, link }) => (
        <div key={id} class={`toast ${isBad ? "bad" : "good"}`}>
          <Icon name={isBad ? "alert" : "check"} />
          <p>
            {brief(text, 300)} {link && <a href={link.href}>{link.label}</a>}
          </p>
          <IconButton icon="close" label="Dismiss" onClick={() => dismiss(id)} />
        </div>
      ))}
    </div>
  );
}
