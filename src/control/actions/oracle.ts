import { Refusal } from "../../chain/refusal.js";
import { acceptedIn } from "../../engine/trace/read-trace.js";
import type { Address } from "../../protocol/address.js";
import { action } from "../action.js";
import * as p from "../inputs/parameters.js";
import { explained, tallyView, withTraces } from "../views/outcomes.js";

const rates = {
  usd: p.price("The price of 1 UCO in dollars. It stays as it is if absent.").optional(),
  eur: p.price("The same in euros.").optional(),
};

export const oracleActions = {
  oracle: action({
    summary: "Emits an oracle transaction, and runs the contracts that watch for one.",
    replies:
      "Its `address`, the `price`, the counts `fired` and `failed`, and the first of each in `firings` and `failures`.",
    parameters: {
      ...rates,
      content: p.textOrJson("The transaction's whole content, in place of prices.").optional(),
      ...withTraces,
    },
    async run({ engine }, { usd, eur, content, traces: withTrace }) {
      if (content !== undefined || (usd ?? eur) === undefined) p.exactlyOne({ usd, eur, content });
      const { tally, traces } = await engine
        .publishOracle(content === undefined ? { usd, eur } : { content })
        .catch((error: unknown) => Promise.reject(error instanceof Refusal ? explained(engine, error) : error));
      return {
        address: acceptedIn(traces[0] ?? [])[0] as Address,
        price: engine.oracle.price(),
        ...tallyView(tally, withTrace),
        traces: withTrace ? traces : undefined,
      };
    },
  }),

  oracle_series: action({
    summary: "Replaces the prices to come. Each is published when the clock reaches it; an empty list ends the series.",
    replies: "`count`, of the points given.",
    asBody: "points",
    parameters: {
      points: p.list(
        "The prices, each with `time` or `after` unless `every` is given.",
        p.fields({ time: p.time("When.").optional(), after: p.duration("How long from now.").optional(), ...rates }),
      ),
      every: p.duration("Puts a point that has no time this long after the one before it, or after now.").optional(),
    },
    async run({ engine }, { points, every }) {
      const now = engine.now();
      let previous = now;
      const series = points.map(({ time, after, usd, eur }, index) => {
        if (time !== undefined) p.exactlyOne({ time, after });
        else if (after === undefined && !every)
          throw p.invalid(`points[${index}] needs "time" or "after", or give "every"`);
        previous = time ?? (after === undefined ? previous + (every ?? 0) : now + after);
        return { time: previous, usd, eur };
      });
      await engine.followPrices(series);
      return { count: series.length };
    },
  }),

  oracle_history: action({
    summary: "The price of UCO: now, before and to come.",
    replies: "`price`; `history`, the latest prices, oldest first; and `coming`, the next points of the series.",
    parameters: { limit: p.limit },
    run: ({ engine: { oracle } }, { limit }) => ({
      price: oracle.price(),
      history: oracle.history(limit),
      coming: oracle.coming(limit),
    }),
  }),
};
