// A small dApp on the official SDK. Its page's query names the wallet and the contract.
import Archethic from "@archethicjs/sdk";

const query = new URLSearchParams(location.search);
const contract = query.get("contract");
const show = (id, text) => {
  document.getElementById(id).textContent = text;
};

const archethic = new Archethic(undefined);
// The SDK has no option for the wallet's address, and the test's wallet is on a free port.
archethic.rpcWallet._channel.url = query.get("wallet");
archethic.rpcWallet.setOrigin({ name: "<b>Shop</b>" });
await archethic.connect();
await archethic.rpcWallet.onCurrentAccountChange(({ name }) => show("account", name));

document.querySelector("button").onclick = async () => {
  const call = archethic.transaction.new().setType("transfer").addRecipient(contract, "withdraw", [7]);
  try {
    await archethic.rpcWallet.sendTransaction(call);
    show("outcome", `Withdrew after ${await archethic.network.callFunction(contract, "hours", [])} hours`);
  } catch (error) {
    show("outcome", `Error ${error.code}`);
  }
};
