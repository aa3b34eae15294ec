import { useState } from "preact/hooks";
import { useTask } from "../api/use-task.js";
import { Button } from "../ui/buttons.js";
import { Dialog } from "../ui/dialog.js";
import { Form, Switch, TextField } from "../ui/fields.js";
import { advanceTime } from "./commands.js";
import { attempt } from "./toasts.js";

const REFUSAL_MS = 600;
const PRESETS = ["1 minute", "1 hour", "1 day", "1 week", "30 days", "1 year"];

export function AdvanceDialog({ onClose }: { onClose(): void }) {
  const [typed, setTyped] = useState("");
  const [skipsTicks, setSkipsTicks] = useState(false);
  const task = useTask();
  const go = (text: string) =>
    task.run(async () => {
      const isInstant = /^(\d{4}-|\d{10,}$)/.test(text);
      const jump = advanceTime({ [isInstant ? "to" : "by"]: text, skip_ticks: skipsTicks });
      // A refusal comes at once, and stays in the form. A long jump is followed in the bar.
      await Promise.race([jump, new Promise((resolve) => setTimeout(resolve, REFUSAL_MS))]);
      void attempt(jump);
      onClose();
    });
  return (
    <Dialog title="Advance time" onClose={onClose}>
      <Form task={task} submit="Advance" onSubmit={() => go(typed.trim())}>
        <TextField
          label="By a duration, or to a time"
          hint="90s, 1h30m, 2 weeks, or 2031-01-01T08:00 in UTC"
          value={typed}
          onInput={setTyped}
          required
          autofocus
        />
        <div class="presets">
          {PRESETS.map((preset) => (
            <Button key={preset} onClick={() => go(preset)}>
              +{preset}
            </Button>
          ))}
        </div>
        <Switch label="Skip the ticks of intervals" isOn={skipsTicks} onChange={setSkipsTicks} />
      </Form>
    </Dialog>
  );
}
