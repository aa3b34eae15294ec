import type { Output, TransactionSummary, Transfer } from "../api/types.js";
import { formatCount } from "../format/numbers.js";
import { Effects } from "../trace/headline.js";
import { Badge, useSome } from "../ui/layout.js";
import { ValueTree } from "../ui/value-tree.js";
import { ChainLink, Funds, HexLink, Time } from "../ui/values.js";

type Listed = TransactionSummary & { readonly index?: number; readonly time?: number };

/** `isOneChain` numbers the transactions, and leaves out their sender. */
export function TransactionList({
  transactions,
  isOneChain,
}: {
  transactions: readonly Listed[];
  isOneChain?: boolean;
}) {
  return (
    <ul class="rows wrapping">
      {transactions.map(({ address, type, from, index = 0, time, transfers, calls }) => (
        <li key={address}>
          {isOneChain && <span class="ordinal">{formatCount(index)}</span>}
          <HexLink hex={address} />
          <Badge>{type}</Badge>
          <span class="grow">
            {!isOneChain && <ChainLink address={from} />} <Effects transfers={transfers} calls={calls} />
          </span>
          {time !== undefined && (
            <span class="muted small">
              <Time seconds={time} />
            </span>
          )}
        </li>
      ))}
    </ul>
  );
}

export function OutputList({ outputs }: { outputs: readonly Output[] }) {
  const [shown, more] = useSome(outputs, 20);
  if (outputs.length === 0) return <p class="padded muted">None.</p>;
  return (
    <>
      <ul class="rows">
        {shown.map(({ type, from, time, amount, token, token_id, state }, index) => (
          <li key={index}>
            <div class="grow">
              {amount !== undefined && <Funds amount={amount} token={token} token_id={token_id} />}
              {type === "call" && "A call"}
              {state && <ValueTree value={{ state }} />}
              <div class="muted small">
                from <HexLink hex={from} /> · <Time seconds={time} />
              </div>
            </div>
            <Badge>{type}</Badge>
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}

export function Movements({ transfers }: { transfers: readonly Transfer[] }) {
  const [shown, more] = useSome(transfers, 20);
  return (
    <>
      <ul class="rows">
        {shown.map((transfer, index) => (
          <li key={index}>
            <span class="grow">
              to <ChainLink address={transfer.to} />
            </span>
            <Funds {...transfer} />
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}
