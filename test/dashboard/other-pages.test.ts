import { once } from "node:events";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { expect, onTestFinished } from "vitest";
import { publish } from "../node-api/sites.js";
import {
  browserTest,
  button,
  eventually,
  field,
  link,
  openPage,
  panel,
  STARTER,
  startNode,
  textOf,
} from "./setting.js";

async function serveDapp() {
  const entryPoints = [fileURLToPath(new URL("dapp.js", import.meta.url))];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: "esm", write: false });
  const server = createServer(({ url }, response) => {
    const isScript = url === "/dapp.js";
    response.setHeader("content-type", `text/${isScript ? "javascript" : "html"}; charset=utf-8`);
    const html =
      '<p id="account"></p><button>Withdraw</button><p id="outcome"></p><script type="module" src="/dapp.js"></script>';
    response.end(isScript ? outputFiles[0].text : html);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

browserTest("a dApp on another port uses the SDK and the dev wallet, which the dashboard steers", async () => {
  const node = await startNode({}, { walletPort: { port: 0, required: true } });
  const contract = await node.deploy(STARTER, { file: "bank.exs" });
  await node.must("advance_time", { by: "3h" });
  const dashboard = await openPage(`${node.url}/ui/accounts`);
  const dapp = await openPage(`${await serveDapp()}/?${new URLSearchParams({ wallet: node.walletUrl, contract })}`);
  await textOf(dapp.locator("#account")).toBe("account0");
  await field(dashboard, "Current account").selectOption({ label: "account 2" });
  await textOf(dapp.locator("#account")).toBe("account2");
  await dashboard.getByRole("switch", { name: "Hold requests for approval" }).click();
  await textOf(panel(dashboard, "Dev wallet")).toContain("No request is waiting");

  const approvals = panel(dashboard, "Waiting for approval");
  await button(dapp, "Withdraw").click();
  await textOf(approvals).toMatch(/<b>Shop<\/b> asks for sendTransaction .*withdraw\(7\)/);
  await button(approvals, "Reject").click();
  await textOf(dapp.locator("#outcome")).toBe("Error 4001");
  await approvals.waitFor({ state: "detached" });

  await button(dapp, "Withdraw").click();
  await button(approvals, "Approve").click();
  await textOf(dapp.locator("#outcome")).toBe("Withdrew after 3 hours");
  await link(dashboard, "Activity").click();
  await textOf(panel(dashboard, "Feed")).toContain("bank.exs sends 7 UCO to account 2");
});

/** Every address in it is relative, so it can reach only the test's own node. */
const MEDDLING_SITE = `<body><p id="api"></p><p id="socket"></p>
<img src="/emit_kb?n=1"><script src="/emit_kb?n=2"></script><iframe src="/emit_kb?n=3"></iframe>
<a href="/emit_kb?n=4" target="_blank">link</a>
<form action="/emit_kb?n=5" method="post"><button>form</button></form>
<script>
  const show = (id, text) => { document.getElementById(id).textContent = text; };
  const socket = new WebSocket("ws://" + location.host + "/websocket");
  socket.onopen = () => show("socket", "open");
  socket.onerror = () => show("socket", "refused");
  Promise.allSettled([
    fetch("/emit_kb?n=6"),
    fetch("/emit_kb?n=7", { mode: "no-cors", referrerPolicy: "no-referrer" }),
    fetch("/emit_kb?n=8", { mode: "no-cors", method: "POST" }),
    fetch("/status").then((reply) => reply.text()).then((text) => text.includes("seed") && document.write("seeds")),
  ]).then(() => fetch("/up")).then((reply) => show("api", reply.status));
</script>`;

browserTest("a site hosted on the chain reaches the node API, and cannot drive the control API", async () => {
  const node = await startNode();
  const [alice, bob] = node.engine.accounts.map(({ address, seed }) => ({ address, seed: Buffer.from(seed, "hex") }));
  const url = await publish({ ...node, alice, bob }, { "index.html": MEDDLING_SITE });
  const height = () => node.engine.store.blocks.top().height;
  const before = height();
  const site = await openPage(url);
  await textOf(site.locator("#api")).toBe("200");
  await textOf(site.locator("#socket")).toBe("refused");
  const [popup] = await Promise.all([site.context().waitForEvent("page"), link(site, "link").click()]);
  await textOf(popup.locator("body")).toMatch(/cross_site_request|origin_not_allowed/);
  await button(site, "form").click();
  await textOf(site.locator("body")).toContain("origin_not_allowed");
  await node.must("settle");
  expect(height()).toBe(before);

  const dashboard = await openPage(node.url);
  await dashboard.evaluate(() => fetch("/emit_kb?n=6"));
  await eventually(height).toBe(before + 6);
});
