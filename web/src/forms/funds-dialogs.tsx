import { useState } from "preact/hooks";
import { request } from "../api/request.js";
import { useQuery } from "../api/use-query.js";
import { useTask } from "../api/use-task.js";
import { formatUnits, readUnits } from "../format/numbers.js";
import { paths } from "../router.js";
import { useNode } from "../shell/node-state.js";
import { announce } from "../shell/toasts.js";
import { Button } from "../ui/buttons.js";
import { Dialog } from "../ui/dialog.js";
import { Form, Switch, TextField } from "../ui/fields.js";
import { ChainPicker, useAsset, useSender } from "./pickers.js";

interface DialogProps {
  readonly address?: string;
  onClose(): void;
}

function SendDialog({ address, onClose }: DialogProps) {
  const accounts = useNode().accounts.data?.accounts ?? [];
  const sender = useSender(address);
  const [to, setTo] = useState(accounts.find((each) => each.address !== sender.given.from)?.address ?? "");
  const [amount, setAmount] = useState("");
  const holdings = useQuery("balance", { account: sender.given.from }).data;
  const asset = useAsset(holdings?.tokens ?? []);
  const task = useTask();
  async function send() {
    const sent = await request("send", { ...sender.given, ...asset.given, to: to.trim(), amount: readUnits(amount) });
    const text = sent.status === "pending" ? "The transfer waits in the pool." : `Sent ${amount.trim()} ${asset.unit}.`;
    announce({ text, link: { href: paths.transaction(sent.address), label: "See the transaction" } });
    onClose();
  }
  return (
    <Dialog title="Send" onClose={onClose}>
      <Form task={task} submit="Send" onSubmit={() => task.run(send)}>
        {sender.field}
        <ChainPicker label="To" value={to} onInput={setTo} />
        {asset.field}
        <TextField
          label="Amount"
          note={asset.unit}
          hint={holdings && `The sender holds ${formatUnits(asset.held ?? holdings.balance)} ${asset.unit}.`}
          inputMode="decimal"
          value={amount}
          onInput={setAmount}
          required
          autofocus
        />
      </Form>
    </Dialog>
  );
}

function FundDialog({ address = "", onClose }: DialogProps) {
  const accounts = useNode().accounts.data?.accounts ?? [];
  const [holder, setHolder] = useState(address);
  const [amount, setAmount] = useState("");
  const [replaces, setReplaces] = useState(false);
  const asset = useAsset(accounts.flatMap(({ tokens }) => tokens));
  const task = useTask();
  async function fund() {
    const account = holder.trim();
    const given = BigInt(readUnits(amount));
    const { balance, tokens } = await request("balance", { account });
    const { token, token_id } = asset.given;
    const held = token ? tokens.find((each) => each.token === token && each.token_id === token_id)?.amount : balance;
    const total = replaces ? given : given + BigInt(String(held ?? 0));
    await request("set_balance", { address: account, amount: String(total), ...asset.given });
    announce({ text: `The balance is now ${formatUnits(total)} ${asset.unit}.` });
    onClose();
  }
  return (
    <Dialog title="Fund" onClose={onClose}>
      <p class="muted">The funds appear without a transaction.</p>
      <Form task={task} submit="Fund" onSubmit={() => task.run(fund)}>
        <ChainPicker label="To" value={holder} onInput={setHolder} />
        {asset.field}
        <TextField
          label="Amount"
          note={asset.unit}
          inputMode="decimal"
          value={amount}
          onInput={setAmount}
          required
          autofocus={address !== ""}
        />
        <Switch label="Replace the balance instead of adding to it" isOn={replaces} onChange={setReplaces} />
      </Form>
    </Dialog>
  );
}

/** Send from a chain, and fund it. Without an address, the dialogs ask for one. */
export function FundsButtons({ address, name, size }: { address?: string; name?: string; size?: "small" }) {
  const [dialog, setDialog] = useState<"send" | "fund">();
  const close = () => setDialog(undefined);
  return (
    <>
      <Button size={size} label={name && `Send from ${name}`} onClick={() => setDialog("send")}>
        Send
      </Button>
      <Button size={size} label={name && `Fund ${name}`} onClick={() => setDialog("fund")}>
        Fund
      </Button>
      {dialog === "send" && <SendDialog address={address} onClose={close} />}
      {dialog === "fund" && <FundDialog address={address} onClose={close} />}
    </>
  );
}
