import { readFileSync } from "node:fs";
import { join } from "node:path";
import { button, editor, expect, openBench, panel, reads, test } from "./support/fixtures.js";
import { platformPage } from "./support/platform.js";
import { DIST, ROOT, serve } from "./support/server.js";

const frozen = (name) => readFileSync(join(ROOT, "tests/frozen", name), "utf8");
const PINS = ["VSS", "VDD", "VO", "RS", "RW", "E", "DB0", "DB1", "DB2", "DB3", "DB4", "DB5", "DB6", "DB7", "A", "K"];

const feedback = (page) => page.locator(".feedback");
const flagged = (page) => page.locator(".module .flagged");
const marked = (page) => page.locator(".task [aria-pressed=true]");

async function mark(page, pin, isMarked = true) {
  await page.locator(`.task [data-pin=${pin}]`).click();
  await expect(page.locator(`.task [data-pin=${pin}]`)).toHaveAttribute("aria-pressed", String(isMarked));
}

async function touch(page, pin, reading) {
  await page.locator(`.probe [data-pin=${pin}]`).click();
  await expect(page.locator(`.probe [data-pin=${pin}]`)).toHaveAttribute("aria-pressed", "true");
  await expect(page.locator(".probe .mini-screen")).toHaveText(reading);
}

test("marking each pin in turn passes nothing and wakes no doctor, and measuring does", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/fault-clinic/blank-glass`);
  for (const pin of PINS) {
    await mark(page, pin);
    await expect(feedback(page)).toContainText("You have not measured");
    await expect(page.locator(".finding, .line.error, .line.warning")).toHaveCount(0);
    await mark(page, pin, false);
  }
  await touch(page, "VDD", "5.0 V");
  await mark(page, "VDD");
  await expect(feedback(page)).toContainText(/A sound VDD reads a steady 5\.0\sV.*You measured 5\.0\sV/);
  await mark(page, "VDD", false);
  await touch(page, "VO", "5.0 V");
  await mark(page, "VO");
  await expect(page.locator(".feedback .good")).toBeVisible();
  await expect(page.locator(".finding")).toBeVisible();
});

test("a signal's wire is proved by continuity, and not by a running script", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/fault-clinic/only-blocks`);
  await touch(page, "E", "pulses of 5.0 V");
  await touch(page, "RW", "5.0 V");
  await mark(page, "RW");
  await expect(feedback(page)).toContainText("could be the script's doing");
  await expect(flagged(page)).toHaveCount(0);
  await button(page, "Continuity").click();
  await page.getByLabel("Other lead on").selectOption({ label: "the host's R/W" });
  await touch(page, "RW", "no beep");
  await expect(page.locator(".feedback .good")).toBeVisible();
  await expect(flagged(page)).toHaveText("Check R/W");
});

test("a crossed pair needs both pins, and the readings outlast a reload", async ({ page, site }) => {
  await page.setViewportSize({ width: 375, height: 768 });
  await page.goto(`${site}?lang=es#/lesson/fault-clinic/strange-digits`);
  await page.locator(".probe select").selectOption({ label: "deja solo DB4 a 1" });
  await touch(page, "DB4", "0,0 V");
  await mark(page, "DB4");
  await expect(feedback(page)).toContainText("hay otra patilla");
  await page.waitForFunction(() => localStorage["lcd-tutor/step/fault-clinic/strange-digits"]?.includes('"answer"'));
  await page.reload();
  await touch(page, "DB7", "5,0 V");
  await mark(page, "DB7");
  await expect(page.locator(".feedback .good")).toBeVisible();
});

test("a pass that was chosen among options is still a pass in the page", async ({ page, site }) => {
  const records = JSON.parse(frozen("clinic-options-1.json")).lessons["fault-clinic"];
  await page.addInitScript((records) => {
    for (const [step, data] of Object.entries(records))
      localStorage[`lcd-tutor/step/fault-clinic/${step}`] ??= JSON.stringify({ format: 1, data });
  }, records);
  for (const [step, pins] of [
    ["blank-glass", [/Vo/]],
    ["only-blocks", [/R\/W/]],
    ["strange-digits", [/DB4/, /DB7/]],
  ]) {
    await page.goto(`${site}#/lesson/fault-clinic/${step}`);
    await expect(marked(page)).toHaveText(pins);
    await expect(page.locator(".feedback .good")).toBeVisible();
    await expect(page.locator(".steps .done")).toHaveCount(3);
  }
});

test("a pass that was chosen among options is still a pass in a SCORM package", async ({ page }) => {
  const contents = JSON.stringify({ lang: "en", lessons: ["fault-clinic"], own: [] });
  const index = readFileSync(join(DIST, "index.html"), "utf8").replace(
    "</title>",
    `</title><script type="application/json" id="lcd-tutor-package">${contents}</script>`,
  );
  const stored = { "cmi.suspend_data": frozen("clinic-suspend-1.txt").trim(), "cmi.core.lesson_status": "incomplete" };
  const host = await serve(DIST, { files: { "index.html": index, "platform.html": platformPage({ stored }) } });
  try {
    await page.goto(`${host.url}platform.html`);
    const sco = page.frameLocator("iframe");
    await expect(marked(sco)).toHaveText([/DB4/, /DB7/]);
    await expect(sco.locator(".feedback .good")).toBeVisible();
    await expect(sco.locator(".steps .done")).toHaveCount(3);
  } finally {
    await page.goto("about:blank");
    await host.close();
  }
});

test("the instructors' page marks passes of both kinds", async ({ page, site }) => {
  await page.goto(`${site}#/instructors`);
  await button(page, "Mark a class").click();
  const files = ["clinic-options-1.json", "clinic-probe-1.json"].map((name) => join(ROOT, "tests/frozen", name));
  await page.locator(".marks input[type=file]").setInputFiles(files);
  await expect(page.locator(".marks tbody tr > :last-child")).toHaveText(["3", "3"]);
});

/** How many separate stretches of the flag's yellow lie along the top of the drawn header. */
const flagsDrawn = (page) =>
  panel(page).evaluate((canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, Math.round(3 * devicePixelRatio), canvas.width, 1);
    const isFlag = (x) => data.slice(4 * x, 4 * x + 3).join() === "255,216,77";
    return Array.from({ length: canvas.width - 1 }, (_, x) => !isFlag(x) && isFlag(x + 1)).filter(Boolean).length;
  });

test("on the bench, a wiring finding flags its pin on the module until the wire is mended", async ({ page, site }) => {
  const script = `bus 4\nwait 50ms\nnibble 3\nwait 5ms\nnibble 3\nwait 200us\nnibble 3\nnibble 2
cmd 0x28 0x08 0x01 0x06 0x0C\nprint "Hello 123"`;
  await openBench(page, site, `wire DB6 open\n${script}`);
  await expect(flagged(page)).toHaveText("Check DB6");
  await expect.poll(() => flagsDrawn(page)).toBe(1);
  await editor(page).fill(script);
  await reads(page, "Hello 123");
  await expect(flagged(page)).toHaveCount(0);
  await expect.poll(() => flagsDrawn(page)).toBe(0);
});
