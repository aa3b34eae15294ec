import type { SourceCheck } from "../../../src/control/compiler/check-source.js";
import { isMap } from "../api/json.js";
import { post, unlessRefused } from "../api/request.js";

export type { SourceCheck };

/** Faulty code is an answer here, though the compiler sends it as a refusal. */
export async function checkCode(
  code: { code: string } | { bytecode: string; manifest: unknown },
): Promise<SourceCheck> {
  const reply = await post("/compiler/compile", code);
  return (isMap(reply) && reply.diagnostics ? reply : unlessRefused(reply)) as SourceCheck;
}
