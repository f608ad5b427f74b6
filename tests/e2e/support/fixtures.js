import { readFile } from "node:fs/promises";
import { test as base, expect } from "@playwright/test";
import { DIST, serve } from "./server.js";

export { expect };

/**
 * Some parts are fetched in the background, and leaving the page cuts that short. A part that really cannot be had is
 * also reported by the browser itself, as a resource that failed to load.
 */
const CUT_SHORT = /^TypeError: (Failed to fetch\s+at fetchPart|WebAssembly compilation aborted)/;

/** Every test gets the built site under a sub-path, and fails on a console error or a request to another host. */
export const test = base.extend({
  site: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const site = await serve(DIST);
      await use(site.url);
      await site.close();
    },
    { scope: "worker" },
  ],
  troubles: [
    async ({ context }, use) => {
      const troubles = [];
      context.on("console", (message) => {
        if (message.type() === "error" && !CUT_SHORT.test(message.text())) troubles.push(message.text());
      });
      context.on("weberror", (error) => troubles.push(error.error().message));
      context.on(
        "request",
        (request) => /^https?:\/\/(?!127\.0\.0\.1[:/])/.test(request.url()) && troubles.push(request.url()),
      );
      await use(troubles);
      expect(troubles).toEqual([]);
      // This stands in for a message whose download the page did not ask for.
      for (const page of context.pages()) await expect(page.getByText("⟦?⟧")).toHaveCount(0);
    },
    { auto: true },
  ],
});

export const START = "wait 50ms\ncmd 0x30\nwait 5ms\ncmd 0x30\nwait 200us\ncmd 0x30 0x38 0x08 0x01 0x06 0x0C\n";

/** Options for an `expect` that may have to wait for the compiler to arrive. */
export const COMPILING = { timeout: 60_000 };

export const panel = (page) => page.locator(".module canvas");
export const button = (page, name) => page.getByRole("button", { name, exact: true });
/** A script's text area, or a program's CodeMirror. */
export const editor = (page) => page.locator(".editor :is(textarea, .cm-content)");
/** The whole text of either, of which CodeMirror draws only a part. */
export const written = (page) =>
  editor(page).evaluate((area) => area.value ?? globalThis["lcd-tutor-editor"].viewOf(area).state.doc.toString());
export const holds = (page, text) => expect.poll(() => written(page)).toBe(text);
export const lineNumber = (page, line) => page.locator(".cm-lineNumbers").getByText(String(line), { exact: true });
export const reads = (page, text) => expect(panel(page)).toHaveAttribute("aria-label", new RegExp(`[“«]${text}[”»]`));
export const kept = (page) => page.waitForFunction(() => navigator.serviceWorker.controller);

export async function flip(page, ...pins) {
  for (const name of pins) await page.getByRole("switch", { name, exact: true }).click();
}

export async function openBench(page, site, script) {
  await page.goto(`${site}#/bench`);
  await editor(page).fill(script);
}

export async function downloaded(page, trigger) {
  const [download] = await Promise.all([page.waitForEvent("download"), trigger.click()]);
  return readFile(await download.path());
}

/** The brightness, 0 to 255, at the middle of each dot of a cell, read from the canvas's own pixels. */
export function brightness(page, row, column) {
  return panel(page).evaluate(
    (canvas, [row, column]) => {
      const [left, top, across, down, cellWidth, cellHeight] = canvas.dataset.grid.split(" ").map(Number);
      const { data } = canvas
        .getContext("2d")
        .getImageData(left + column * cellWidth, top + row * cellHeight, 5 * across, 8 * down);
      const at = (x, y) => data[4 * ((y * down + (down >> 1)) * 5 * across + x * across + (across >> 1)) + 1];
      return Array.from({ length: 8 }, (_, y) => Array.from({ length: 5 }, (_, x) => at(x, y)));
    },
    [row, column],
  );
}

/** A cell of green glass as rows of `#` and `.`. */
export async function dots(page, row, column) {
  return (await brightness(page, row, column)).map((line) => line.map((level) => (level < 120 ? "#" : ".")).join(""));
}

/** Does `first-light` from its first step by real clicks, on a page or in a frame. */
export async function finishFirstLight(page) {
  const next = async () => {
    await expect(page.locator(".feedback .good")).toBeVisible();
    await page.locator(".guide-foot .next").click();
    await expect(page.locator(".feedback .good")).toHaveCount(0);
  };
  await page.locator(".power").click();
  await next();
  await page.locator(".knob input").fill("600");
  await next();
  await page.locator("[data-option=one-line]").click();
  await next();
  for (const pins of [[], ["DB3", "DB2", "DB1"], ["RS", "DB6", "DB3"]]) {
    await flip(page, ...pins, "E", "E");
    await next();
  }
  await expect(page.locator(".recap .good")).toBeVisible();
}
