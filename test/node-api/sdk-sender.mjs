// Sends transactions with the official SDK, and ends by itself only if the SDK left no timer running.
//   node sdk-sender.mjs URL SEED COUNT
import Archethic, { Utils } from "@archethicjs/sdk";

/** Every fourth transaction is one that the node refuses. Returns how many were heard of before they were "sent". */
export async function sendMany(url, seed, count) {
  const sdk = new Archethic(url);
  const tally = { confirmed: 0, refused: 0, early: 0 };
  for (let sent = 0; sent < count; sent++) {
    const tx = sdk.transaction
      .new()
      .setType("data")
      .setContent(sent % 4 === 3 ? "" : "note");
    tx.build(seed, tally.confirmed).originSign(Utils.originPrivateKey);
    let isTimerArmed = false;
    await new Promise((resolve) => {
      const hear = (outcome) => () => {
        tally[outcome]++;
        if (!isTimerArmed) tally.early++;
        resolve();
      };
      tx.on("sent", () => {
        isTimerArmed = true;
      });
      tx.on("fullConfirmation", hear("confirmed")).on("error", hear("refused")).send();
    });
    tx.sender.absintheSocket.phoenixSocket.disconnect();
  }
  return tally;
}

if (process.argv[1] === import.meta.filename) {
  const [url, seed, count] = process.argv.slice(2);
  console.log(JSON.stringify(await sendMany(url, seed, Number(count))));
}
