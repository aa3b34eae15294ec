import { useQuery } from "../api/use-query.js";
import { formatCount } from "../format/numbers.js";
import { brief } from "../format/text.js";
import { Badge, Panel } from "../ui/layout.js";

/** From here on, a run draws the warning `real-timeout`. */
const WARNED_FROM = 0.5;

function Share({ share, limitMs }: { share: number; limitMs: number }) {
  const text = `${share < 0.001 ? "<0.1" : (100 * share).toFixed(1)}% of ${limitMs / 1000} s`;
  return share < WARNED_FROM ? text : <Badge tone={share < 1 ? "warn" : "bad"}>{text}</Badge>;
}

export function ContractCosts({ contract }: { contract: string }) {
  const costs = useQuery("costs", { contract }).data?.costs ?? [];
  if (!costs[0]) return null;
  const stateSize = <span class="muted small">State: up to {formatCount(costs[0].state_size)} bytes</span>;
  return (
    <Panel title="Costs on the real node" actions={stateSize}>
      <table class="list">
        <thead>
          <tr>
            <th>Code</th>
            <th class="right">Runs</th>
            <th class="right">Most steps</th>
            <th class="right">Estimated share of the limit</th>
          </tr>
        </thead>
        <tbody>
          {costs.map(({ kind, name, runs, steps, share, limit_ms }) => (
            <tr key={`${kind} ${name}`}>
              <th scope="row">
                <span class="muted">{kind}</span> <code>{brief(name, 60)}</code>
              </th>
              <td data-label="Runs" class="right">
                {formatCount(runs)}
              </td>
              <td data-label="Most steps" class="right">
                {formatCount(steps)}
              </td>
              <td data-label="Share of the limit" class="right">
                <Share share={share} limitMs={limit_ms} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </Panel>
  );
}
