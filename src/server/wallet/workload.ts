import { DevnodeError } from "../../support/errors.js";

export const MAX_OPEN_REQUESTS = 1000;
export const MAX_OPEN_BYTES = 64 * 1024 * 1024;

/** About what each item or field of a message takes once it is parsed. */
const VALUE_BYTES = 100;
const [COMMA, BRACKET, BRACE] = Buffer.from(",[{");

function roomFor(message: Buffer): number {
  let values = 0;
  for (let at = 0; at < message.length; at++) {
    const byte = message[at];
    if (byte === COMMA || byte === BRACKET || byte === BRACE) values++;
  }
  return message.length + values * VALUE_BYTES;
}

type Admit = <T>(request: () => Promise<T>) => Promise<T>;

/** Bounds the requests that are not answered yet, over all connections. They wait for approval or for an emit. */
export class Workload {
  private requests = 0;
  private bytes = 0;

  /** Counts a message until it is answered. Each of its requests goes through `admit`. */
  async holding<T>(message: Buffer, answer: (admit: Admit) => Promise<T>): Promise<T> {
    const size = roomFor(message);
    this.bytes += size;
    try {
      return await answer((request) => this.admit(request, size));
    } finally {
      this.bytes -= size;
    }
  }

  private async admit<T>(request: () => Promise<T>, size: number): Promise<T> {
    const isAlone = this.bytes === size;
    if (this.requests >= MAX_OPEN_REQUESTS || (this.bytes > MAX_OPEN_BYTES && !isAlone)) {
      const limit = this.requests >= MAX_OPEN_REQUESTS ? `${MAX_OPEN_REQUESTS} requests` : `${MAX_OPEN_BYTES} bytes`;
      const message = `The wallet works on ${limit} at most. Wait for answers, approve what is held, or emit a block.`;
      throw new DevnodeError("too_many_requests", message);
    }
    this.requests++;
    try {
      return await request();
    } finally {
      this.requests--;
    }
  }
}
