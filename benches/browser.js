// Measures the built site in Chromium. docs/performance.md explains each figure.
import { readFileSync, readdirSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { chromium } from "@playwright/test";
import { launchOptions } from "../tests/e2e/support/browser.js";
import { DIST, ROOT, serve } from "../tests/e2e/support/server.js";
import { session } from "../tests/e2e/support/session.js";

const START = "wait 50ms\ncmd 0x38 0x0C\n";
const FRAMES = 300;

const row = (name, value) => console.log(`${name.padEnd(62)}${value}`);
const percentile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)].toFixed(1);

/** Milliseconds from an edit until the page has run the script and updated itself. */
function edit(page, script) {
  return page.locator(".editor :is(textarea, .cm-content)").evaluate(async (area, script) => {
    const view = globalThis["lcd-tutor-editor"]?.viewOf(area);
    if (!view) area.value = script;
    const start = performance.now();
    if (view) view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: script } });
    else area.dispatchEvent(new InputEvent("input", { bubbles: true }));
    await new Promise((resolve) => setTimeout(resolve));
    return performance.now() - start;
  }, script);
}

/** Drags across the diagram at height `y`, one move in each animation frame. */
async function drag(page, name, y) {
  const canvas = page.locator("canvas.diagram");
  await canvas.scrollIntoViewIfNeeded();
  const box = await canvas.boundingBox();
  await page.mouse.move(box.x + box.width / 2, box.y + y);
  await page.mouse.down();
  const { work, elapsed, views } = await canvas.evaluate(
    async (canvas, [box, y, frames]) => {
      const [work, views, began] = [[], new Set(), await new Promise(requestAnimationFrame)];
      for (let frame = 0; frame < frames; frame++) {
        const [start, clientX] = [performance.now(), box.x + box.width * (0.5 + 0.35 * Math.sin(frame / 25))];
        canvas.dispatchEvent(
          new PointerEvent("pointermove", { bubbles: true, clientX, clientY: box.y + y, buttons: 1 }),
        );
        for (let turn = 0; turn < 5; turn++) await null;
        work.push(performance.now() - start);
        views.add(canvas.dataset.from + document.querySelector(".rewound")?.textContent);
        await new Promise(requestAnimationFrame);
      }
      return { work, elapsed: performance.now() - began, views: views.size };
    },
    [box, y, FRAMES],
  );
  await page.mouse.up();
  if (views < 10) throw new Error(`${name}: the drag moved nothing`);
  row(
    name,
    `${((1000 * FRAMES) / elapsed).toFixed(0)} frames/s; work ${percentile(work, 0.5)} ms median, ${percentile(work, 0.95)} ms 95th percentile`,
  );
}

const site = await serve(DIST);
const browser = await chromium.launch(launchOptions);
console.log(`${cpus().length} × ${cpus()[0].model}; Chromium ${browser.version()}, no GPU\n`);

async function bench(route = "bench") {
  const page = await browser.newPage({ viewport: { width: 1366, height: 900 }, serviceWorkers: "block" });
  await page.addInitScript(() => {
    for (const name of ["instantiate", "instantiateStreaming"]) {
      const original = WebAssembly[name];
      WebAssembly[name] = async (...parts) => {
        const result = await original(...parts);
        window.wasmMemory ??= (result.instance ?? result).exports.memory;
        return result;
      };
    }
  });
  await page.goto(`${site.url}#/${route}`);
  await page.getByRole("button", { name: "Timing", exact: true }).click();
  return page;
}
const memory = async (page) =>
  `${((await page.evaluate(() => window.wasmMemory.buffer.byteLength)) / 2 ** 20).toFixed(0)} MB`;
const transfers = (pairs) => `repeat ${pairs}\ncmd 0x80\ndata 0x41\nend`;

const gzipped = Object.fromEntries(readdirSync(DIST).map((name) => [name, gzipSync(readFileSync(join(DIST, name)))]));
const compressing = await serve(DIST, { files: gzipped, headers: { "content-encoding": "gzip" } });

