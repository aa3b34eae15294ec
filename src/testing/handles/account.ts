import type { ParametersOf } from "../../control/types.js";
import type { Address } from "../../protocol/address.js";
import { type Curve, deriveAddress } from "../../protocol/crypto/keys.js";
import { DevnodeError } from "../../support/errors.js";
import type {
  CallOptions,
  ContractSource,
  DeployOptions,
  Sender,
  Token,
  TokenDefinition,
  TransactionRequest,
  TransferOptions,
} from "../api/account.js";
import type { ContractTypes, DeployedContract } from "../api/contract.js";
import type { Receipt } from "../api/outcomes.js";
import type { AccountReference, Addressable, AmountInput } from "../api/values.js";
import {
  CONTENT_OPTIONS,
  callParameters,
  contentParameters,
  tokenContent,
  tokenParameters,
  transferParameters,
} from "../inputs/drafts.js";
import { expected, Handle, known, toAddress, toFileName, toList, toUnits } from "../inputs/inputs.js";
import { codeParameters, readCode } from "../inputs/read-code.js";
import { toReceipt } from "../outputs/outcomes.js";
import { plain } from "../outputs/outputs.js";
import { seedBytes } from "../set-up/named-chains.js";
import type { Session } from "../transport/session.js";
import { ChainHandle, sessionOf } from "./chain-handle.js";
import { contractAt } from "./contract.js";

type Signer = Pick<ParametersOf<"send">, "from" | "seed" | "curve" | "impersonate">;

const CALL_OPTIONS = ["uco", "tokens", ...CONTENT_OPTIONS] as const;
export const DEPLOY_OPTIONS = [...CALL_OPTIONS, "file", "define", "type", "transfers", "calls"] as const;

export class AccountHandle extends ChainHandle implements Sender {
  readonly #signer: Signer;

  constructor(session: Session, address: Address, signer: Signer) {
    super(session, address);
    this.#signer = signer;
  }

  static signerOf(account: Sender): Signer {
    return (account as AccountHandle).#signer;
  }

  addressAt(index: number): Address {
    const { seed, curve } = this.#signer;
    if (!Number.isInteger(index) || index < 0 || index >= 2 ** 32) throw expected("an index, from 0", index);
    if (typeof seed === "string") return deriveAddress(seedBytes(seed), index, curve as Curve | undefined);
    throw new DevnodeError(
      "unknown_account",
      `The addresses of ${this.address} follow from its seed, which is not known`,
    );
  }

  async transfer(to: AccountReference, amount: AmountInput, options?: TransferOptions): Promise<Receipt> {
    const { allowFailures, ...asset } = known(options, ["token", "tokenId", "allowFailures"]);
    return await this.send({ transfers: [{ to, amount, ...asset }], allowFailures });
  }

  async mint(definition: TokenDefinition): Promise<Token> {
    const receipt = await this.send({ type: "token", content: tokenContent(sessionOf(this), definition) });
    return Object.assign(new Handle(receipt.address), { receipt });
  }

  async resupply(token: Addressable, amount: AmountInput): Promise<Receipt> {
    const supply = toUnits(amount);
    // The real node counts a resupply twice unless it has a recipient.
    const recipients = [{ to: this.address, amount: supply }];
    const content = { aeip: [8, 18, 19], supply, token_reference: toAddress(token), recipients };
    return await this.send({ type: "token", content });
  }

  async deploy<Types extends ContractTypes>(
    source: ContractSource,
    options?: DeployOptions,
  ): Promise<DeployedContract<Types>> {
    const given = known(options, [...DEPLOY_OPTIONS, "seed", "topUp"]);
    const code = { ...readCode(source), ...(given.file !== undefined && { file: toFileName(given.file) }) };
    const session = sessionOf(this);
    const reply = await session.invoke("deploy", {
      ...this.#signer,
      ...codeParameters(code, given.define),
      ...contentParameters(given),
      amount: toUnits(given.uco ?? 0),
      tokens: tokenParameters(given.tokens),
      type: given.type,
      transfers: transferParameters(session, given.transfers),
      calls: callParameters(given.calls),
      contract_seed: given.seed,
      top_up: given.topUp,
    });
    session.nameContract(reply.contract, code.file);
    const receipt = toReceipt(session, reply, given);
    // A pending deployment has no trace to hold its warnings yet.
    if (receipt.status === "pending")
      receipt.warnings.push(...plain(reply.warnings).map((each) => ({ ...each, contract: reply.contract })));
    return Object.assign(contractAt<Types>(session, reply.contract), { seed: reply.seed, receipt });
  }

  async call(contract: Addressable, action: string | null, args?: unknown, options?: CallOptions): Promise<Receipt> {
    if (action !== null && typeof action !== "string")
      throw expected("an action's name, or null for the action that has none", action);
    const { uco, tokens, content, ownerships, allowFailures } = known(options, CALL_OPTIONS);
    const funds = [...(uco !== undefined && toUnits(uco) > 0n ? [{ amount: uco }] : []), ...toList(tokens, "tokens")];
    const transfers = funds.map((each) => ({ ...each, to: contract }));
    const calls = [{ contract, action, args: args as unknown[] }];
    return await this.send({ transfers, calls, content, ownerships, allowFailures });
  }

  async send(transaction: TransactionRequest): Promise<Receipt> {
    const given = known(transaction, ["type", "transfers", "calls", "code", ...CONTENT_OPTIONS]);
    const session = sessionOf(this);
    const { from, seed, curve, impersonate } = this.#signer;
    const { content, content_hex, ownerships } = contentParameters(given);
    const reply = await session.invoke("send", {
      from,
      seed,
      curve,
      impersonate,
      content,
      content_hex,
      ownerships,
      transfers: transferParameters(session, given.transfers),
      calls: callParameters(given.calls),
      type: given.type,
      code: given.code,
    });
    return toReceipt(session, reply, given);
  }
}
