import type { Address } from "../../protocol/address.js";
import type { Chain } from "../api/contract.js";
import type { AccountReference, Addressable, Amount, TokenBalance } from "../api/values.js";
import { Handle, toOptionalAddress } from "../inputs/inputs.js";
import { plain, toAmount } from "../outputs/outputs.js";
import type { Session } from "../transport/session.js";

/** Without `tokenId`, all the items of a non-fungible token count. */
export async function unitsHeld(session: Session, owner: AccountReference, token?: Addressable, tokenId?: number) {
  const wanted = toOptionalAddress(token);
  const { balance, tokens } = await session.invoke("balance", { account: session.addressOf(owner) });
  if (!wanted) return balance;
  const held = tokens.filter((each) => each.token === wanted && each.token_id === (tokenId ?? each.token_id));
  return held.reduce((sum, { amount }) => sum + amount, 0n);
}

export class ChainHandle extends Handle implements Chain {
  readonly #session: Session;

  constructor(session: Session, address: Address) {
    super(address);
    this.#session = session;
  }

  /** Static, so that printing or comparing an account does not walk the whole node. */
  static sessionOf(owner: ChainHandle): Session {
    return owner.#session;
  }

  async balance<Result extends Amount = number>(token?: Addressable, tokenId?: number): Promise<Result> {
    return toAmount(await unitsHeld(this.#session, this, token, tokenId)) as Result;
  }

  async tokens(): Promise<TokenBalance[]> {
    return plain((await this.#session.invoke("balance", { account: this.address })).tokens);
  }
}

export const { sessionOf } = ChainHandle;
