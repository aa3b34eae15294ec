import { useLayoutEffect, useRef } from "preact/hooks";

const TYPED_IN = "input:not([type=range]), textarea, select, dialog, .cm-editor";

/** Keys work wherever the focus is, except where text is typed. `press` says whether the key was its own. */
export function useKeys(press: (event: KeyboardEvent) => boolean): void {
  const latest = useRef(press);
  latest.current = press;
  // A plain effect runs only after the page is painted, and would miss a key pressed at first sight.
  useLayoutEffect(() => {
    const listen = (event: KeyboardEvent) => {
      const isTyping = event.target instanceof Element && event.target.closest(TYPED_IN);
      if (!isTyping && !event.ctrlKey && !event.metaKey && latest.current(event)) event.preventDefault();
    };
    addEventListener("keydown", listen);
    return () => removeEventListener("keydown", listen);
  }, []);
}
