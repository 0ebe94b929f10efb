// The page's side of the worker. A page that is opened from a file has no shared memory, so work is
// stopped by ending the worker. The next one gets the module that is already compiled.
/* exported Engine */
"use strict";

/** A module never gives memory back, so a worker that holds more than this is replaced. */
const MOST_BYTES_HELD = 256 << 20;

class Engine {
  /** @type {Promise<WebAssembly.Module>} */
  #module;
  /** @type {string} */
  #script;
  /** @type {Worker | undefined} */
  #worker;
  /** @type {Job | undefined} */
  #job;

  /**
   * @param {string} packed The module, compressed by gzip and then written in base 64.
   * @param {string} script That of the worker.
   */
  constructor(packed, script) {
    this.#script = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    this.#module = Engine.#compile(packed);
  }

  /** @param {string} packed */
  static async #compile(packed) {
    const characters = atob(packed);
    const bytes = new Uint8Array(characters.length);
    for (let index = 0; index < bytes.length; index++) {
      bytes[index] = characters.charCodeAt(index);
    }
    // The module is compiled as it is unpacked.
    const stream = new Response(bytes).body?.pipeThrough(new DecompressionStream("gzip"));
    return WebAssembly.compileStreaming(new Response(stream, { headers: { "content-type": "application/wasm" } }));
  }

  /** The one that is running, if any is. */
  get job() {
    return this.#job;
  }

  /**
   * Starts a job in the place of any other. Unless it is stopped, `hear` gets a reply or a failure last.
   * @param {Job} job
   * @param {(message: FromWorker) => void} hear
   */
  async run(job, hear) {
    this.stop();
    this.#job = job;
    /** @param {FromWorker} message */
    const pass = (message) => {
      if (this.#job !== job) {
        return;
      }
      if (message.kind === "failure" || (message.kind === "reply" && message.bytesHeld > MOST_BYTES_HELD)) {
        this.stop();
      } else if (message.kind === "reply") {
        this.#job = undefined;
      }
      hear(message);
    };
    /** @param {unknown} reason */
    const fail = (reason) => {
      pass({ kind: "failure", message: `This browser cannot run the page (${reason}). Try a newer one.` });
    };
    try {
      const worker = (this.#worker ??= new Worker(this.#script));
      worker.onmessage = (event) => pass(event.data);
      worker.onerror = (event) => fail(event.message);
      const module = await this.#module;
      worker.postMessage({ ...job, module });
    } catch (reason) {
      fail(reason);
    }
  }

  stop() {
    if (this.#job) {
      this.#worker?.terminate();
      this.#worker = this.#job = undefined;
    }
  }
}
