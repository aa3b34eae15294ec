import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { Agent, request } from "node:http";
import { createRequire } from "node:module";
import { type AddressInfo, createServer } from "node:net";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const START_TIMEOUT_MS = 30_000;

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** A node in a process of its own, with one kept-alive connection to it. */
export class Server {
  private readonly agent = new Agent({ keepAlive: true, maxSockets: 1 });
  /** From the spawn to the first answer, in milliseconds. */
  startTime = 0;

  private constructor(
    readonly child: ChildProcess,
    readonly port: number,
    private readonly rpcPath: string,
  ) {
    process.on("exit", this.kill);
  }

  private readonly kill = () => this.child.kill();

  static async start(
    command: (port: string) => string[],
    rpcPath: string,
    greet: (server: Server) => Promise<unknown>,
  ) {
    const port = await freePort();
    const [program = "", ...args] = command(String(port));
    const began = performance.now();
    const server = new Server(spawn(program, args, { stdio: ["ignore", "ignore", "inherit"] }), port, rpcPath);
    while ((await greet(server).catch(() => undefined)) === undefined) {
      if (performance.now() - began > START_TIMEOUT_MS) throw new Error(`${program} did not answer`);
      await sleep(1);
    }
    server.startTime = performance.now() - began;
    return server;
  }

  /** A GET, or a POST of JSON text. */
  request(path: string, body?: string): Promise<string> {
    const headers = body === undefined ? {} : { "content-type": "application/json" };
    const options = {
      host: "127.0.0.1",
      port: this.port,
      path,
      method: body ? "POST" : "GET",
      headers,
      agent: this.agent,
    };
    return new Promise((resolve, reject) => {
      const outgoing = request(options, (response) => {
        let text = "";
        response.setEncoding("utf8").on("data", (chunk) => {
          text += chunk;
        });
        response.on("end", () => (response.statusCode === 200 ? resolve(text) : reject(new Error(text))));
      });
      outgoing.on("error", reject).end(body);
    });
  }

  /** `params` is JSON text, so that writing it is not timed. */
  async rpc<T>(method: string, params: string): Promise<T> {
    const reply = JSON.parse(
      await this.request(this.rpcPath, `{"jsonrpc":"2.0","id":1,"method":"${method}","params":${params}}`),
    );
    if (reply.error) throw new Error(JSON.stringify(reply.error));
    return reply.result;
  }

  async stop(): Promise<void> {
    process.off("exit", this.kill);
    this.agent.destroy();
    this.kill();
    await once(this.child, "exit");
  }
}

export function startDevnode(...flags: string[]): Promise<Server> {
  const command = (port: string) => [
    process.execPath,
    "dist/cli/main.js",
    "start",
    "--port",
    port,
    "--node-port",
    "off",
    "--wallet-port",
    "off",
    ...flags,
  ];
  return Server.start(command, "/api/rpc", (server) => server.request("/up"));
}

export function startBareNode(): Promise<Server> {
  const script = (port: string) =>
    `require("node:http").createServer((_, reply) => reply.end()).listen(${port}, "127.0.0.1")`;
  return Server.start(
    (port) => [process.execPath, "--input-type=commonjs", "-e", script(port)],
    "/",
    (server) => server.request("/"),
  );
}

/** The native program, without the package's Node.js launcher. */
export function startAnvil(): Promise<Server> {
  const platform = `${process.platform}-${process.arch === "x64" ? "amd64" : process.arch}`;
  const manifest = createRequire(import.meta.url).resolve(`@foundry-rs/anvil-${platform}/package.json`);
  const program = join(dirname(manifest), "bin", process.platform === "win32" ? "anvil.exe" : "anvil");
  return Server.start(
    (port) => [program, "--port", port],
    "/",
    (server) => server.rpc("eth_chainId", "[]"),
  );
}
