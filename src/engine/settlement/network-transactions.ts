import { fundsOutput } from "../../chain/assets.js";
import { type Address, BURN_ADDRESS } from "../../protocol/address.js";
import { ByteWriter } from "../../protocol/bytes.js";
import type { Transaction } from "../../protocol/transaction/transaction.js";
import { bytesToText } from "../../protocol/value/text.js";
import type { Hex } from "../../support/hex.js";
import { addressAt } from "../keys/keyring.js";
import { networkSeed } from "../keys/node-keys.js";
import type { Workspace } from "../workspace/workspace.js";
import { draftOf } from "./drafts.js";
import type { Signer } from "./signer.js";

/** Gives the faucet just what a payment costs, and signs that payment. */
export function faucetPayment(
  { store, clock }: Workspace,
  signer: Signer,
  to: Address,
  amount: bigint,
  fee: bigint,
): Transaction {
  const faucet = { seed: networkSeed("faucet") };
  const funds = fundsOutput(BURN_ADDRESS, clock.now(), amount + fee);
  store.outputs.replace(addressAt(faucet, 0), [], [funds]);
  return signer.sign(faucet, draftOf("transfer", { ucoTransfers: [{ to, amount }] }));
}

/** Its content is the key, the certificate's size in two bytes, and the certificate. */
export function originKeyAnnouncement(signer: Signer, publicKey: Hex, certificate: Hex): Transaction {
  const size = certificate.length / 2;
  const content = bytesToText(
    new ByteWriter()
      .hex(publicKey)
      .u8(size >> 8)
      .u8(size & 0xff)
      .hex(certificate)
      .finish(),
  );
  return signer.sign({ seed: networkSeed("origin keys") }, draftOf("origin", { content }));
}
