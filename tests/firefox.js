// A smoke test in Firefox ESR, which Playwright cannot drive: a page works the site in a frame, and reports back.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { DIST, serve } from "./e2e/support/server.js";

const PATIENCE_MS = 120_000;

async function smoke() {
  const { contentWindow: page } = document.querySelector("iframe");
  const find = async (selector) => {
    while (!page.document.querySelector(selector)) await new Promise((resolve) => setTimeout(resolve, 50));
    return page.document.querySelector(selector);
  };
  const type = async (text) => {
    const area = await find(".editor textarea");
    area.value = text;
    area.dispatchEvent(new page.InputEvent("input", { bubbles: true }));
  };
  const typeProgram = async (insert) => {
    const content = await find(".cm-content");
    const view = page["lcd-tutor-editor"].viewOf(content);
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } });
  };
  (await find(".power")).click();
  await find(".feedback .good");
  page.location.hash = "#/bench";
  await type('wait 50ms\ncmd 0x38 0x0C\npace manual\nprint "AB"');
  (await find("[data-code=write-while-busy] button")).click();
  await find("canvas.diagram");
  page.location.hash = "#/boards";
  const canvas = await find(".boards canvas[aria-label*=OK]");
  // The label comes before the canvas has been measured and painted.
  let dots = "";
  for (let tries = 0; tries < 200 && dots !== "#...#"; tries++) {
    await new Promise((resolve) => setTimeout(resolve, 100));
    const [left, top, across, down] = canvas.dataset.grid.split(" ").map(Number);
    const isDark = (x) =>
      canvas.getContext("2d").getImageData(left + x * across + 1, top + down + 1, 1, 1).data[1] < 120;
    dots = [0, 1, 2, 3, 4].map((x) => (isDark(x) ? "#" : ".")).join("");
  }
  await typeProgram(" JSR init_lcd\n LDAA #'Z'\n JSR dato_lcd\n BRA *\n INCLUDE LCD.INC");
  await find(".boards canvas[aria-label*='“Z”']");
  const start = "#include <LiquidCrystal.h>\nLiquidCrystal lcd(12, 11, 5, 4, 3, 2);\nvoid loop() {}\n";
  await typeProgram(`${start}void setup() { lcd.begin(16, 2); lcd.print(6 * 7); }`);
  await find(".boards canvas[aria-label*='“42”']");
  return dots;
}

const script = `(${smoke})().then((dots) => dump("smoke " + dots + "\\n"), (error) => dump("smoke " + error + "\\n"))`;
const files = {
  "smoke.html": `<!doctype html><meta charset="utf-8"><iframe src="./?lang=en#/lesson/first-light" width="1366" height="768"></iframe><script>${script}</script>`,
};
const [site, profile] = [await serve(DIST, { files }), mkdtempSync(join(tmpdir(), "lcd-tutor-"))];
// With no name resolved, the browser can reach nothing but the test's own server.
const preferences = { "browser.dom.window.dump.enabled": true, "network.dns.disabled": true, "network.proxy.type": 0 };
writeFileSync(
  join(profile, "user.js"),
  Object.entries(preferences)
    .map(([name, value]) => `user_pref("${name}", ${value});`)
    .join("\n"),
);
const firefox = spawn("firefox-esr", ["--headless", "--no-remote", "--profile", profile, `${site.url}smoke.html`], {
  stdio: ["ignore", "pipe", "ignore"],
  timeout: PATIENCE_MS,
});
const closed = new Promise((resolve) => firefox.on("exit", resolve));
let result = "no answer";
for await (const line of createInterface(firefox.stdout)) {
  if (!line.startsWith("smoke ")) continue;
  result = line.slice("smoke ".length);
  break;
}
firefox.kill();
await Promise.all([closed, site.close()]);
rmSync(profile, { recursive: true, maxRetries: 5 });
assert.equal(result, "#...#", "the second row of dots of the O of OK");
console.log("Firefox ran a lesson, the bench, two processors and a sketch");
