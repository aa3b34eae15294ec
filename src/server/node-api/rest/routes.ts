import { type Request, type Response, Router } from "express";
import { isAddress } from "../../../protocol/address.js";
import type { Transaction } from "../../../protocol/transaction/transaction.js";
import { textToBytes } from "../../../protocol/value/text.js";
import { isList, type Value, ValueMap } from "../../../protocol/value/value.js";
import { DevnodeError } from "../../../support/errors.js";
import { queryOf } from "../../http-io.js";
import { crashOn, warn } from "../../warn.js";
import { simulationReason } from "../../wire-errors.js";
import { type FormErrors, InvalidForm } from "../form.js";
import { sendUntrusted } from "../hosting/send-untrusted.js";
import type { NodeApi } from "../node-api.js";
import { readParameters } from "../parameters.js";
import { sendSorted, sendText } from "../respond.js";
import { addOriginKey, estimateFee, submitTransaction } from "../submit.js";
import { readRestTransaction } from "./transaction-form.js";

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+$/;

const MAP_HINT = "Use JSON-RPC at /api/rpc, as the SDK does.";
const MAP_CRASHES = crashOn("a map among a call's arguments in POST /api/transaction", MAP_HINT);
/** It turns the keys into Erlang atoms, and knows only those that its own code happens to hold. */
const MAP_MAY_CRASH = crashOn("most maps among a call's arguments in its REST routes", MAP_HINT);

const holdsKeys = (value: Value): boolean =>
  isList(value) ? value.some(holdsKeys) : value instanceof ValueMap && value.size > 0;
const hasMapArgument = ({ data }: Transaction) => data.recipients.some(({ args }) => holdsKeys(args));

async function fieldsOf(request: Request): Promise<ValueMap> {
  const fields = await readParameters(request);
  return fields instanceof ValueMap ? fields : ValueMap.EMPTY;
}

function sendInvalid(response: Response, errors: FormErrors): void {
  sendSorted(response, 400, { status: "invalid", errors });
}

/** The routes that came before JSON-RPC. */
export function restRoutes(api: NodeApi): Router {
  const { engine } = api;
  return Router()
    .post("/api/transaction", async (request, response) => {
      const { transaction, errors } = readRestTransaction(await fieldsOf(request));
      if (errors) return sendInvalid(response, errors);
      if (hasMapArgument(transaction)) {
        warn(engine, MAP_CRASHES);
        if (engine.options.strict) return sendSorted(response, 500, { error: "internal error" });
      }
      try {
        sendSorted(response, 201, await submitTransaction(api, transaction, response));
      } catch (error) {
        if (!(error instanceof DevnodeError) || error.code !== "transaction_exists") throw error;
        sendSorted(response, 422, { status: "error - transaction already exists!" });
      }
    })
    .post("/api/transaction_fee", async (request, response) => {
      const { transaction, errors } = readRestTransaction(await fieldsOf(request));
      if (errors) return sendInvalid(response, errors);
      if (hasMapArgument(transaction)) warn(engine, MAP_MAY_CRASH);
      sendSorted(response, 200, estimateFee(engine, transaction));
    })
    .post("/api/transaction/contract/simulator", async (request, response) => {
      const { transaction, errors } = readRestTransaction(await fieldsOf(request));
      // The spelling is the real node's.
      if (errors) return sendSorted(response, 200, [{ ...errors, valid: false, reason: "Query validation failled" }]);
      if (hasMapArgument(transaction)) warn(engine, MAP_MAY_CRASH);
      const verdicts = (await engine.simulate(transaction, { actionOnly: true })).map(({ recipient, failed }) => ({
        recipient_address: recipient,
        valid: !failed,
        reason: failed && simulationReason(failed),
      }));
      const none = [{ valid: false, reason: "There are no recipients in the transaction" }];
      sendSorted(response, 200, verdicts.length > 0 ? verdicts : none);
    })
    .post("/api/origin_key", async (request, response) => {
      try {
        sendSorted(response, 201, await addOriginKey(engine, await fieldsOf(request)));
      } catch (error) {
        if (!(error instanceof InvalidForm)) throw error;
        sendInvalid(response, error.errors);
      }
    })
    .get("/api/last_transaction/:address/content", async (request, response) => {
      const { address } = request.params;
      const last = isAddress(address) && (await engine.reading(() => engine.chains.last(address.toUpperCase())));
      if (!last) return sendText(response, 404, "Not Found");
      const type = queryOf(request).get("mime") ?? "text/plain";
      if (!MEDIA_TYPE.test(type)) return sendText(response, 400, "mime must be a media type such as text/html");
      const read = () => ({ bytes: textToBytes(last.data.content), gzipped: false });
      return sendUntrusted(request, response, { type, etag: last.address.toLowerCase(), read });
    });
}
