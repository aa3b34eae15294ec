import type { Address } from "../protocol/address.js";
import { printJson } from "../protocol/value/print-json.js";
import { ValueMap } from "../protocol/value/value.js";
import type { Shape } from "../support/fields/shape.js";
import { anything, hex, integer, object } from "../support/fields/shapes.js";
import type { Hex } from "../support/hex.js";
import * as a from "./answer-shapes.js";
import { Asker, dataIn, LINK_FIELDS, links, readAnswer } from "./questions/question.js";
import { transactionAt } from "./questions/transaction.js";
import { describeError, listenForRefusal, type RefusalListener } from "./refusals.js";
import { Setback, type Upstream } from "./upstream.js";

const ALREADY_THERE = 122n;

/** A chain's last transaction, or its genesis address if it has none. */
export interface ChainEnd {
  readonly address: Address;
  readonly length: number;
}

/** A network as it is now, and the way to send to it. It speaks only the real node's API. */
export class LiveNetwork {
  constructor(private readonly upstream: Upstream) {}

  /** Takes the form of JSON-RPC. Resolves once the node has it, which is before it is validated. Sending it again does no harm. */
  async submit(transaction: object & { readonly address: Address }): Promise<RefusalListener> {
    const listener = await listenForRefusal(this.upstream.endpoint, transaction.address);
    try {
      const error = await this.sendTransaction(transaction);
      if (error) listener.reason = this.upstream.endpoint.withoutSecrets(describeError(error));
      return listener;
    } catch (error) {
      listener.close();
      throw error;
    }
  }

  /** Undefined while there is no transaction at that address. */
  async signatureAt(address: Address): Promise<Hex | undefined> {
    const shape = object({ previousSignature: hex });
    return (await this.field(`transaction(address: "${address}") { previousSignature }`, shape))?.previousSignature;
  }

  async endOf(genesis: Address): Promise<ChainEnd> {
    const shape = object({ address: a.address, chainLength: integer(1).map(Number) });
    const last = await this.field(`lastTransaction(address: "${genesis}") { address chainLength }`, shape);
    return { address: last?.address ?? genesis, length: last?.chainLength ?? 0 };
  }

  async ucoOf(genesis: Address): Promise<bigint> {
    return (await this.field(`balance(address: "${genesis}") { uco }`, object({ uco: integer(0) })))?.uco ?? 0n;
  }

  /** The transaction that follows one of a chain, if there is one yet. */
  async after(genesis: Address, address: Address): Promise<a.UpstreamTransaction | undefined> {
    const paging = address === genesis ? "" : `, pagingAddress: "${address}"`;
    const [next] = (await this.field(`transactionChain(address: "${genesis}"${paging}) ${LINK_FIELDS}`, links)) ?? [];
    if (!next) return undefined;
    const question = transactionAt(next.address);
    return readAnswer(question.shape, (await question.ask(new Asker(this.upstream, question.subject))).answer);
  }

  private async field<T>(field: string, shape: Shape<T>): Promise<T | null> {
    const data = dataIn(object({ found: anything }), /not.exists/i);
    const read = (reply: ValueMap) => readAnswer(shape.nullable(), data(reply).found);
    return await this.upstream.query(`found: ${field}`, { what: field.replace(/ \{.*/s, ""), read });
  }

  /** Gives the error, if there is one. */
  private sendTransaction(transaction: object): Promise<ValueMap | null> {
    const body = printJson({ jsonrpc: "2.0", id: 1, method: "send_transaction", params: { transaction } });
    return this.upstream.request("/api/rpc", body, {
      what: "the reply to a transaction",
      read(reply) {
        const error = reply.get("error");
        if (error instanceof ValueMap) return error.get("code") === ALREADY_THERE ? null : error;
        if (!reply.has("result")) throw new Setback("its answer is not that of a JSON-RPC server");
        return null;
      },
    });
  }
}
