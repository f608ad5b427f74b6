// The page's side of the compiler: it starts the worker, gives it one job at a time, and stops one that runs away.
import { Unavailable, gather } from "./download.js";

/** @typedef {{ status: string, log?: string, output?: Uint8Array }} Reply */

/** @param {Worker} worker @param {unknown} message @param {number} seconds @returns {Promise<Reply>} */
function ask(worker, message, seconds) {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve({ status: "too-long" }), 1000 * seconds);
    /** @param {Reply} reply */
    const finish = (reply) => {
      clearTimeout(timer);
      resolve(reply);
    };
    worker.onmessage = (event) => finish(event.data);
    worker.onerror = () => finish({ status: "broken" });
    worker.postMessage(message);
  });
}

export class Client {
  /** @param {string} script The worker's address. */
  constructor(script) {
    this.script = script;
    /** @type {Worker | undefined} */
    this.worker = undefined;
    /** @type {import("./tools.js").Packed | undefined} */
    this.packed = undefined;
    /** @type {Promise<unknown>} */
    this.queue = Promise.resolve();
  }

  /** @param {(share: number) => void} onprogress @returns {Promise<Worker>} */
  async start(onprogress) {
    const LOADING_SECONDS = 120;
    const { packed, keep } = this.packed ? { packed: this.packed, keep: undefined } : await gather(onprogress);
    const worker = new Worker(this.script);
    if ((await ask(worker, { packed }, LOADING_SECONDS)).status !== "ready") {
      worker.terminate();
      throw new Unavailable("broken");
    }
    this.packed = packed;
    // A full cache only means that the next visit downloads it again.
    await keep?.().catch(() => {});
    return worker;
  }

  /**
   * @param {string} job As JSON.
   * @param {number} seconds How long it may take.
   * @param {(share: number) => void} onprogress How much of the compiler has been downloaded.
   * @returns {Promise<Reply>}
   */
  build(job, seconds, onprogress) {
    const turn = async () => {
      try {
        const reply = await ask((this.worker ??= await this.start(onprogress)), { job }, seconds);
        if (reply.status !== "built" && reply.status !== "failed") {
          this.worker.terminate();
          this.worker = undefined;
        }
        return reply;
      } catch (error) {
        return { status: error instanceof Unavailable ? error.message : "broken" };
      }
    };
    const reply = this.queue.then(turn);
    this.queue = reply;
    return reply;
  }
}
