import { setTimeout as sleep } from "node:timers/promises";
import { printJson } from "../../protocol/value/print-json.js";
import { messageOf } from "../../support/errors.js";

const POLL_MS = 150;

/** What `read` gives or throws, as text. */
export function lookAt(read: () => unknown): string {
  try {
    return printJson(read());
  } catch (error) {
    return messageOf(error);
  }
}

/**
 * Resolves when `look` gives something other than `handled` twice in a row, so that half a save is passed over.
 * Reading, unlike a file watcher, survives saves by renaming, build folders that are made anew, and shared drives.
 */
export async function nextSave(look: () => string, handled: string): Promise<void> {
  for (let previous = handled; ; ) {
    await sleep(POLL_MS);
    const present = look();
    if (present === previous && present !== handled) return;
    previous = present;
  }
}
