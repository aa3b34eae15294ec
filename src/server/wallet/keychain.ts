import { createHmac } from "node:crypto";
import type { WalletAccount } from "../../control/wallet/accounts.js";
import type { Engine } from "../../engine/engine.js";
import { addressAt, type ChainSeed, keyAt } from "../../engine/keys/keyring.js";
import { networkSeed } from "../../engine/keys/node-keys.js";
import { draftOf } from "../../engine/settlement/drafts.js";
import { clip } from "../../engine/trace/explain.js";
import { ownershipOf } from "../../protocol/crypto/encryption.js";
import { KEY_ORIGINS } from "../../protocol/crypto/keys.js";
import type { Transaction, TransactionDraft } from "../../protocol/transaction/transaction.js";
import { tryParseJson } from "../../protocol/value/parse-json.js";
import { isList, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { fromHex } from "../../support/hex.js";
import { didYouMean } from "../../support/suggest.js";
import { warn } from "../warn.js";
import { misspelledService } from "./differences.js";

// A real keychain counts its services, and measures each one's path, in a single byte.
export const MAX_ADDED_SERVICES = 255;
const MAX_NAME_LENGTH = 255 - derivationPathOf("").length;

export function derivationPathOf(service: string): string {
  return `m/650'/${service}/0`;
}

const quote = (name: string) => JSON.stringify(clip(name, 140));

/** The names in a keychain transaction's DID document. */
function servicesIn(transaction: Transaction | undefined): string[] {
  const document = transaction && tryParseJson(transaction.data.content);
  const ids = document instanceof ValueMap && document.get("authentication");
  return isList(ids) ? ids.flatMap((id) => (typeof id === "string" ? id.slice(id.indexOf("#") + 1) : [])) : [];
}

/**
 * The wallet's services: one for each account, and those that dApps added. The added ones are kept nowhere but in
 * the last transaction of the keychain's own chain, so they follow reverts, restarts and dumps.
 */
export class Keychain {
  /** Workspaces depend on this seed and on `derive`: never change them. */
  readonly own: ChainSeed = { seed: networkSeed("wallet keychain") };
  private readonly accounts: ReadonlyMap<string, WalletAccount>;

  constructor(
    private readonly engine: Engine,
    accounts: readonly WalletAccount[],
  ) {
    this.accounts = new Map(accounts.map((account) => [account.serviceName, account]));
  }

  services(): string[] {
    return [...this.accounts.keys(), ...servicesIn(this.engine.chains.last(addressAt(this.own, 0)))];
  }

  /** A service's name as the keychain spells it, which is percent-encoded. */
  find(name: string): string | undefined {
    if (this.accounts.has(name)) return name;
    const services = this.services();
    return [name, encodeURI(name)].find((spelling) => services.includes(spelling));
  }

  /** An account's service without a suffix is the prefunded account itself. Throws `service_not_found`. */
  chainOf(name: string, pathSuffix = ""): ChainSeed {
    const service = this.find(name);
    if (service === undefined) throw this.notFound(name);
    if (service !== name) warn(this.engine, misspelledService(name, service));
    const account = pathSuffix === "" ? this.accounts.get(service) : undefined;
    const seed = account && this.engine.accounts[account.index]?.seed;
    return seed ? { seed: fromHex(seed) } : this.derive(service + pathSuffix);
  }

  /** The keychain's next transaction, which adds a service. */
  adding(name: string): TransactionDraft {
    const service = encodeURI(name);
    const added = this.addedOnceEmitted();
    if (service.length > MAX_NAME_LENGTH) {
      const message = `payload.name: it takes ${service.length} characters when percent-encoded, of ${MAX_NAME_LENGTH}`;
      throw new DevnodeError("invalid_params", message);
    }
    if (this.accounts.has(service) || added.includes(service)) throw new DevnodeError("service_exists", quote(name));
    if (added.length >= MAX_ADDED_SERVICES) {
      throw new DevnodeError(
        "keychain_full",
        `The keychain has ${MAX_ADDED_SERVICES} added services. Remove one first.`,
      );
    }
    return this.listing([...added, service]);
  }

  removing(name: string): TransactionDraft {
    if (this.accounts.has(name)) {
      throw new DevnodeError("permanent_service", `${quote(name)} is a prefunded account, which cannot be removed`);
    }
    const added = this.addedOnceEmitted();
    const service = [encodeURI(name), name].find((spelling) => added.includes(spelling));
    if (service === undefined) throw this.notFound(name);
    return this.listing(added.filter((each) => each !== service));
  }

  private notFound(name: string): DevnodeError {
    const hint = this.accounts.size === 0 ? "" : ` An account's is named like "${this.accounts.keys().next().value}".`;
    const advice = didYouMean(name, this.services()) || hint;
    return new DevnodeError("service_not_found", `The keychain has no service ${quote(name)}.${advice}`);
  }

  private addedOnceEmitted(): string[] {
    const last = addressAt(this.own, this.engine.nextIndex(this.own));
    return servicesIn(this.engine.pool.get(last)?.transaction ?? this.engine.chains.transaction(last));
  }

  private derive(service: string): ChainSeed {
    const seed = createHmac("sha256", this.own.seed).update(derivationPathOf(service)).digest();
    return { seed, origin: KEY_ORIGINS.wallet };
  }

  private listing(services: readonly string[]): TransactionDraft {
    const id = `did:archethic:${addressAt(this.own, 0)}`;
    const verificationMethod = services.map((service) => {
      const point = fromHex(keyAt(this.derive(service), 0).publicKey).subarray(2);
      const publicKeyJwk = { kty: "OKP", crv: "Ed25519", x: point.toString("base64url"), kid: service };
      return { id: `${id}#${service}`, type: "JsonWebKey2020", publicKeyJwk, controller: id };
    });
    const authentication = verificationMethod.map((method) => method.id);
    return draftOf("keychain", {
      content: JSON.stringify({ "@context": ["https://www.w3.org/ns/did/v1"], id, authentication, verificationMethod }),
      ownerships: [ownershipOf(this.own.seed, keyAt(this.own, 0).publicKey)],
    });
  }
}
