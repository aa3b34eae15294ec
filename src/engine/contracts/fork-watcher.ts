import type { Fork } from "../../fork/fork.js";
import { findKey } from "../../network/spelled-keys.js";
import { type Address, isAddress } from "../../protocol/address.js";
import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import type { Activation, Comparison, Site, Watcher } from "../../protocol/contract/watcher.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { isStandInAddress } from "./stand-in.js";

/** Their last argument outlasts the run, or decides their result in full. */
const KEEPING = new Set(["State.set", "Contract.set_content", "Crypto.hash"]);

function mentions(value: Value, address: Address): boolean {
  if (typeof value === "string") return value.includes(address);
  if (isList(value)) return value.some((item) => mentions(item, address));
  return value instanceof ValueMap && mentions([value.keys, value.values], address);
}

/** Warns where a run on a fork uses a value that the network may have otherwise. */
export class ForkWatcher implements Watcher {
  private readonly standIns = new Set<Address>();
  private lastValue: Value = null;

  constructor(
    private readonly fork: Fork,
    private readonly warn: (warning: Diagnostic) => void,
  ) {}

  compared({ name, location }: Site, { left: field, right: state }: Comparison, { contract }: Activation): void {
    const doubtful = name === "State.get" ? this.fork.doubtfulKeys(contract, field) : undefined;
    const key = doubtful && findKey((state as ValueMap).get(field) ?? null, (each) => doubtful.has(each));
    if (key === undefined) return;
    this.warn({
      severity: "warning",
      code: "fork-key-was-not-text",
      message: `${inspectValue(field)} in the state has the key ${inspectValue(key)}, which may be no text on the network. Its API gives every key as text and the code does not show the type, so finding, sorting and changing such keys may differ here`,
      hint: "Give the true keys with setState. New code can use text, as String.from_number gives it.",
      location,
    });
  }

  evaluated(site: Site, value: Value): void {
    if (site.kind === "library" && KEEPING.has(site.name)) this.warnOfAddress(site, this.lastValue);
    if (typeof value === "string" && isAddress(value) && isStandInAddress(this.fork, value)) this.standIns.add(value);
    this.lastValue = value;
  }

  left(site: Site, result: Value | undefined, { depth }: Activation): void {
    if (depth === 0 && result !== undefined && site.name.startsWith("fun")) this.warnOfAddress(site, result);
  }

  private warnOfAddress({ location }: Site, value: Value): void {
    const address = [...this.standIns].find((each) => mentions(value, each));
    if (address === undefined) return;
    this.warn({
      severity: "warning",
      code: "fork-address-differs",
      message: `${address} is the address of a transaction that a forked contract made here. On the network, which alone has its seed, that would be another`,
      hint: "Use the contract's genesis address, as Chain.get_genesis_address gives it.",
      location,
    });
  }
}
