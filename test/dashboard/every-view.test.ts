import { expect } from "vitest";
import { browserTest, openPage, startNode, textOf, UCO } from "./setting.js";

const MARKUP = "<img src=x id=planted onerror=alert(1)>";
const HOSTILE = `${MARKUP}\u202e${"W".repeat(300)}`;

const SOURCE = `@version 1
# ${MARKUP}
condition triggered_by: transaction, on: say(text), as: []
actions triggered_by: transaction, on: say(text) do
  log(text)
  State.set(text, [text])
  State.set("__proto__", text)
  Contract.set_content(text)
end
condition triggered_by: transaction, on: refuse(text), as: []
actions triggered_by: transaction, on: refuse(text) do
  throw code: 1, message: "${MARKUP}", data: text
end
actions triggered_by: interval, at: "0 * * * *" do
  log("tick")
end
`;

browserTest(
  "every view loads from its URL at phone width, and hostile text stays text",
  async () => {
    const node = await startNode();
    const contract = await node.deploy(SOURCE, { file: MARKUP });
    const token = { supply: UCO, type: "fungible", name: MARKUP, symbol: "<i id=planted>" };
    await node.must("send", { from: 1, type: "token", content: token });
    const said = await node.must("send", { from: 0, contract, action: "say", args: [HOSTILE], content: HOSTILE });
    const { error } = await node.post("/send", { from: 2, contract, action: "refuse", args: [HOSTILE] });
    const { block } = await node.must("transaction", { address: said.address });
    const views = {
      "/": `log:5 ${MARKUP}\\u202e`,
      "/ui/accounts": "1 <i id=planted>",
      "/ui/contracts": MARKUP,
      [`/ui/contract/${contract}`]: `__proto__: "${MARKUP}\\u202e`,
      [`/explorer/transaction/${said.address}`]: `__proto__ unset "${MARKUP}`,
      [`/explorer/transaction/${error.address}`]: `data "${MARKUP}`,
      [`/ui/trace/${error.trace[0].id}`]: `message: "${MARKUP}"`,
      [`/explorer/chain?address=${contract}`]: `Chain of ${MARKUP}`,
      [`/ui/debug/${said.trace[1].id}?step=end`]: `__proto__ "${MARKUP}\\u202e`,
      [`/ui/debug/${error.trace[1].id}?step=end`]: `text "${MARKUP}\\u202e`,
      "/ui/schedule": MARKUP,
      "/ui/blocks": "2 transactions",
      [`/ui/block/${block.hash}`]: `calls say on ${MARKUP}`,
      [`/ui/editor?contract=${contract}`]: `# ${MARKUP}`,
      [`/explorer/chain?address=${encodeURIComponent(MARKUP)}`]: "Chain cannot be shown",
      [`/ui/contract/0000${"AB".repeat(32)}`]: "Contract not found",
      "/ui/nowhere": "There is no such view",
    };
    const page = await openPage(node.url, { viewport: { width: 360, height: 740 } });
    for (const [path, text] of Object.entries(views)) {
      await page.goto(node.url + path);
      await textOf(page.locator("main")).toContain(text);
      const seen = await page.evaluate(() => ({
        planted: document.querySelectorAll("#planted").length,
        reorders: document.body.textContent.includes("\u202e"),
        width: document.documentElement.scrollWidth,
      }));
      expect(seen, path).toEqual({ planted: 0, reorders: false, width: 360 });
    }
  },
  120_000,
);
