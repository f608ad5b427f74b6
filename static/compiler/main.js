// One script is both the page's side of the compiler and its worker. src/ui/compiling.rs calls it.
import { Client } from "./client.js";
import { siteFiles } from "./download.js";
import { Tools } from "./tools.js";

function work() {
  /** @type {Tools} */
  let tools;
  /** @param {MessageEvent<{ packed?: import("./tools.js").Packed, job: string }>} event */
  self.onmessage = async ({ data: { packed, job } }) => {
    try {
      if (packed) tools = await Tools.load(packed);
      self.postMessage(packed ? { status: "ready" } : await tools.build(JSON.parse(job)));
    } catch {
      self.postMessage({ status: "broken" });
    }
  };
}

if (typeof document === "undefined") {
  work();
} else {
  const client = new Client(/** @type {HTMLScriptElement} */ (document.currentScript).src);
  Object.assign(globalThis, { "lcd-tutor-compiler": { build: client.build.bind(client), siteFiles } });
}
