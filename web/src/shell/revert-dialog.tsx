import { request } from "../api/request.js";
import { useQuery } from "../api/use-query.js";
import { useTask } from "../api/use-task.js";
import { formatCount } from "../format/numbers.js";
import { Button, ConfirmButton } from "../ui/buttons.js";
import { Dialog } from "../ui/dialog.js";
import { Empty, Loaded, Problem } from "../ui/states.js";
import { Time } from "../ui/values.js";
import { announce } from "./toasts.js";

export function RevertDialog({ onClose }: { onClose(): void }) {
  const snapshots = useQuery("snapshots", {});
  const task = useTask();
  const goBack = (change: () => Promise<unknown>, text: string) =>
    task.run(async () => {
      await change();
      announce({ text });
      onClose();
    });
  return (
    <Dialog title="Revert" onClose={onClose}>
      <p class="muted">
        All that came after a snapshot is undone, later snapshots included. The snapshot itself stays.
      </p>
      <div class="boxed">
        <Loaded query={snapshots}>
          {({ snapshots }) =>
            snapshots.length === 0 ? (
              <Empty icon="snapshot" title="No snapshots yet">
                Take one before an experiment, and come back to it as often as you like.
              </Empty>
            ) : (
              <ul class="rows">
                {snapshots.map(({ id, time, height }) => (
                  <li key={id}>
                    <div class="grow">
                      <strong>Snapshot {id}</strong>
                      <div class="muted small">
                        <Time seconds={time} /> · height {formatCount(height)}
                      </div>
                    </div>
                    <Button
                      label={`Revert to snapshot ${id}`}
                      onClick={() => goBack(() => request("revert", { id }), `Reverted to snapshot ${id}.`)}
                    >
                      Revert
                    </Button>
                  </li>
                ))}
              </ul>
            )
          }
        </Loaded>
      </div>
      {task.error && <Problem error={task.error} />}
      <div class="actions">
        <ConfirmButton
          question="Erase the whole chain?"
          onConfirm={() => goBack(() => request("reset", {}), "The chain is back at its start.")}
        >
          Reset the chain
        </ConfirmButton>
      </div>
    </Dialog>
  );
}