/** Opens `route` with nothing cached, on a slow line and a slow processor, and counts what came until `ready` was drawn. */
async function firstVisit(name, route, ready) {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 }, serviceWorkers: "block" });
  const throttle = await page.context().newCDPSession(page);
  await throttle.send("Network.emulateNetworkConditions", {
    offline: false,
    latency: 40,
    downloadThroughput: 200_000,
    uploadThroughput: 200_000,
  });
  await throttle.send("Emulation.setCPUThrottlingRate", { rate: 4 });
  await page.addInitScript((ready) => {
    window.usable = new Promise((resolve) =>
      new MutationObserver((_, watch) => {
        if (!document.querySelector(ready)) return;
        watch.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
      }).observe(document, { childList: true, subtree: true }),
    );
  }, ready);
  await page.goto(compressing.url + route);
  const { shown, usable, sizes } = await page.evaluate(async () => ({
    usable: await window.usable,
    shown: performance.getEntriesByName("first-contentful-paint")[0].startTime,
    sizes: ["navigation", "resource"]
      .flatMap((kind) => performance.getEntriesByType(kind))
      .map((entry) => entry.encodedBodySize),
  }));
  const kilobytes = (sizes.reduce((sum, size) => sum + size) / 1000).toFixed(0);
  row(
    name,
    `${kilobytes} kB in ${sizes.length} files; something shown at ${(shown / 1000).toFixed(1)} s, usable at ${(usable / 1000).toFixed(1)} s`,
  );
  return page;
}

console.log("Gzipped, at 1.6 Mbit/s, slowed 4 times:");
for (const [name, route] of [
  ["Baseline: the one-file tutorial", "lcd-tutor.html#/lesson/first-light"],
  ["A lesson with a PIC", "#/lesson/pic-hola"],
]) {
  await (await firstVisit(name, route, ".module canvas")).close();
}

/** Does `act` to the element `target` 60 times, each until the next frame has been drawn. */
async function repaint(name, page, target, act) {
  const times = await target.evaluate(async (element, act) => {
    const times = [];
    while (times.length < 60) {
      const start = performance.now();
      if (act === "click") element.click();
      else
        Object.assign(element, { value: "abc"[times.length % 3] }).dispatchEvent(
          new InputEvent("input", { bubbles: true }),
        );
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      times.push(performance.now() - start);
    }
    return times;
  }, act);
  row(name, `${percentile(times, 0.5)} ms median, ${percentile(times, 0.95)} ms 95th percentile`);
  await page.close();
}

const lever = (page) => page.getByRole("switch", { name: "E", exact: true });
const first = await firstVisit("The first lesson", "#/lesson/first-light/4", ".module canvas");
await repaint("Switch to repainted panel, in it", first, lever(first), "click");
const typing = await firstVisit("A lesson with a keyboard", "#/lesson/cursor/two-cursors", ".module canvas");
await repaint("Key to repainted panel, in it", typing, typing.locator(".typing"), "type");
const free = await firstVisit("The bench", "#/bench", ".module canvas");
await repaint("Switch to repainted panel, in it", free, lever(free), "click");
await compressing.close();
console.log("\nAt full speed:");

const page = await bench();
await drag(page, "Baseline: rewind the opening script", 12);
const edits = [];
for (let turn = 0; turn < 40; turn++)
  edits.push(await edit(page, START + `cmd 0x80\nprint "line ${turn}"\n`.repeat(99)));
row("Edit a 200-line script", `${percentile(edits, 0.95)} ms 95th percentile`);
// The fault is at the top, and the traffic outlasts the stretch that the doctor replays.
const NARROW =
  "bus 4\nwait 50ms\nnibble 3\nwait 5ms\nnibble 3\nwait 200us\nnibble 3\nnibble 2\ncmd 0x28 0x0C 0x01 0x06\n";
for (const [name, fault, code] of [
  ["Baseline: edit a sound script of 20,000 edges", NARROW],
  ["The same with DB6 open", `wire DB6 open\n${NARROW}`, "line-stuck"],
  ["The same with RS and E crossed", `wire RS swap E\n${NARROW}`, "lines-crossed"],
  ["The same with a stray nibble and short waits", `${NARROW.replace("50ms", "2ms")}nibble 0\n`, "power-on-wait"],
]) {
  const times = [];
  for (let turn = 0; turn < 20; turn++)
    times.push(await edit(page, `${fault}repeat 240\ncmd 0x80\nprint "Good day, ${100 + turn}"\nend`));
  if (code) await page.locator(`[data-code=${code}]`).waitFor();
  row(name, `${percentile(times, 0.5)} ms median, ${percentile(times, 0.95)} ms 95th percentile`);
}
row(
  "Run a million edges",
  `${(await edit(page, START + transfers(166_667))).toFixed(0)} ms; wasm memory ${await memory(page)}`,
);
await drag(page, "Pan a million edges, all in view", 100);
await drag(page, "Rewind a million edges, all in view", 12);
for (const [steps, view] of [
  [8, "4,000"],
  [5, "120"],
]) {
  for (let step = 0; step < steps; step++) await page.getByRole("button", { name: "Zoom in" }).click();
  await drag(page, `Pan a million edges, about ${view} in view`, 100);
}

