import { request } from "../api/request.js";
import type { Given, Reply } from "../api/types.js";
import { formatCount } from "../format/numbers.js";
import { brief } from "../format/text.js";
import { FundsButtons } from "../forms/funds-dialogs.js";
import { useNode } from "../shell/node-state.js";
import { attempt } from "../shell/toasts.js";
import { Button } from "../ui/buttons.js";
import { SelectField, Switch } from "../ui/fields.js";
import { Badge, Columns, Page, Panel, useSome } from "../ui/layout.js";
import { Empty, Loaded } from "../ui/states.js";
import { ChainLink, Funds, Hex, Tokens } from "../ui/values.js";

type Wallet = Reply<"wallet">["wallet"];

const steer = (given: Given<"wallet">) => attempt(request("wallet", given));

function Approvals({ pending }: Pick<Wallet, "pending">) {
  return (
    <Panel title="Waiting for approval" tags={<Badge tone="warn">{pending.length}</Badge>}>
      <ul class="rows wrapping">
        {pending.map(({ id, method, origin, summary }) => (
          <li key={id}>
            <div class="grow">
              <strong class="text">{brief(origin, 100)}</strong> asks for <code>{brief(method, 60)}</code>
              <div class="muted text">{brief(summary, 1500)}</div>
            </div>
            <div class="cluster">
              <Button onClick={() => attempt(request("wallet_reject", { id }))}>Reject</Button>
              <Button tone="primary" onClick={() => attempt(request("wallet_approve", { id }))}>
                Approve
              </Button>
            </div>
          </li>
        ))}
      </ul>
    </Panel>
  );
}

function WalletSettings({ wallet: { current, accounts, mode, reject_next, pending } }: { wallet: Wallet }) {
  const url = useNode().info?.wallet_url;
  if (!current) return <Empty icon="wallet" title="No account has a seed to sign with" />;
  return (
    <div class="padded stack">
      <SelectField
        label="Current account"
        hint={url ? `What dApps see at ${url}` : "The wallet's port is off. Start with --wallet-port to open it."}
        value={String(current.index)}
        options={accounts.map(({ index }) => [String(index), `account ${index}`])}
        onInput={(account) => steer({ account })}
      />
      <Switch
        label="Hold requests for approval"
        isOn={mode === "hold"}
        onChange={(isOn) => steer({ mode: isOn ? "hold" : "approve" })}
      />
      <Switch label="Reject the next request" isOn={reject_next} onChange={(isOn) => steer({ reject_next: isOn })} />
      {mode === "hold" && pending.length === 0 && <p class="muted small">No request is waiting.</p>}
    </div>
  );
}

function AccountTable({ accounts, current }: Pick<Reply<"accounts">, "accounts"> & { current?: number }) {
  const [shown, more] = useSome(accounts);
  if (accounts.length === 0) {
    return (
      <Empty icon="wallet" title="No prefunded accounts">
        Start the node with --prefunded 10, or fund any address.
      </Empty>
    );
  }
  return (
    <>
      <table class="list">
        <thead>
          <tr>
            <th>Account</th>
            <th>Address</th>
            <th>Seed</th>
            <th class="right">Sent</th>
            <th class="right">Balance</th>
            <th aria-label="Actions" />
          </tr>
        </thead>
        <tbody>
          {shown.map(({ index, address, seed, length, balance, tokens }) => (
            <tr key={address}>
              <th scope="row" class="nowrap">
                <ChainLink address={address} /> {index === current && <Badge tone="accent">wallet</Badge>}
              </th>
              <td data-label="Address">
                <Hex hex={address} what={`the address of account ${index}`} />
              </td>
              <td data-label="Seed">{seed ? <Hex hex={seed} what={`the seed of account ${index}`} /> : "unknown"}</td>
              <td data-label="Sent" class="right">
                {formatCount(length)}
              </td>
              <td data-label="Balance" class="right">
                <div>
                  <Funds amount={balance} />
                  <Tokens tokens={tokens} />
                </div>
              </td>
              <td>
                <div class="cluster end nowrap">
                  <FundsButtons address={address} name={`account ${index}`} size="small" />
                </div>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {more}
    </>
  );
}

export function AccountsView() {
  const { accounts, wallet } = useNode();
  const { pending = [], current } = wallet.data?.wallet ?? {};
  const side = (
    <Panel title="Dev wallet">
      <Loaded query={wallet}>{({ wallet }) => <WalletSettings wallet={wallet} />}</Loaded>
    </Panel>
  );
  return (
    <Page
      title="Accounts"
      subtitle="Their seeds are not secret. Never use them on a real network."
      actions={<FundsButtons />}
    >
      {pending.length > 0 && <Approvals pending={pending} />}
      <Columns side={side}>
        <section class="panel" aria-label="Prefunded accounts">
          <Loaded query={accounts}>
            {({ accounts }) => <AccountTable accounts={accounts} current={current?.index} />}
          </Loaded>
        </section>
      </Columns>
    </Page>
  );
}
