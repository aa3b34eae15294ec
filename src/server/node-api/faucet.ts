import { type Response, Router } from "express";
import { LRUCache } from "lru-cache";
import type { Engine } from "../../engine/engine.js";
import { isAddress } from "../../protocol/address.js";
import { ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { warn } from "../warn.js";
import { escapeHtml, page } from "./page.js";
import { readParameters } from "./parameters.js";

const MAX_FORM_BYTES = 16 * 1024;

const CLAIMS_PER_HOUR = 3;

const NO_TOKEN = {
  code: "faucet-without-token",
  message: "The real faucet refuses a POST that has no _csrf_token",
  hint: "Get the form first, and send back its token and its cookie.",
};
const TOO_MANY_CLAIMS = {
  code: "faucet-limit",
  message: `The real faucet pays an address ${CLAIMS_PER_HOUR} times in an hour, and then refuses it`,
  hint: "Claim for other addresses, and transfer from them.",
};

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
  const claimTimes = new LRUCache<string, number[]>({ max: 10_000 });
  function countClaim(address: string): void {
    const now = engine.now();
    const recent = claimTimes.get(address)?.filter((time) => time > now - 3600 && time <= now) ?? [];
    if (recent.length >= CLAIMS_PER_HOUR) warn(engine, TOO_MANY_CLAIMS, address);
    else claimTimes.set(address, [...recent, now]);
  }

  return Router()
    .get("/faucet", (_request, response) => sendForm(response))
    .post("/faucet", async (request, response) => {
      const fields = await readParameters(request, MAX_FORM_BYTES);
      const given = fields instanceof ValueMap ? fields.get("address") : undefined;
      const address = typeof given === "string" ? given.trim() : "";
      if (!isAddress(address))
        return sendForm(
          response,
          address,
          alert("Malformed address: expected 68 hexadecimal digits, usually 0000 first."),
        );
      if (!(fields as ValueMap).has("_csrf_token")) warn(engine, NO_TOKEN);
      countClaim(address.toUpperCase());
      sendForm(response, "", await claim(engine, address.toUpperCase()));
    });
}
