import { chromium } from "@playwright/test";
import { withMemoryCap } from "./support/browser.js";
import { START, editor, expect, openBench, reads, test } from "./support/fixtures.js";

/** Makes the WebAssembly stop in mid-drawing, as a panic would, whenever it paints with `poison` in the page's text. */
function poisonWith(poison) {
  const { fillRect } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.fillRect = function (...parts) {
    if (document.querySelector("canvas.panel")?.ariaLabel.includes(poison))
      throw new WebAssembly.RuntimeError("unreachable");
    fillRect.apply(this, parts);
  };
}

test("a page that stops says so, and gives the work back without running it again", async ({
  page,
  site,
  troubles,
}) => {
  await page.addInitScript(poisonWith, "boom");
  await openBench(page, site, `${START}print "fine"`);
  await reads(page, "fine");
  await editor(page).fill(`${START}print "boom"`);
  await expect(page.getByRole("alert")).toContainText("Your work is kept");
  for (let reloads = 0; reloads < 2; reloads++) {
    await page.reload();
    await expect(editor(page)).toHaveValue(/boom/);
    await expect(page.locator(".editor-foot")).toContainText("has not been run");
    await expect(page.getByRole("alert")).toHaveCount(0);
  }
  await editor(page).fill(`${START}print "calm"`);
  await page.reload();
  await reads(page, "calm");
  expect(troubles.splice(0)).toContain("unreachable");
});

test("a page that stops with no work of its own gives way to the course", async ({ page, site, troubles }) => {
  await page.addInitScript(poisonWith, "boom");
  await page.goto(`${site}?lang=es#/panel?script=print "boom"`);
  await expect(page.getByRole("alert")).toContainText("Recarga");
  await page.reload();
  await expect(page.locator(".home")).toBeVisible();
  expect(troubles.splice(0)).toContain("unreachable");
});

test("running out of memory is a real stop, and a reload brings the work back without running it", async ({ site }) => {
  const browser = await chromium.launch(withMemoryCap(20));
  const page = await browser.newPage({ locale: "en-GB" });
  const greedy = `${START}repeat 400000\ncmd 0x80\ndata 0x41\nend`;
  await page.goto(`${site}#/bench`);
  await editor(page).fill(greedy);
  await expect(page.locator("#stopped")).toBeVisible();
  await page.reload();
  await expect(editor(page)).toHaveValue(greedy);
  await expect(page.locator("#stopped")).toHaveCount(0);
  await editor(page).fill(`${START}print "Back"`);
  await reads(page, "Back");
  await browser.close();
});
