import { createHash } from "node:crypto";
import { stateMadeBy } from "../../src/chain/contract-state.js";
import { keyAt } from "../../src/engine/keys/keyring.js";
import { deploymentOf, draftOf } from "../../src/engine/settlement/drafts.js";
import { addressOf } from "../../src/protocol/address.js";
import { UNIT } from "../../src/protocol/amount.js";
import { ContractFailure } from "../../src/protocol/contract/failure.js";
import { Exact, printJson } from "../../src/protocol/value/print-json.js";
import { functionFailureOnWire, refusalOnWire } from "../../src/server/wire-errors.js";
import { parseExact, spell } from "../conformance/lib/canonical.mjs";

const asClientSees = (data) => parseExact(printJson(data));
const errorAsClientSees = (error) => asClientSees({ ...error, data: new Exact(error.data) });
const unlessEmpty = (items) => (items.length > 0 ? items : undefined);

/** What the conformance suite's language cases ask of a node, answered by an engine without sockets. */
export class InProcessSession {
  names = new Map();
  chains = [];

  constructor(engine, id) {
    Object.assign(this, { engine, id });
  }

  spell(value) {
    return spell(value, this.names);
  }

  async chain(name) {
    const seed = createHash("sha256").update(`${this.id}/${name}`).digest();
    const chain = { name, seed, genesis: addressOf(keyAt({ seed }, 0).publicKey) };
    this.chains.push(chain);
    this.nameAll(4);
    const funder = { seed: Buffer.from(this.engine.accounts[0].seed, "hex") };
    const ucoTransfers = [{ to: chain.genesis, amount: 100n * UNIT }];
    this.names.set((await this.engine.send(funder, draftOf("transfer", { ucoTransfers }))).address, "$funding");
    return chain;
  }

  nameAll(indexes) {
    for (const chain of this.chains) {
      for (let index = 0; index < indexes; index++) {
        const { publicKey } = keyAt(chain, index);
        this.names.set(publicKey, `$${chain.name}.key#${index}`).set(addressOf(publicKey), `$${chain.name}#${index}`);
      }
    }
  }

  async send(chain, draft) {
    const { refusal } = await this.engine.send(chain, draft);
    return { error: refusal && errorAsClientSees(refusalOnWire(refusal)) };
  }

  deploy(chain, code) {
    return this.send(chain, deploymentOf(code, chain.seed));
  }

  async read(contract, name) {
    try {
      return { result: asClientSees(new Exact(await this.engine.read(contract.genesis, name, []))) };
    } catch (error) {
      if (!(error instanceof ContractFailure)) throw error;
      return { error: errorAsClientSees(functionFailureOnWire(error)) };
    }
  }

  async call(caller, contract, action, args, fill) {
    const fields = { recipients: [{ address: contract.genesis, action: action ?? null, args: action ? args : null }] };
    const builder = {
      setContent: (content) => Object.assign(fields, { content }) && builder,
      addUCOTransfer: (to, amount) => Object.assign(fields, { ucoTransfers: [{ to, amount }] }) && builder,
    };
    fill(builder);
    const before = this.engine.chains.head(contract.genesis);
    const { error } = await this.send(caller, draftOf("transfer", fields));
    if (error) return { error };
    const next = this.engine.chains.head(contract.genesis);
    if (next.address === before.address) return { next: null };
    const { address, type, data, stamp } = next;
    return {
      next: asClientSees({
        address,
        type,
        fee: stamp.fee,
        content: unlessEmpty(data.content),
        code: data.code === before.data.code ? undefined : data.code,
        state: stateMadeBy(next).size > 0 ? stateMadeBy(next) : undefined,
        uco: unlessEmpty(data.ucoTransfers),
        tokens: unlessEmpty(data.tokenTransfers),
        recipients: unlessEmpty(data.recipients.map((each) => ({ ...each, args: new Exact(each.args) }))),
        ownerships: data.ownerships.length,
      }),
    };
  }
}
