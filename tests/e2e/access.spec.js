import { createRequire } from "node:module";
import { START, editor, expect, panel, reads, test } from "./support/fixtures.js";
import { SCREENS } from "./support/screens.js";
import { wholePage } from "./support/sight.js";

const AXE = createRequire(import.meta.url).resolve("axe-core");
const RULES = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
// Every rule still runs on every element; axe is only spared from describing the thousands that pass.
const AXE_OPTIONS = { runOnly: RULES, iframes: false, resultTypes: ["violations"] };

for (const [route, prepare] of SCREENS) {
  test(`#/${route} meets WCAG 2.2 AA in both themes and at both widths`, async ({ page, site }) => {
    await page.goto(`${site}#/${route}`);
    await expect(page.locator("h1, canvas").first()).toBeAttached();
    await prepare?.(page);
    await page.addScriptTag({ path: AXE });
    for (const width of [1366, 375]) {
      for (const colorScheme of ["light", "dark"]) {
        await page.setViewportSize(wholePage(width));
        await page.emulateMedia({ colorScheme });
        const { violations } = await page.evaluate((options) => window.axe.run(options), AXE_OPTIONS);
        expect
          .soft(
            violations.map(({ id, nodes }) => `${id} (${nodes.length}): ${nodes[0].target} ${nodes[0].failureSummary}`),
            `${width} ${colorScheme}`,
          )
          .toEqual([]);
      }
      expect.soft(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
    }
  });
}

test("an idle page draws nothing, and with reduced motion not even the blink", async ({ page, site }) => {
  await page.addInitScript(() => {
    const { fillRect } = CanvasRenderingContext2D.prototype;
    window.drawn = 0;
    CanvasRenderingContext2D.prototype.fillRect = function (...parts) {
      window.drawn++;
      fillRect.apply(this, parts);
    };
  });
  await page.clock.install();
  const drawsWhileIdle = async (script) => {
    await editor(page).fill(`${START}${script}\nprint "${script.length}"`);
    await reads(page, String(script.length));
    await page.clock.runFor(4000);
    const before = await page.evaluate(() => window.drawn);
    await page.clock.runFor(5000);
    return (await page.evaluate(() => window.drawn)) > before;
  };
  await page.goto(`${site}#/bench`);
  await expect(panel(page)).toBeVisible();
  expect([await drawsWhileIdle(""), await drawsWhileIdle("cmd 0x0D")]).toEqual([false, true]);
  await page.emulateMedia({ reducedMotion: "reduce" });
  await page.reload();
  expect(await drawsWhileIdle("cmd 13")).toBe(false);
});
