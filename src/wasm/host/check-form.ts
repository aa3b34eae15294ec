import type { Execution } from "../../protocol/contract/host.js";
import type { Value } from "../../protocol/value/value.js";
import { pathInCode, tryRead } from "../../support/fields/reading.js";
import type { Shape } from "../../support/fields/shape.js";
import { anything, integer, list, object } from "../../support/fields/shapes.js";
import { REAL_NODE, refuseOrWarn, unportable } from "../warn.js";

// The real node takes a request only as the SDK writes it: no field left out, and no shorter spelling.

const wrapped = object({ hex: anything });
const header = object({ key: anything, value: anything });
const httpRequest = object({ uri: anything, method: integer(0, 4), headers: list(header), body: anything });

const WRAPPED = { shape: wrapped, sample: '{"hex": "…"}' };
const HTTP_SAMPLE = '{"uri": "…", "method": 0, "headers": [], "body": ""}';

const FORMS: Readonly<Record<string, { shape: Shape<unknown>; sample: string }>> = {
  callFunction: {
    shape: object({ address: wrapped, functionName: anything, args: anything }),
    sample: '{"address": {"hex": "…"}, "functionName": "…", "args": []}',
  },
  hmacWithStorageNonce: {
    shape: object({ data: wrapped, hashFunction: anything }),
    sample: '{"data": {"hex": "…"}, "hashFunction": 0}',
  },
  request: { shape: httpRequest, sample: HTTP_SAMPLE },
  requestMany: { shape: list(httpRequest), sample: `[${HTTP_SAMPLE}]` },
};

/** Speaks up if the real node could not read a known method's parameters. */
export function checkForm(method: string, params: Value | undefined, execution: Execution): void {
  const { shape, sample } = FORMS[method] ?? WRAPPED;
  const [fault] = tryRead(shape, params, { unknownFields: "ignore" }).faults ?? [];
  if (!fault) return;
  const place = pathInCode(["params", ...fault.path]);
  const problem = fault.found === undefined ? "is missing" : `is not ${fault.expected}`;
  const message = `${REAL_NODE} ends the run at this ${method}, because ${place} ${problem}`;
  refuseOrWarn(execution, unportable("params", message, `Write the params in full: ${sample}.`), "execution_raise");
}
