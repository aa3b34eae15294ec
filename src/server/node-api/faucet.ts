import { type Response, Router } from "express";
import type { Engine } from "../../engine/engine.js";
import { isAddress } from "../../protocol/address.js";
import { ValueMap } from "../../protocol/value.js";
import { DevnodeError } from "../../support/errors.js";
import { escapeHtml, page } from "./page.js";
import { readParameters } from "./parameters.js";

const MAX_FORM_BYTES = 16 * 1024;

const alert = (text: string) => `<p role="alert">${escapeHtml(text)}</p>`;

function sendForm(response: Response, address = "", notice = ""): void {
  // Scripts written for the real node look for the token. The origin guard does its work here.
  const form = `<form action="/faucet" method="post">
<input type="hidden" name="_csrf_token" value="unused">
<label for="address">Address to pay</label>
<input type="text" id="address" name="address" value="${escapeHtml(address)}" required spellcheck="false">
<button type="submit">Claim 100 UCO</button>
</form>`;
  response
    .set("cache-control", "no-cache, no-store, must-revalidate")
    .set("content-security-policy", "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'")
    .send(page("Faucet", `${form}\n${notice}`));
}

async function claim(engine: Engine, address: string): Promise<string> {
  try {
    const { address: payment, status, refusal } = await engine.faucet(address);
    if (refusal) throw refusal;
    const waits = status === "pending" ? " It waits in the pool for the next block." : "";
    return `<p role="status"><a href="/explorer/transaction/${payment}">Transaction submitted</a>.${waits}</p>`;
  } catch (error) {
    if (error instanceof DevnodeError) return alert(`Unable to send the transaction: ${error.message}`);
    throw error;
  }
}

export function faucetRoutes(engine: Engine): Router {
  return Router()
    .get("/faucet", (_request, response) => sendForm(response))
    .post("/faucet", async (request, response) => {
      const fields = await readParameters(request, MAX_FORM_BYTES);
      const given = fields instanceof ValueMap ? fields.get("address") : undefined;
      const address = typeof given === "string" ? given.trim() : "";
      if (isAddress(address)) sendForm(response, "", await claim(engine, address.toUpperCase()));
      else sendForm(response, address, alert("Malformed address: expected 68 hexadecimal digits, usually 0000 first."));
    });
}
