import { useState } from "preact/hooks";
import { request } from "../api/request.js";
import type { Reply } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { useTask } from "../api/use-task.js";
import { formatPrice } from "../format/numbers.js";
import { useQueryParameter, withQuery } from "../router.js";
import { announceFirings } from "../shell/commands.js";
import { Form, TextField } from "../ui/fields.js";
import { Columns, Panel, useSome } from "../ui/layout.js";
import { Plot } from "../ui/plot.js";
import { Loaded } from "../ui/states.js";
import { ChainLink } from "../ui/values.js";

const PRICES_SHOWN = 500;
const CURRENCIES = ["usd", "eur"] as const;

type Prices = Reply<"oracle_history">;

function PricePlot({ prices, currency }: { prices: Prices; currency: (typeof CURRENCIES)[number] }) {
  const past = [...prices.history, { ...prices.price, time: Math.max(prices.chain.time, prices.price.time) }];
  let value = 0;
  const points = [...past, ...prices.coming].map((point) => {
    // A point of a series may leave one currency as it is.
    value = point[currency] ?? value;
    return { time: point.time, value, text: `${formatPrice(value)} ${currency.toUpperCase()}` };
  });
  return <Plot label="Price of UCO" points={points} present={past.length - 1} />;
}

function PriceForm({ price }: { price?: Prices["price"] }) {
  const [typed, setTyped] = useState({ usd: "", eur: "" });
  const task = useTask();
  async function publish() {
    const given = { usd: typed.usd.trim() || undefined, eur: typed.eur.trim() || undefined };
    if (!given.usd && !given.eur) throw new Error("Give a price in USD, in EUR or in both.");
    announceFirings("Published the price.", await request("oracle", given));
  }
  return (
    <Form task={task} submit="Publish" onSubmit={() => task.run(publish)}>
      <div class="pair">
        {CURRENCIES.map((currency) => (
          <TextField
            key={currency}
            label={currency.toUpperCase()}
            inputMode="decimal"
            placeholder={price && String(price[currency])}
            value={typed[currency]}
            onInput={(text) => setTyped((others) => ({ ...others, [currency]: text }))}
          />
        ))}
      </div>
    </Form>
  );
}

export function Oracle({ watchers }: { watchers: readonly string[] }) {
  const prices = useQuery("oracle_history", { limit: PRICES_SHOWN });
  const currency = useQueryParameter("currency") === "eur" ? "eur" : "usd";
  const [shown, more] = useSome(watchers, 10);
  const side = (
    <Panel title="Set the price">
      <div class="padded">
        <PriceForm price={prices.data?.price} />
      </div>
      <footer class="muted">
        {watchers.length === 0 ? "No contract has an oracle trigger." : "A new price runs:"}
        {shown.map((address) => (
          <div key={address}>
            <ChainLink address={address} />
          </div>
        ))}
        {more}
      </footer>
    </Panel>
  );
  const choice = (
    <nav class="segments" aria-label="Currency">
      {CURRENCIES.map((each) => (
        <a key={each} href={withQuery({ currency: each })} aria-current={each === currency}>
          {each.toUpperCase()}
        </a>
      ))}
    </nav>
  );
  return (
    <Columns side={side}>
      <Panel title="The oracle's price of UCO" actions={choice}>
        <Loaded query={prices}>{(data) => <PricePlot prices={data} currency={currency} />}</Loaded>
      </Panel>
    </Columns>
  );
}
