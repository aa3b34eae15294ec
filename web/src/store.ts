import { useEffect, useState } from "preact/hooks";

/** A value that lives outside the components that show it. */
export class Store<T> {
  private readonly listeners = new Set<() => void>();

  constructor(public value: T) {}

  set(value: T): void {
    this.value = value;
    for (const listener of [...this.listeners]) listener();
  }

  /** Returns the function that stops listening. */
  listen(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }
}

export function useStore<T>(store: Store<T>): T {
  const [, setSeen] = useState(store.value);
  useEffect(() => {
    const look = () => setSeen(store.value);
    look();
    return store.listen(look);
  }, [store]);
  return store.value;
}

/** The browser may forbid storage, or have none left. The page then only forgets. */
export function recall(key: string): string | undefined {
  try {
    return localStorage.getItem(`devnode:${key}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(key: string, text: string | undefined): boolean {
  try {
    if (text === undefined) localStorage.removeItem(`devnode:${key}`);
    else localStorage.setItem(`devnode:${key}`, text);
    return true;
  } catch {
    return false;
  }
}
