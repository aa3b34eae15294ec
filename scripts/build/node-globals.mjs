// Stands in for globals in the vendored copies, since a test's jsdom environment hides or replaces those of Node.js.
import { Buffer } from "node:buffer";

export { TextDecoder, TextEncoder } from "node:util";

const NodeUint8Array = Object.getPrototypeOf(Buffer.prototype).constructor;

export { NodeUint8Array as Uint8Array };
