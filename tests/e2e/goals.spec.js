import { readFileSync } from "node:fs";
import { join } from "node:path";
import { button, editor, expect, test, written } from "./support/fixtures.js";
import { platformPage } from "./support/platform.js";
import { DIST, ROOT, serve } from "./support/server.js";

const frozen = (name) => readFileSync(join(ROOT, "tests/frozen", name), "utf8");
const SHORT_CUTS = JSON.parse(frozen("short-cuts-1.json")).lessons;
const difference = (page) => page.locator(".feedback .difference");
const stored = (page, step) => page.evaluate((key) => JSON.parse(localStorage[key]).data, `lcd-tutor/step/${step}`);

test("a wrong answer that no mistake explains shows the cell that differs", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/text/decimal`);
  await expect(editor(page)).toBeVisible();
  await expect(difference(page)).toHaveCount(0);
  await editor(page).fill('print "N="\ndata 0x37 0x33');
  await expect(difference(page)).toContainText(/Row 1, column 4 shows “3”.*the goal has “2”/);
  await expect(difference(page).locator(".differs")).toHaveCount(2);
  await editor(page).fill('print "N="\ndata 0x30+7 0x30+2');
  await expect(page.locator(".feedback .good")).toBeVisible();
  await expect(difference(page)).toHaveCount(0);
  await expect.poll(async () => (await stored(page, "text/decimal")).revision).toBe(2);
});

test("a constant fails on another input, which the feedback names", async ({ page, site }) => {
  await page.goto(`${site}?lang=es#/lesson/hc11-terminal/key`);
  await editor(page).fill(SHORT_CUTS["hc11-terminal"].key.work.program);
  await expect(page.locator(".feedback .warning")).toBeVisible();
  await expect(difference(page)).toContainText(/Falla con .* en el teclado\. La fila 1, columna 1, muestra .K/);
  await expect(page.locator(".checklist li:not(.met)")).toContainText(["Se prueba otra vez"]);
});

test("a short cut from the first release stays a pass in the page", async ({ page, site }) => {
  await page.addInitScript((data) => {
    localStorage["lcd-tutor/step/text/decimal"] ??= JSON.stringify({ format: 1, data });
  }, SHORT_CUTS.text.decimal);
  await page.goto(`${site}#/lesson/text/decimal`);
  await expect(page.locator(".earlier-pass")).toContainText("that pass stands");
  await editor(page).fill((await written(page)) + "# more\n");
  await expect.poll(async () => (await stored(page, "text/decimal")).work.script).toContain("# more");
  await page.reload();
  await expect(page.locator(".steps .done")).toHaveCount(1);
  expect(await stored(page, "text/decimal")).not.toHaveProperty("revision");
});

test("a platform keeps passes of either revision", async ({ page }) => {
  const contents = JSON.stringify({ lang: "en", lessons: ["text"], own: [] });
  const index = readFileSync(join(DIST, "index.html"), "utf8").replace(
    "</title>",
    `</title><script type="application/json" id="lcd-tutor-package">${contents}</script>`,
  );
  const held = { "cmi.suspend_data": frozen("suspend-revisions-1.txt").trim(), "cmi.core.lesson_status": "incomplete" };
  const files = { "index.html": index, "platform.html": platformPage({ stored: held }) };
  const host = await serve(DIST, { files });
  try {
    await page.goto(`${host.url}platform.html`);
    const sco = page.frameLocator("iframe");
    await expect(sco.locator(".feedback .good")).toBeVisible();
    await sco.locator(".steps a").nth(3).click();
    await expect(sco.locator(".earlier-pass")).toBeVisible();
    await expect(sco.locator(".steps .done")).toHaveCount(2);
  } finally {
    await page.goto("about:blank");
    await host.close();
  }
});

test("the marks table lists the passes under earlier goals", async ({ page, site }) => {
  await page.goto(`${site}#/instructors`);
  await button(page, "Mark a class").click();
  await page.locator(".marks input[type=file]").setInputFiles(join(ROOT, "tests/frozen/short-cuts-1.json"));
  await expect(page.locator(".marks th").last()).toHaveText("Passed under earlier goals", { timeout: 30_000 });
  await expect(page.locator(".marks td").last()).toContainText("hc11-terminal/key");
  await expect(page.locator(".marks td").nth(3)).toHaveText("11");
});
