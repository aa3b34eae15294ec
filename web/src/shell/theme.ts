import { recall, remember, Store } from "../store.js";

const system = matchMedia("(prefers-color-scheme: dark)");
const systemTheme = () => (system.matches ? "dark" : "light");

export const theme = new Store(recall("theme") ?? systemTheme());

export function followTheme(): void {
  const apply = () => document.documentElement.setAttribute("data-theme", theme.value);
  apply();
  theme.listen(apply);
  system.addEventListener("change", () => theme.set(recall("theme") ?? systemTheme()));
}

/** Switching back to the system's theme follows the system again. */
export function switchTheme(): void {
  const next = theme.value === "dark" ? "light" : "dark";
  remember("theme", next === systemTheme() ? undefined : next);
  theme.set(next);
}
