import { onTestFinished } from "vitest";
import { Engine } from "../../src/engine/engine.js";
import { serve } from "../../src/server/serve.js";

/** 2030-01-01T00:00:00Z */
export const START = 1_893_456_000;

/** A node in memory with a manual clock, on a free port. The caller closes it. */
export async function openServer(engineOptions = {}, serveOptions = {}) {
  const engine = new Engine({ time: START, clock: "manual", ...engineOptions });
  const served = await serve(engine, { port: 0, ...serveOptions }).catch(async (error) => {
    await engine.close();
    throw error;
  });
  const answer = async (response) => ({ httpStatus: response.status, ...(await response.json()) });
  return {
    ...served,
    engine,
    /** The JSON reply with its `httpStatus`. Big integers lose digits here: fetch the text to see them. */
    get: async (path) => answer(await fetch(served.url + path)),
    post: async (path, body) =>
      answer(
        await fetch(served.url + path, {
          method: "POST",
          headers: { "content-type": "application/json" },
          body: typeof body === "string" ? body : JSON.stringify(body),
        }),
      ),
    async close() {
      await served.close();
      await engine.close();
    },
  };
}

/** The same, closed when the present test ends. */
export async function startServer(engineOptions = {}, serveOptions = {}) {
  const server = await openServer(engineOptions, serveOptions);
  onTestFinished(server.close);
  return server;
}
