import { test } from "node:test";
import Archethic, { Utils } from "@archethicjs/sdk";
import { createDevNode } from "archethic-devnode";

// Both ways that the docs give to end a test, whose SDK would otherwise try to reconnect for ever.
test("sends with the SDK", async () => {
  const node = await createDevNode();
  const [alice, bob] = node.accounts;
  const { url } = await node.listen();
  const transaction = new Archethic(url).transaction.new().setType("transfer").addUCOTransfer(bob.address, 1n);
  transaction.build(alice.seed, 0).originSign(Utils.originPrivateKey);
  await new Promise((resolve, reject) => transaction.on("fullConfirmation", resolve).on("error", reject).send());
  if (process.env.DISCONNECT) transaction.sender.absintheSocket.phoenixSocket.disconnect();
  await node.close();
});
