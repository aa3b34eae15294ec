import type { Address } from "../../protocol/address.js";
import { integer, object } from "../../support/fields/shapes.js";
import { after } from "../../support/timers.js";
import * as a from "../answer-shapes.js";
import { Setback } from "../upstream.js";
import { type Asker, dataIn, LINK_FIELDS, type Link, link, links, PAGE_SIZE } from "./question.js";

// The real node tells only a chain's length of today, and lists ten transactions at a time. So those before a
// transaction are counted, or else those after it, whichever is done first, with many pages in each request.

const FIRST_PAGES = 16;
const MAX_PAGES = 256;
/** A request that takes longer is followed by a smaller one. */
const BRISK_MS = 2000;

type Gap = readonly [from: Link, to: Link];

const byTime = (a: Link, b: Link) => a.time - b.time;

/** The links of a chain that have been seen. */
class KnownLinks {
  private readonly following = new Map<Address, Link>();
  private readonly all = new Map<Address, Link>();

  add(page: readonly Link[]): void {
    for (const each of page) {
      this.following.set(each.previous, each);
      this.all.set(each.address, each);
    }
  }

  /** Follows them until `goal`, or as far as they go. */
  walk(start: Address, goal: Address): { end: Address; count: number } {
    let [end, count] = [start, 0];
    for (; end !== goal && count < this.all.size && this.following.has(end); count++)
      end = (this.following.get(end) as Link).address;
    return { end, count };
  }

  /** The stretches that are still unseen. */
  gaps(genesis: Address): Gap[] {
    const all = [...this.all.values()].sort(byTime);
    const ends = all.filter(({ address }) => !this.following.has(address));
    const starts = all.filter(({ previous }) => previous !== genesis && !this.all.has(previous));
    return starts.flatMap((start, at): Gap[] => (ends[at] ? [[ends[at], start]] : []));
  }

  /** About the seconds that the page after a link will span, going by the one before it. */
  pageSpan(last: Link): number {
    let first = last;
    let count = 0;
    for (; count < PAGE_SIZE && this.all.has(first.previous); count++) first = this.all.get(first.previous) as Link;
    return Math.max(1, Math.floor(((last.time - first.time) * PAGE_SIZE) / Math.max(count, 1)));
  }
}

/** The arguments of up to `budget` pages that should fill some gaps. */
function pagesInto(gaps: readonly Gap[], known: KnownLinks, budget: number): string[] {
  const share = Math.max(1, Math.floor(budget / gaps.length));
  return gaps.slice(0, budget).flatMap(([from, to]) => {
    const span = known.pageSpan(from);
    const step = span * Math.max(1, Math.ceil((to.time - from.time) / span / share));
    const pages = [`pagingAddress: "${from.address}"`];
    for (let time = from.time + 1 + step; time < to.time; time += step) pages.push(`from: ${time}`);
    return pages;
  });
}

/** The position of a transaction on its chain, from 1. */
export async function positionOf(asker: Asker, genesis: Address, last: Link): Promise<number> {
  const pagesOf = (pages: readonly string[]) =>
    pages.map((page, at) => `page${at}: transactionChain(address: "${genesis}"${page && `, ${page}`}) ${LINK_FIELDS}`);
  const known = new KnownLinks();
  const { today, length, page0, page1 } = await asker.query(
    `today: lastTransaction(address: "${genesis}") ${LINK_FIELDS} length: lastTransaction(address: "${genesis}") { address chainLength }
    ${pagesOf(["", `pagingAddress: "${last.address}"`]).join(" ")}`,
    (reply) => {
      const length = object({ address: a.address, chainLength: integer(1).map(Number) });
      const data = dataIn(object({ today: link, length, page0: links, page1: links }))(reply);
      if (data.length.address !== data.today.address) throw new Setback("its chain grows faster than it is read");
      return data;
    },
  );
  for (const page of [[last, today], page0, page1]) known.add(page);
  for (let budget = FIRST_PAGES; ; ) {
    const [earlier, later] = [known.walk(genesis, last.address), known.walk(last.address, today.address)];
    if (earlier.end === last.address) return earlier.count;
    if (later.end === today.address) return length.chainLength - later.count;
    const gaps = known.gaps(genesis);
    const sides = [gaps.filter(([from]) => from.time < last.time), gaps.filter(([from]) => from.time >= last.time)];
    const pagesIn = (side: Gap[]) =>
      side.reduce((sum, [from, to]) => sum + (to.time - from.time) / known.pageSpan(from), 0) || Number.MAX_VALUE;
    const [shorter = []] = sides.sort((a, b) => pagesIn(a) - pagesIn(b));
    const fronts = [earlier, later].map(({ end }) => (end === genesis ? "" : `pagingAddress: "${end}"`));
    const pages = [...new Set([...fronts, ...pagesInto(shorter, known, budget)])];
    let isBrisk = true;
    const timer = after(BRISK_MS, () => {
      isBrisk = false;
    });
    const found = await asker
      .query(pagesOf(pages).join(" "), (reply) => {
        const data = dataIn(object(Object.fromEntries(pages.map((_, at) => [`page${at}`, links]))))(reply);
        if (data.page0?.[0]?.previous !== earlier.end)
          throw new Setback("its answers about the chain's length disagree");
        return Object.values(data);
      })
      .finally(() => timer.cancel());
    for (const page of found) known.add(page);
    budget = isBrisk ? Math.min(4 * budget, MAX_PAGES) : Math.ceil(budget / 2);
  }
}
