import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { request } from "../api/request.js";
import type { Reply, TypedName, ValueType } from "../api/types.js";
import { useTask } from "../api/use-task.js";
import { readUnits } from "../format/numbers.js";
import { brief } from "../format/text.js";
import { paths } from "../router.js";
import { useNode } from "../shell/node-state.js";
import { Diagnostics } from "../source/diagnostics.js";
import { Failure } from "../trace/failure.js";
import { Logs } from "../trace/logs.js";
import { Form, SelectField, TextField } from "../ui/fields.js";
import { Icon } from "../ui/icon.js";
import { Panel } from "../ui/layout.js";
import { ValueTree } from "../ui/value-tree.js";
import { useAsset, useSender } from "./pickers.js";
import { readArgument, sampleOf, spellType } from "./read-argument.js";

interface Callable {
  readonly name: string | null;
  readonly arguments: readonly TypedName[];
  readonly returns?: ValueType;
}

interface CallProps {
  readonly contract: string;
  readonly callable: Callable;
}

function choicesFor(type: ValueType): string[] | undefined {
  if (type === "boolean") return ["false", "true"];
  return typeof type === "object" && "optional" in type && type.optional === "boolean"
    ? ["", "false", "true"]
    : undefined;
}

function useArguments(parameters: readonly TypedName[]) {
  const [typed, setTyped] = useState<Readonly<Record<number, string>>>({});
  const known = [...useNode().names].map(([address, { name }]) => [address, name] as const);
  const fields = parameters.map(({ name, type }, index) => {
    const choices = choicesFor(type);
    const field = {
      label: brief(name, 60),
      note: brief(spellType(type), 80),
      value: typed[index] ?? choices?.[0] ?? "",
      onInput: (text: string) => setTyped((others) => ({ ...others, [index]: text })),
    };
    return choices ? (
      <SelectField key={index} {...field} options={choices.map((each) => [each, each || "nil"])} />
    ) : (
      <TextField
        key={index}
        {...field}
        placeholder={sampleOf(type)}
        suggestions={type === "address" || type === "hex" ? known : undefined}
      />
    );
  });
  return { fields, read: () => parameters.map((parameter, index) => readArgument(parameter, typed[index] ?? "")) };
}

/** A call stays accepted when what it set off is refused, and that must not look like success. */
function Receipt({ receipt: { status, address, failures } }: { receipt: Reply<"send"> }) {
  const [failure] = failures;
  const link = <a href={paths.transaction(address)}>See the transaction</a>;
  return (
    <div role="status">
      {failure ? (
        <Failure error={failure}>The call was accepted, but what it set off failed. {link}</Failure>
      ) : (
        <p class={`notice ${status === "pending" ? "warn" : "good"}`}>
          <Icon name={status === "pending" ? "clock" : "check"} />
          <span>
            {status === "pending" ? "Waiting in the pool." : "Accepted."} {link}
          </span>
        </p>
      )}
    </div>
  );
}

function ActionForm({ contract, callable: { name, arguments: parameters } }: CallProps) {
  const args = useArguments(parameters);
  const sender = useSender();
  const account = useNode().accounts.data?.accounts.find(({ address }) => address === sender.given.from);
  const asset = useAsset(account?.tokens ?? []);
  const [amount, setAmount] = useState("");
  const [content, setContent] = useState("");
  const task = useTask<Reply<"send">>();
  async function call() {
    const units = readUnits(amount.trim() || "0");
    const funds = units === "0" ? {} : { amount: units, ...asset.given };
    const named = name === null ? { content } : { action: name, args: args.read() };
    return request("send", { ...sender.given, ...funds, ...named, contract });
  }
  return (
    <Form
      task={task}
      label={`Call ${name ?? "without a name"}`}
      submit="Call"
      onSubmit={() => task.run(call)}
      outcome={task.result && <Receipt receipt={task.result} />}
    >
      {args.fields}
      {name === null && <TextField label="Content" value={content} onInput={setContent} />}
      <div class="pair">
        {sender.field}
        <TextField
          label="Attach"
          note={asset.unit}
          inputMode="decimal"
          placeholder="0"
          value={amount}
          onInput={setAmount}
        />
      </div>
      {asset.field}
    </Form>
  );
}

function FunctionForm({ contract, callable: { name, arguments: parameters } }: CallProps) {
  const args = useArguments(parameters);
  const task = useTask<Reply<"read">>();
  const outcome = task.result && (
    <div role="status" class="stack tight">
      <div class="boxed padded">
        <ValueTree value={task.result.value} />
      </div>
      <Logs logs={task.result.logs} />
      <Diagnostics diagnostics={task.result.warnings} />
    </div>
  );
  const read = async () => request("read", { contract, function: name ?? "", args: args.read() });
  return (
    <Form task={task} label={`Read ${name}`} submit="Read" onSubmit={() => task.run(read)} outcome={outcome}>
      {args.fields}
    </Form>
  );
}

function Foldable({
  callable,
  isFirst,
  children,
}: {
  callable: Callable;
  isFirst: boolean;
  children: ComponentChildren;
}) {
  const [isOpen, setIsOpen] = useState(isFirst);
  const { name, arguments: parameters, returns } = callable;
  return (
    <details class="callable" open={isOpen} onToggle={(event) => setIsOpen(event.currentTarget.open)}>
      <summary>
        {name === null ? (
          "A call without a name"
        ) : (
          <code>
            <strong>{brief(name, 60)}</strong>({brief(parameters.map((each) => each.name).join(", "), 100)})
            {returns && returns !== "any" && <span class="muted">: {brief(spellType(returns), 60)}</span>}
          </code>
        )}
      </summary>
      {isOpen && children}
    </details>
  );
}

export function ContractForms({ contract: { address, interface: described } }: { contract: Reply<"contract"> }) {
  const groups = [
    ["Actions", described.actions, ActionForm],
    ["Functions", described.functions, FunctionForm],
  ] as const;
  return (
    <>
      {groups.map(([title, callables, CallForm]) => (
        <Panel key={title} title={title}>
          {callables.length === 0 && <p class="padded muted">It has no {title.toLowerCase()} to call.</p>}
          {callables.map((callable, index) => (
            <Foldable key={`${callable.name}/${callable.arguments.length}`} callable={callable} isFirst={index === 0}>
              <CallForm contract={address} callable={callable} />
            </Foldable>
          ))}
        </Panel>
      ))}
    </>
  );
}
