import { readdirSync } from "node:fs";
import { join } from "node:path";
import { COMPILING, expect, test } from "./support/fixtures.js";
import { ROOT } from "./support/server.js";

/** A key that the catalogue lacks shows as ⟦?⟧, and an argument left unfilled keeps its braces. */
const UNTRANSLATED = /⟦|\{[a-z]+\}/;

for (const id of readdirSync(join(ROOT, "lessons"))) {
  for (const [lang, width] of [
    ["en", 1366],
    ["es", 375],
  ]) {
    test(`every step of ${id} can be gone through in ${lang}, ${width} px wide`, async ({ page, site }) => {
      const isCompiled = id.startsWith("arduino-");
      test.slow(isCompiled);
      await page.setViewportSize({ width, height: 768 });
      await page.goto(`${site}?lang=${lang}#/lesson/${id}`);
      await expect(page.locator(".steps a").first()).toBeVisible();
      const count = await page.locator(".steps a").count();
      for (let index = 0; index < count; index++) {
        await expect(page.locator(".steps a").nth(index)).toHaveAttribute("aria-current", "step");
        await expect(page.locator(".feedback .good")).toHaveCount(0);
        const help = page.locator(".guide-foot button").first();
        while (!(await page.locator(".solution").count())) await help.click();
        await expect(page.locator(".hint").first()).toBeVisible();
        expect(await page.locator("body").innerText()).not.toMatch(UNTRANSLATED);
        await page.locator(".solution button").click();
        await expect(page.locator(".feedback .good")).toBeVisible(isCompiled ? COMPILING : {});
        expect(await page.locator("body").innerText()).not.toMatch(UNTRANSLATED);
        expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
        await page.locator(".guide-foot .next").click();
      }
      await expect(page.locator(".recap .good")).toContainText(lang === "en" ? "every step" : "todos los pasos");
    });
  }
}

test("in the fault clinic the doctor is silent until the student has answered", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/fault-clinic/half-a-message`);
  await expect(page.locator(".option").first()).toBeVisible();
  await expect(page.locator(".finding")).toHaveCount(0);
  for (const option of await page.locator(".option").all()) {
    await option.click();
    await expect(option).toHaveAttribute("aria-pressed", "true");
  }
  await expect(page.locator(".finding")).toBeVisible();
});
