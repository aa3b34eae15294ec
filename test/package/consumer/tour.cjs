const assert = require("node:assert/strict");
const { mkdtempSync, rmSync, writeFileSync } = require("node:fs");
const { createServer } = require("node:http");
const { tmpdir } = require("node:os");
const { join } = require("node:path");

const MNEMONIC = `${"abandon ".repeat(11)}about`;
const POLL = join(__dirname, "poll.exs");
const SOURCE = `@version 1
condition triggered_by: transaction, on: ask(url), as: []
actions triggered_by: transaction, on: ask(url) do
  State.set("answer", Http.request(url).body)
  State.set("v", Crypto.sign_with_recovery(Crypto.hash("a", "keccak256")).v)
end
actions triggered_by: interval, at: "* * * * *" do
  State.set("ticks", State.get("ticks", 0) + 1)
end
export fun blake() do
  Crypto.hash("abc", "blake2b")
end`;

async function askLocalServer(account, contract) {
  const server = createServer((_request, response) => response.end("pong"));
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  await account.call(contract, "ask", [`http://127.0.0.1:${server.address().port}`]).finally(() => server.close());
}

/** Reaches each package that the library loads late, each kind of waiting, and errors that Node.js or SQLite make. */
module.exports = async function tour({ assertThrowsCode, connect, createDevNode, fuzz }) {
  const folder = mkdtempSync(join(tmpdir(), "devnode-tour-"));
  const node = await createDevNode({ mnemonic: MNEMONIC, fee: "none", time: new Date("2030-01-01T00:00:00Z") });
  try {
    const [alice, bob] = node.accounts;
    const contract = await alice.deploy(SOURCE);
    assert.match(await contract.read("blake"), /^BA80A53F981C4D0D/);
    await askLocalServer(bob, contract);
    assert.equal((await contract.state()).answer, "pong");
    assert.equal((await node.advanceTime("6h")).fired, 360);
    await alice.mint({ name: "Gold", symbol: "GLD", supply: 1000 });
    await assertThrowsCode(bob.call(await alice.deploy(POLL), "vote", ["maybe"]), 1);

    const { url } = await node.listen({ wallet: true });
    const remote = await connect(url);
    await remote.accounts[0].transfer(bob, 5);
    assert.equal(await bob.balance(), 1_000_005);
    const query = JSON.stringify({ query: `{ balance(address: "${bob.address}") { uco } }` });
    const post = { method: "POST", headers: { "content-type": "application/json" }, body: query };
    assert.equal((await (await fetch(`${url}/api`, post)).json()).data.balance.uco, 1_000_005e8);
    const unknown = ["nowhere", "api/nowhere", "compiler/nowhere"].map((path) => fetch(`${url}/${path}`));
    assert.deepEqual((await Promise.all(unknown)).map(({ ok }) => ok).join(), "false,false,false");

    const { findings } = await fuzz({
      setUp: (fresh) => fresh.accounts[0].deploy(SOURCE, { uco: 100 }),
      invariants: { young: async (ticking) => ((await ticking.state()).ticks ?? 0) < 2 },
      seed: 1,
      runs: 2,
      saveIn: false,
    });
    assert.deepEqual(
      findings.map(({ kind, steps }) => [kind, steps.length]),
      [["invariant", 1]],
    );

    const file = join(folder, "chain.devnode");
    await node.dump(file);
    const copy = await createDevNode({ file });
    assert.equal(await copy.accounts[1].balance(), 1_000_005);
    await assert.rejects(createDevNode({ file }), { code: "workspace_in_use" });
    await copy.close();
    await assert.rejects(node.dump(join(file, "below")), { code: "storage_failure" });
    writeFileSync(file, "notes ".repeat(512));
    await assert.rejects(createDevNode({ file }), { code: "workspace_damaged" });
  } finally {
    await node.close();
    rmSync(folder, { recursive: true });
  }
};
