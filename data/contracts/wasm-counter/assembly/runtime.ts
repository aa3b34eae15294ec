import * as env from "./env";
import { Json, quote } from "./json";

/** `{arguments, balance, contract, state, transaction}` */
export function input(): Json {
  const bytes = new Uint8Array(i32(env.input_size()));
  for (let position = 0; position < bytes.length; position++) bytes[position] = env.load_u8(position);
  return new Json(String.UTF8.decode(bytes.buffer));
}

export function output(json: string): void {
  env.set_output(share(json), String.UTF8.byteLength(json));
}

export function log(text: string): void {
  env.log(share(text), String.UTF8.byteLength(text));
}

/** `assert` and `throw` call this and then trap; asconfig.json says so. */
export function fail(message: string | null, file: string | null, line: u32, column: u32): void {
  const metadata = `{"fileName":${quote(file ? file : "")},"line":${line},"column":${column}}`;
  const error = `{"message":${quote(message ? message : "assertion failed")},"metadata":${metadata}}`;
  env.set_error(share(error), String.UTF8.byteLength(error));
}

function share(text: string): u64 {
  const bytes = Uint8Array.wrap(String.UTF8.encode(text));
  const offset = env.alloc(bytes.length);
  for (let position = 0; position < bytes.length; position++) env.store_u8(offset + position, bytes[position]);
  return offset;
}
