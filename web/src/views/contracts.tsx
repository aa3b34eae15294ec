import { useQuery } from "../api/use-query.js";
import { formatCount } from "../format/numbers.js";
import { fileName, shortHex } from "../format/text.js";
import { paths, useQueryParameter } from "../router.js";
import { Badge, Page, Pager } from "../ui/layout.js";
import { Empty, Loaded } from "../ui/states.js";
import { Funds, Hex, Time } from "../ui/values.js";

export const KIND_NAMES = { script: "script", wasm: "WebAssembly" };

export function ContractsView() {
  const contracts = useQuery("contracts", { cursor: useQueryParameter("before") });
  const deploy = (
    <a class="button primary" href="/ui/editor">
      New contract
    </a>
  );
  return (
    <Page title="Contracts" subtitle="Every chain that holds code, the last deployed first." actions={deploy}>
      <section class="panel" aria-label="Deployed contracts">
        <Loaded query={contracts}>
          {({ contracts, next }) => (
            <>
              {contracts.length === 0 ? (
                <Empty icon="contract" title="No contracts yet">
                  Deploy one from <a href="/ui/editor">the editor</a>, with <code>devnode deploy</code>, or from a dApp.
                </Empty>
              ) : (
                <table class="list">
                  <thead>
                    <tr>
                      <th>Contract</th>
                      <th>Address</th>
                      <th>Last transaction</th>
                      <th class="right">Transactions</th>
                      <th class="right">Balance</th>
                    </tr>
                  </thead>
                  <tbody>
                    {contracts.map(({ address, file, kind, last_time, length, balance }) => (
                      <tr key={address}>
                        <th scope="row">
                          <a class={file ? "name" : "name mono"} href={paths.contract(address)}>
                            {file ? fileName(file) : shortHex(address)}
                          </a>{" "}
                          <Badge>{KIND_NAMES[kind]}</Badge>
                        </th>
                        <td data-label="Address">
                          <Hex hex={address} what="the address" />
                        </td>
                        <td data-label="Last transaction">
                          <Time seconds={last_time} />
                        </td>
                        <td data-label="Transactions" class="right">
                          {formatCount(length)}
                        </td>
                        <td data-label="Balance" class="right">
                          <Funds amount={balance} />
                        </td>
                      </tr>
                    ))}
                  </tbody>
                </table>
              )}
              <Pager name="before" next={next} />
            </>
          )}
        </Loaded>
      </section>
    </Page>
  );
}
