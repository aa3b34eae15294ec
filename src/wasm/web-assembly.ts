// Node has the WebAssembly API, but TypeScript declares it only together with the DOM.

export type WasmModule = object;
export type WasmImports = Record<string, Record<string, (...args: never[]) => unknown>>;

interface WebAssemblyApi {
  Module: new (bytes: Uint8Array) => WasmModule;
  Instance: new (module: WasmModule, imports: WasmImports) => { readonly exports: Record<string, unknown> };
  CompileError: ErrorConstructor;
  RuntimeError: ErrorConstructor;
}

export const webAssembly = (globalThis as unknown as { WebAssembly: WebAssemblyApi }).WebAssembly;
