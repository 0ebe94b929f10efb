// What wasm-bindgen makes of engine.rs.

declare const wasm_bindgen: {
  initSync(options: { module: WebAssembly.Module }): { memory: WebAssembly.Memory };
  form(query: string): string;
  answer(route: string, query: string): {
    title?: string;
    name?: string;
    mediaType?: string;
    notice?: string;
    intoBytes(): Uint8Array<ArrayBuffer>;
  };
};
