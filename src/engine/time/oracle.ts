import type { StoredTransaction } from "../../chain/reader.js";
import type { Facts } from "../../chain/store/facts.js";
import { fromUnits, toUnits } from "../../protocol/amount.js";
import { EMPTY_DATA } from "../../protocol/transaction/transaction.js";
import { tryParseJson } from "../../protocol/value/parse-json.js";
import { valueToJson } from "../../protocol/value/print-json.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { formatTime, toSeconds } from "../../support/time.js";
import { networkSeed } from "../keys/node-keys.js";
import type { CascadeRunner } from "../settlement/cascade-runner.js";
import type { Schedule } from "../settlement/schedule.js";
import type { Signer } from "../settlement/signer.js";
import type { Trace } from "../trace/entry.js";
import type { OraclePrice, Rates } from "../workspace/events.js";
import type { Workspace } from "../workspace/workspace.js";

/** A rate that is left out stays as it is. */
export type OracleUpdate = Partial<Rates> | { readonly content: string };
export type SeriesPoint = Partial<Rates> & { readonly time: number };

const FIRST_RATES: Rates = { usd: 0.05, eur: 0.04 };
const DAY = 86_400;
export const MAX_SERIES_POINTS = 100_000;

/** The real oracle's transactions carry inherit conditions, which a contract can read. Here they bind nothing. */
const CODE = {
  oracle: "condition inherit: [type: in?([oracle, oracle_summary]), content: true, code: true]\n",
  oracle_summary: 'condition inherit: [content: ""]\n',
};

const contentOf = ({ usd, eur }: Rates): Value => ValueMap.of({ uco: ValueMap.of({ eur, usd }) });

/** To 8 places, and a half to the even digit, as the real oracle rounds. */
function roundRate(rate: number): number {
  const units = toUnits(rate);
  const half = Number(`${units}5e-9`);
  return fromUnits(rate > half || (rate === half && units % 2n === 1n) ? units + 1n : units);
}

const rounded = ({ usd, eur }: Rates): Rates => ({ usd: roundRate(usd), eur: roundRate(eur) });

function ratesIn(content: string): Partial<Rates> {
  const json = tryParseJson(content);
  const uco = json instanceof ValueMap ? json.get("uco") : undefined;
  const rate = (currency: string) => {
    const value = uco instanceof ValueMap ? uco.get(currency) : undefined;
    return typeof value === "number" || typeof value === "bigint" ? Number(value) : undefined;
  };
  return { usd: rate("usd"), eur: rate("eur") };
}

function checkRates({ usd, eur }: Partial<Rates>): void {
  if (usd === undefined && eur === undefined) throw new DevnodeError("invalid_price", "A price needs usd, eur or both");
  for (const rate of [usd, eur]) {
    if (rate === undefined || (Number.isFinite(rate) && rate > 0)) continue;
    throw new DevnodeError("invalid_price", `A price must be a number above zero, not ${rate}`);
  }
}

/** The price of UCO and the chain that announces it. Those who change it hold the engine's turn. */
export class Oracle {
  private readonly prices: Facts<Rates>;
  private readonly series: Facts<Partial<Rates>>;

  constructor(
    private readonly workspace: Workspace,
    private readonly cascades: CascadeRunner,
    private readonly schedule: Schedule,
    private readonly signer: Signer,
  ) {
    this.prices = workspace.store.facts("price");
    this.series = workspace.store.facts("coming price");
  }

  private get now(): number {
    return toSeconds(this.workspace.clock.now());
  }

  /** The price at a time in Unix seconds; undefined before the chain began. */
  priceAt(time: number): OraclePrice | undefined {
    const last = this.prices.lastUpTo(time);
    if (last) return { ...last.value, time: last.rank };
    const forked = this.workspace.fork?.network.priceAt(time);
    if (forked) return forked;
    const start = toSeconds(this.workspace.genesisTime);
    return time >= start ? { ...FIRST_RATES, time: start } : undefined;
  }

  price(): OraclePrice {
    return this.priceAt(Number.MAX_SAFE_INTEGER) as OraclePrice;
  }