const largest = await bench();
row(
  "Run the largest script: a million 4-bit transfers",
  `${(await edit(largest, `${START}cmd 0x28\nbus 4\n${transfers(499_990)}`)).toFixed(0)} ms; wasm memory ${await memory(largest)}`,
);
row("Refuse a script that sends too much", `${(await edit(largest, START + transfers(4e9))).toFixed(0)} ms`);
row(
  "Refuse a script that polls too much",
  `${(await edit(largest, `${START}cmd 0x28\nbus 4\npace poll\nrepeat 9000\ncmd 1\nend`)).toFixed(0)} ms`,
);

/** Runs a program flat out for five seconds, and compares the stopwatch with the real clock. */
async function flatOut(name, source, cyclesPerSecond) {
  const boards = await bench("boards");
  await boards.getByRole("button", { name: "Module memory" }).click();
  await edit(boards, source);
  await boards.getByRole("button", { name: "Flat out" }).click();
  const speed = await boards.locator(".stopwatch").evaluate(async (watch) => {
    const [cycles, start] = [watch.dataset.cycles, performance.now()];
    await new Promise((resolve) => setTimeout(resolve, 5000));
    return (1000 * (watch.dataset.cycles - cycles)) / (performance.now() - start);
  });
  row(name, `${(speed / cyclesPerSecond).toFixed(0)} times real time`);
  await boards.close();
}

const program = (name) => readFileSync(join(ROOT, "tests/programs", name), "utf8");
await flatOut("Run a PIC flat out", program("scroll.asm"), 1e6);
await flatOut("The same, with no delay loop to skip", program("count.asm"), 1e6);
await flatOut("Run a 68HC11 flat out", program("scroll-hc11.asm"), 2e6);
const long = await bench("boards");
const lines = (turn) =>
  program("scroll.asm")
    .replace("16f84a", "16f876")
    .replace("p16f84a", "p16f876")
    .replace("0x0C", "0x20")
    .replace(
      "        end\n",
      `${Array.from({ length: 1978 }, (_, n) => (n % 2 ? `; note ${turn}\n` : `at${n} movlw .${n % 256}\n`)).join("")} end\n`,
    );
const programEdits = [];
for (let turn = 0; turn < 40; turn++) programEdits.push(await edit(long, lines(turn)));
if (await long.locator(".editor-foot .error").count()) throw new Error("the long program did not assemble");
row("Edit a 2,000-line program", `${percentile(programEdits, 0.95)} ms 95th percentile`);

/** What finding the board adds: the time to paste a program with no board chosen, less that with one. */
async function findingTheBoard(name, source, board) {
  const medians = [];
  for (const chosen of ["", board]) {
    const boards = await bench("boards");
    await boards.getByLabel("Board", { exact: true }).selectOption(chosen);
    const times = [];
    // The comment is too long to have been typed, so each edit counts as another program.
    for (let turn = 0; turn < 11; turn++) times.push(await edit(boards, `;${"-".repeat(200 * (turn % 2))}\n${source}`));
    medians.push(percentile(times, 0.5));
    await boards.close();
  }
  row(`Find the board: ${name}`, `${(medians[0] - medians[1]).toFixed(0)} ms more than ${medians[1]} ms`);
}

const busyPorts = ` list p=16f876
 bsf 3,5
 clrf 6
 clrf 7
 bcf 3,5
again incf 6,F
 movf 6,W
 addwf 7,F
 goto again
 end`;
await findingTheBoard("a program with a display", program("count.asm"), "pic16f84a");
await findingTheBoard("no display, and 16 pins that never rest", busyPorts, "pic16f876");
await findingTheBoard("no display, and no loop to skip", "again incf 0x20,F\n goto again\n end", "pic16f84a");

const reading = await bench();
const buffer = session(1e8);
const began = performance.now();
await reading
  .locator(".bench-bar input[type=file]")
  .setInputFiles({ name: "long.sr", mimeType: "application/zip", buffer });
await reading.locator(".capture").waitFor();
row(
  "Read a capture of 100 million samples",
  `${((performance.now() - began) / 1000).toFixed(1)} s; wasm memory ${await memory(reading)}`,
);

await browser.close();
await site.close();
