import { useEffect, useState } from "preact/hooks";
import type { Move } from "../../../src/engine/replay/views.js";
import { formatCount } from "../format/numbers.js";
import { Icon, type IconName } from "../ui/icon.js";
import { useKeys } from "../ui/use-keys.js";
import type { Position, Replay } from "./use-position.js";

interface Command {
  readonly move: Move;
  readonly name: string;
  readonly text: string;
  readonly icon: IconName;
  /** The first is shown. A capital letter is typed with Shift. */
  readonly keys: readonly [string, ...string[]];
}

const BACKWARDS: readonly Command[] = [
  { move: "reverse", name: "Run backwards", text: "Reverse", icon: "reverse", keys: ["C", "Shift+F8"] },
  { move: "back_out", name: "Back to the caller", text: "Caller", icon: "caller", keys: ["O"] },
  { move: "back", name: "Back one step", text: "Previous", icon: "revert", keys: ["S"] },
  { move: "back_over", name: "Step back", text: "Back", icon: "back", keys: ["N", "Shift+F10"] },
];
const FORWARDS: readonly Command[] = [
  { move: "over", name: "Step over", text: "Over", icon: "over", keys: ["n", "F10"] },
  { move: "into", name: "Step into", text: "Into", icon: "into", keys: ["s", "F11"] },
  { move: "out", name: "Step out", text: "Out", icon: "out", keys: ["o", "Shift+F11"] },
  { move: "continue", name: "Continue", text: "Continue", icon: "play", keys: ["c", "F8"] },
];
const TO_FAILURE: Command = { move: "end", name: "Go to the failure", text: "Failure", icon: "alert", keys: ["f"] };
const TO_END: Command = { ...TO_FAILURE, name: "Go to the end", text: "End", icon: "forward" };

const spelled = (key: string) => (/^[A-Z]$/.test(key) ? `Shift+${key}` : key.toUpperCase().replace("SHIFT", "Shift"));

function keyOf({ key, shiftKey }: KeyboardEvent): string {
  if (key.length === 1) return shiftKey ? key.toUpperCase() : key.toLowerCase();
  return shiftKey ? `Shift+${key}` : key;
}

interface ToolbarProps {
  readonly replay: Replay;
  readonly position: Position;
  readonly step: number;
  onMove(move: Move): void;
  onBreakpoint(): void;
}

export function Toolbar({ replay: { total, failure }, position, step, onMove, onBreakpoint }: ToolbarProps) {
  const toEnd = failure ? TO_FAILURE : TO_END;
  const [dragged, setDragged] = useState(step);
  useKeys((event) => {
    if (event.altKey) return false;
    const key = keyOf(event);
    const command = [...BACKWARDS, ...FORWARDS, toEnd].find(({ keys }) => keys.includes(key));
    // A held key must not go on moving after it is let go.
    if (command && !(event.repeat && position.isBusy)) onMove(command.move);
    if (key === "b") onBreakpoint();
    return command !== undefined || key === "b";
  });
  useEffect(() => {
    if (!position.isBusy) setDragged(step);
  }, [step, position.isBusy]);
  const button = ({ move, name, text, icon, keys }: Command, isSpent: boolean) => (
    <button
      key={move}
      type="button"
      class={`button ${move === "end" && failure ? "to-failure" : ""}`}
      aria-label={name}
      aria-keyshortcuts={keys.map(spelled).join(" ")}
      aria-disabled={isSpent}
      title={`${name} (${keys.map(spelled).join(" or ")})`}
      onClick={() => onMove(move)}
    >
      <Icon name={icon} />
      <span class="caption">{text}</span>
      <kbd>{spelled(keys[0]).replace("Shift+", "⇧")}</kbd>
    </button>
  );
  const where =
    step < total ? `Step ${formatCount(step + 1)} of ${formatCount(total)}` : failure ? "Failed" : "Finished";
  return (
    <div class="debug-bar">
      <div class="moves" role="toolbar" aria-label="Moves">
        <div class="joined">{BACKWARDS.map((each) => button(each, step === 0))}</div>
        <div class="joined">{FORWARDS.map((each) => button(each, step === total))}</div>
        {button(toEnd, step === total)}
      </div>
      <div class="timeline" aria-busy={position.isBusy}>
        <input
          type="range"
          aria-label="Step"
          aria-valuetext={where}
          min={0}
          max={total}
          value={dragged}
          onInput={({ currentTarget: { valueAsNumber } }) => {
            setDragged(valueAsNumber);
            position.go({ step: valueAsNumber });
          }}
        />
        <output aria-label="Position">{where}</output>
      </div>
    </div>
  );
}