  /** The latest prices, oldest first, back to the one that the chain began with. */
  history(limit: number): OraclePrice[] {
    const set = this.prices
      .downFrom(Number.MAX_SAFE_INTEGER, limit)
      .map(({ rank, value }) => ({ ...value, time: rank }));
    if (set.length < limit)
      set.push(this.workspace.fork?.point.price ?? { ...FIRST_RATES, time: toSeconds(this.workspace.genesisTime) });
    return set.reverse();
  }

  /** The points of the series that are still to come. */
  coming(limit: number): SeriesPoint[] {
    return this.series.list({ limit }).map(({ rank, value }) => ({ ...value, time: rank }));
  }

  private sign(type: keyof typeof CODE, content: string) {
    return this.signer.sign(
      { seed: networkSeed("oracle") },
      { version: 3, type, data: { ...EMPTY_DATA, code: CODE[type], content } },
    );
  }

  private withPresent({ usd, eur }: Partial<Rates>): Rates {
    const present = this.price();
    return { usd: usd ?? present.usd, eur: eur ?? present.eur };
  }

  /** Emits an oracle transaction and runs the contracts that watch for one. The first trace is its own. */
  async publish(update: OracleUpdate): Promise<Trace[]> {
    if (!("content" in update)) checkRates(update);
    const content = "content" in update ? update.content : valueToJson(contentOf(rounded(this.withPresent(update))));
    const { result, trace } = await this.cascades.settle((cascade) =>
      cascade.admit(this.sign("oracle", content), "network"),
    );
    if (result.refusal) throw result.refusal;
    this.record(result.stored);
    const traces = [trace];
    for (const contract of this.schedule.watchingOracle()) {
      const cause = { kind: "oracle", transaction: result.stored } as const;
      traces.push((await this.cascades.settle((cascade) => cascade.fire(contract, cause))).trace);
    }
    return traces;
  }

  private record({ data, seq, stamp }: StoredTransaction): void {
    const given = ratesIn(data.content);
    if (given.usd === undefined && given.eur === undefined) return;
    const rates = this.withPresent(given);
    const time = toSeconds(stamp.timestamp);
    this.prices.set(String(seq).padStart(16, "0"), rates, time);
    this.schedule.set("oracle/1 summary", { oracle: "summary" }, (Math.floor(time / DAY) + 1) * DAY);
    this.workspace.events.emitAfterCommit("oracle", { ...rates, time });
  }

  /** Replaces the prices to come. Each is published when the clock reaches its time. */
  follow(points: readonly SeriesPoint[]): void {
    if (points.length > MAX_SERIES_POINTS) {
      throw new DevnodeError("invalid_price", `A series may have ${MAX_SERIES_POINTS} points, not ${points.length}`);
    }
    for (const { key } of this.series.list()) this.series.delete(key);
    for (const { time, usd, eur } of points) {
      checkRates({ usd, eur });
      if (!Number.isSafeInteger(time) || time < this.now) {
        throw new DevnodeError(
          "invalid_time",
          `A price cannot be set for ${time}: the chain's time is ${this.now} (${formatTime(this.now)})`,
        );
      }
      this.series.set(String(time), { usd, eur }, time);
    }
    this.scheduleSeries();
  }

  private scheduleSeries(): void {
    this.schedule.set("oracle/2 series", { oracle: "series" }, this.series.first()?.rank);
  }

  /** Publishes the next point of the series, if it is a new value, as the real oracle's polls do. */
  async poll(): Promise<Trace[]> {
    const point = this.series.first();
    if (point) this.series.delete(point.key);
    this.scheduleSeries();
    const [present, next] = [rounded(this.price()), rounded(this.withPresent(point?.value ?? {}))];
    return next.usd === present.usd && next.eur === present.eur ? [] : this.publish(next);
  }

  /** Closes the day that ends at `midnight` with a transaction that lists its prices. */
  async summarize(midnight: number): Promise<Trace[]> {
    this.schedule.set("oracle/1 summary", { oracle: "summary" }, undefined);
    const prices = this.prices.list({ from: midnight - DAY, to: midnight - 1 });
    const content = valueToJson(ValueMap.from(prices.map(({ rank, value }) => [String(rank), contentOf(value)])));
    return [
      (await this.cascades.settle((cascade) => cascade.admit(this.sign("oracle_summary", content), "network"))).trace,
    ];
  }
}
