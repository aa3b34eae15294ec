import { Store, useStore } from "./store.js";

const VIEW = /^\/(?:$|(?:explorer|ui)\/)/;

const place = new Store(new URL(location.href));

export const usePlace = () => useStore(place);

export const paths = {
  transaction: (address: string) => `/explorer/transaction/${address}`,
  chain: (address: string) => `/explorer/chain?address=${address}`,
  contract: (address: string) => `/ui/contract/${address}`,
  block: (hash: string) => `/ui/block/${hash}`,
  debug: (entry: number) => `/ui/debug/${entry}`,
  trace: (entry: number) => `/ui/trace/${entry}`,
};

export function navigate(href: string, { replace = false } = {}): void {
  history[replace ? "replaceState" : "pushState"](null, "", href);
  place.set(new URL(location.href));
}

/** The present URL with some of its query changed. An empty value removes the name. */
export function withQuery(changes: Record<string, string | number | undefined>): string {
  const { pathname, searchParams } = new URL(place.value);
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined || value === "") searchParams.delete(name);
    else searchParams.set(name, String(value));
  }
  return searchParams.size > 0 ? `${pathname}?${searchParams}` : pathname;
}

export function useQueryParameter(name: string): string | undefined {
  return usePlace().searchParams.get(name) || undefined;
}

/** Makes plain links to views change the view without loading the page. */
export function followLinks(): void {
  addEventListener("popstate", () => place.set(new URL(location.href)));
  addEventListener("click", (event) => {
    const link = event.target instanceof Element ? event.target.closest("a") : null;
    const isPlain = !(event.metaKey || event.ctrlKey || event.shiftKey || event.altKey || event.defaultPrevented);
    if (!link || !isPlain || link.hash || link.origin !== location.origin || !VIEW.test(link.pathname)) return;
    event.preventDefault();
    navigate(link.href, { replace: link.href === location.href });
  });
}
