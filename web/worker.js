// The worker: it runs the module, one job at a time. wasm-bindgen's script comes before this one.
/* global wasm_bindgen */
/* exported reportProgress, reportPanic */
"use strict";

/** @type {string | undefined} */
let panic;

/** @param {FromWorker} message */
function tell(message) {
  postMessage(message);
}

/**
 * @param {string} activity
 * @param {number | undefined} share
 */
function reportProgress(activity, share) {
  tell({ kind: "progress", activity, share });
}

/** @param {string} message */
function reportPanic(message) {
  panic = message;
}

/**
 * Rust stops in the same way after a panic and when it can get no more memory.
 * @param {unknown} error
 */
function explained(error) {
  if (panic === undefined && (error instanceof WebAssembly.RuntimeError || error instanceof RangeError)) {
    return "The browser ran out of memory. Ask for fewer triples, or smaller ones.";
  }
  return `That met a fault in plimpton, so there is no answer. Other questions still work. Please report this: ${panic ?? error}`;
}

/** @param {MessageEvent<Job & { module: WebAssembly.Module }>} event */
self.onmessage = ({ data: { module, route, query } }) => {
  try {
    // Only the first call makes an instance.
    const { memory } = wasm_bindgen.initSync({ module });
    if (route === "search") {
      tell({ kind: "form", html: wasm_bindgen.form(query) });
    }
    const answer = wasm_bindgen.answer(route, query);
    const { title, name, mediaType, notice } = answer;
    const bytes = answer.intoBytes();
    const reply =
      name === undefined
        ? { text: new TextDecoder().decode(bytes), title }
        : { text: "", file: new File([bytes], name, { type: mediaType }), notice };
    tell({ kind: "reply", reply, bytesHeld: memory.buffer.byteLength });
  } catch (error) {
    tell({ kind: "failure", message: explained(error) });
  }
};
