import { EXAMPLES, STARTER } from "../editor/examples.js";
import { useNode } from "../shell/node-state.js";
import { Icon } from "../ui/icon.js";
import { Facts, Panel } from "../ui/layout.js";
import { Loading } from "../ui/states.js";
import { Hex } from "../ui/values.js";

export function Endpoints() {
  const { info } = useNode();
  const address = (url: string | undefined, what: string) => url && <Hex hex={url} what={what} isWhole />;
  return (
    <Panel title="Connect a dApp">
      {!info && <Loading />}
      <Facts
        facts={{
          Node: address(info?.node_url ?? info?.url, "the node's URL"),
          Wallet: info && (address(info.wallet_url, "the wallet's URL") ?? <span class="muted">off</span>),
          Version: info && `devnode ${info.version}, as Archethic ${info.node_version}`,
        }}
      />
    </Panel>
  );
}

export function Welcome() {
  const examples = EXAMPLES.filter((each) => each !== STARTER);
  return (
    <>
      <section class="panel welcome">
        <h2>The chain is empty. Watch a trigger fire.</h2>
        <ol>
          <li>
            <strong>Open</strong> a small contract with an hourly trigger.
          </li>
          <li>
            <strong>Deploy</strong> it from a funded account.
          </li>
          <li>
            <strong>Jump</strong> to the next hour instead of waiting.
          </li>
        </ol>
        <a class="button primary large" href="/ui/editor?example=starter">
          Open the starter contract <Icon name="arrow" />
        </a>
      </section>
      {examples.length > 0 && (
        <Panel title="Or start from an example">
          <div class="examples">
            {examples.map(({ name, about }) => (
              <a key={name} href={`/ui/editor?example=${encodeURIComponent(name)}`}>
                <strong>{name}</strong>
                <span class="muted">{about}</span>
              </a>
            ))}
          </div>
        </Panel>
      )}
    </>
  );
}
