const MIB = 1024 * 1024;

/** What one execution may spend, at about one unit an instruction. The real node grants the same. */
export const MAX_FUEL = 100_000_000;
/** The rate at which fuel and the steps of script contracts draw on one budget. */
export const FUEL_PER_STEP = 10;

/** The real node's limit on the deflated bytecode, which must be smaller than this. */
export const MAX_PACKED_BYTES = 256 * 1024;
export const MAX_MODULE_BYTES = 4 * MIB;
/** Of the code, once it counts its own instructions. */
export const MAX_METERED_BYTES = 16 * MIB;

export const PAGE_BYTES = 64 * 1024;
export const MAX_MEMORY_PAGES = (256 * MIB) / PAGE_BYTES;
export const MAX_TABLES = 8;
export const MAX_TABLE_ENTRIES = 100_000;
/** The buffer through which a module and the node pass JSON. */
export const MAX_EXCHANGE_BYTES = 64 * MIB;
/** What the modules that wait for another module's function may hold together. */
export const MAX_WAITING_BYTES = MAX_MEMORY_PAGES * PAGE_BYTES + MAX_EXCHANGE_BYTES;

export function inMebibytes(bytes: number): string {
  return `${bytes / MIB} MiB`;
}
