// Measures the compiler and the Uno in Chromium. docs/performance.md explains each figure.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "@playwright/test";
import { launchOptions } from "../tests/e2e/support/browser.js";
import { DIST, ROOT, serve } from "../tests/e2e/support/server.js";
import { row } from "./measure.js";

const EDITS = 15;
const program = (name) => readFileSync(join(ROOT, `tests/programs/uno-${name}.ino`), "utf8");
const [site, browser] = [await serve(DIST), await chromium.launch(launchOptions)];
const page = await browser.newPage({ viewport: { width: 1366, height: 900 }, serviceWorkers: "block" });
await page.goto(`${site.url}?lang=en#/boards`);
const text = page.locator(".editor").getByRole("textbox");

/** Milliseconds from the last key of an edit until the panel reads `shown`. */
async function timeKey(key, shown) {
  const changed = page.locator(".module canvas").evaluate(
    (canvas, shown) =>
      new Promise((resolve) => {
        let start;
        addEventListener("keydown", () => (start = performance.now()), { capture: true, once: true });
        const isShown = () => canvas.getAttribute("aria-label").includes(shown);
        new MutationObserver(() => isShown() && resolve(performance.now() - start)).observe(canvas, {
          attributes: true,
        });
      }),
    shown,
  );
  await page.waitForTimeout(1200);
  await page.keyboard.press(key);
  return changed;
}

/** The sketch with functions added to make 100 lines. Its last line defines the text that it shows. */
function hundredLines(name) {
  const sketch = program(name).replace(/lcd\.print\("\w+"\)/, "lcd.print(title() + f0(0))");
  const count = Math.floor((99 - sketch.split("\n").length) / 4);
  const body = (n) => (n + 1 < count ? `x > ${n} ? f${n + 1}(x * 3 + digitalRead(8)) : 0` : "x");
  const functions = Array.from({ length: count }, (_, n) => `int f${n}(int x) {\n  return ${body(n)};\n}\n\n`);
  return `${sketch}${functions.join("")}const char *title() { return "T"; }`;
}

const { files } = JSON.parse(readFileSync(join(DIST, "compiler.json"), "utf8"));
row(
  "The compiler's download",
  `${(Object.values(files).reduce((sum, { size }) => sum + size, 0) / 1e6).toFixed(2)} MB`,
);

for (const name of ["millis", "delay"]) {
  const start = performance.now();
  await text.fill(hundredLines(name));
  await page.locator(".compiling").waitFor();
  await page.locator(".compiling").waitFor({ state: "detached" });
  if (name === "millis") row("The first sketch, from loopback", `${((performance.now() - start) / 1000).toFixed(1)} s`);
  for (const key of ["End", ...Array(4).fill("ArrowLeft")]) await page.keyboard.press(key);
  const times = [];
  for (let edit = 1; edit <= EDITS; edit++) times.push(await timeKey("a", `T${"a".repeat(edit)}`));
  times.sort((a, b) => a - b);
  row(
    `Edit of uno-${name}.ino, at 100 lines, to its screen`,
    `${times[EDITS >> 1].toFixed(0)} ms median, ${times.at(-1).toFixed(0)} ms at most`,
  );
}

for (const name of ["delay", "millis", "busy"]) {
  await text.fill(program(name));
  await page.locator(".compiling").waitFor();
  await page.locator(".compiling").waitFor({ state: "detached" });
  await page.waitForTimeout(1500);
  await page.getByRole("button", { name: "Flat out" }).click();
  const speed = await page.locator(".stopwatch").evaluate(async (watch) => {
    const [cycles, start] = [watch.dataset.cycles, performance.now()];
    await new Promise((resolve) => setTimeout(resolve, 5000));
    return (watch.dataset.cycles - cycles) / 16e3 / (performance.now() - start);
  });
  row(`Run uno-${name}.ino flat out`, `${speed.toFixed(1)} times real time`);
}
await browser.close();
await site.close();
