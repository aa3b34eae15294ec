import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { request } from "../api/request.js";
import type { Diagnostic, Given } from "../api/types.js";
import type { Query } from "../api/use-query.js";
import { useTask } from "../api/use-task.js";
import { formatCount, readUnits } from "../format/numbers.js";
import { useSender } from "../forms/pickers.js";
import { navigate, paths } from "../router.js";
import { announce } from "../shell/toasts.js";
import { Diagnostics } from "../source/diagnostics.js";
import { Form, TextField } from "../ui/fields.js";
import { Icon } from "../ui/icon.js";
import { Panel } from "../ui/layout.js";
import { Loaded } from "../ui/states.js";
import type { SourceCheck } from "./check-code.js";

type Code = Pick<Given<"deploy">, "source" | "define" | "file" | "wasm" | "manifest">;

/** The form that deploys whatever `readCode` gives, and then opens the contract's page. */
export function useDeployment(readCode: () => Code, fields?: ComponentChildren) {
  const sender = useSender();
  const [amount, setAmount] = useState("1000");
  const [content, setContent] = useState("");
  const task = useTask();
  const deploy = () =>
    task.run(async () => {
      const given = { ...readCode(), ...sender.given, amount: readUnits(amount.trim() || "0"), content };
      const { contract, status } = await request("deploy", given);
      announce({ text: status === "pending" ? "The deployment waits in the pool." : "Deployed." });
      navigate(paths.contract(contract));
    });
  const panel = (
    <Panel title="Deployment">
      <div class="padded">
        <Form task={task} submit="Deploy" onSubmit={deploy}>
          {fields}
          <div class="pair">
            {sender.field}
            <TextField label="Its funds" note="UCO" inputMode="decimal" value={amount} onInput={setAmount} />
          </div>
          <TextField label="Content" note="optional" value={content} onInput={setContent} />
        </Form>
      </div>
    </Panel>
  );
  return { deploy, panel };
}

export function CheckPanel({ check, onPick }: { check: Query<SourceCheck>; onPick?(diagnostic: Diagnostic): void }) {
  const size = check.data && `${formatCount(check.data.size)} of ${formatCount(check.data.limit)} bytes`;
  return (
    <Panel title="Problems" actions={<span class="muted small">{size}</span>}>
      <div aria-live="polite">
        <Loaded query={check}>
          {({ diagnostics }) =>
            diagnostics.length === 0 ? (
              <p class="padded cluster good">
                <Icon name="check" /> No errors or warnings
              </p>
            ) : (
              <Diagnostics diagnostics={diagnostics} onPick={onPick} />
            )
          }
        </Loaded>
      </div>
    </Panel>
  );
}
