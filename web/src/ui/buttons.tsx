import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { Icon, type IconName } from "./icon.js";

interface ButtonProps {
  readonly children?: ComponentChildren;
  readonly icon?: IconName;
  /** Its name, where the text alone does not say enough or may be hidden. */
  readonly label?: string;
  readonly tone?: "primary" | "danger" | "quiet";
  readonly size?: "small";
  readonly class?: string;
  /** Without it, the button submits its form. */
  readonly onClick?: () => void;
  readonly isBusy?: boolean;
  readonly isDisabled?: boolean;
}

export function Button({ children, icon, label, tone, size, class: extra, onClick, isBusy, isDisabled }: ButtonProps) {
  return (
    <button
      type={onClick ? "button" : "submit"}
      class={["button", tone, size, extra].filter(Boolean).join(" ")}
      aria-label={label}
      title={label}
      aria-busy={isBusy}
      disabled={isDisabled}
      onClick={onClick}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

export function IconButton(props: { icon: IconName; label: string; onClick(): void }) {
  return <Button {...props} tone="quiet" class="square" />;
}

/** For what cannot be undone. */
export function ConfirmButton(props: { children: ComponentChildren; question: string; onConfirm(): void }) {
  const [isAsking, setIsAsking] = useState(false);
  return (
    <span class="cluster">
      {isAsking && (
        <>
          <span role="alert">{props.question}</span>
          <Button tone="danger" onClick={props.onConfirm}>
            Yes
          </Button>
        </>
      )}
      <Button onClick={() => setIsAsking(!isAsking)}>{isAsking ? "Cancel" : props.children}</Button>
    </span>
  );
}

const COPIED_MS = 1500;

/** The clipboard's API is missing on a plain HTTP page that is not on localhost. */
function copyBySelection(text: string): boolean {
  const write = (event: ClipboardEvent) => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", write);
  const isCopied = document.execCommand("copy");
  document.removeEventListener("copy", write);
  return isCopied;
}

export function CopyButton({ text, what }: { text: string; what: string }) {
  const [outcome, setOutcome] = useState<"Copied" | "Could not copy">();
  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome("Copied");
    } catch {
      setOutcome(copyBySelection(text) ? "Copied" : "Could not copy");
    }
    setTimeout(() => setOutcome(undefined), COPIED_MS);
  }
  const icon = outcome === undefined ? "copy" : outcome === "Copied" ? "check" : "alert";
  return <Button icon={icon} label={outcome ?? `Copy ${what}`} tone="quiet" class="square copy" onClick={copy} />;
}
