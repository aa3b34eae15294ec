import { useState } from "preact/hooks";
import { request } from "../api/request.js";
import { useTask } from "../api/use-task.js";
import { Dialog } from "../ui/dialog.js";
import { Form, TextField } from "../ui/fields.js";
import { readArgument } from "./read-argument.js";

export function StateDialog({ address, onClose }: { address: string; onClose(): void }) {
  const [typed, setTyped] = useState("");
  const task = useTask();
  async function change() {
    const state = readArgument({ name: "The keys", type: { map: "any" } }, typed);
    await request("set_state", { address, state, merge: true });
    onClose();
  }
  return (
    <Dialog title="Change the state" onClose={onClose}>
      <Form task={task} submit="Set" onSubmit={() => task.run(change)}>
        <TextField
          label="Keys to set"
          note="JSON"
          hint="Other keys stay, and no transaction is made. 1 is an integer and 1.0 a float."
          placeholder='{"count": 10}'
          rows={6}
          value={typed}
          onInput={setTyped}
          required
          autofocus
        />
      </Form>
    </Dialog>
  );
}
