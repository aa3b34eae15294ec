// What the node provides. Offsets point into a buffer that the node keeps, not into the module's memory.
declare module "archethic/env";

export declare function input_size(): u64;
export declare function alloc(size: u64): u64;
export declare function load_u8(offset: u64): u8;
export declare function store_u8(offset: u64, byte: u8): void;
export declare function set_output(offset: u64, length: u64): void;
export declare function set_error(offset: u64, length: u64): void;
export declare function log(offset: u64, length: u64): void;
