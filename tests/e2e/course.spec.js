import { readdirSync } from "node:fs";
import { join } from "node:path";
import { COMPILING, expect, test } from "./support/fixtures.js";
import { ROOT } from "./support/server.js";
import { LAPTOP, PHONE, goToControl, inSight } from "./support/sight.js";

/** A key that the catalogue lacks shows as ⟦?⟧, and an argument left unfilled keeps its braces. */
const UNTRANSLATED = /⟦|\{[a-z]+\}/;

const PANEL = ".module .panel";
const INSTRUMENTS = ".workbench > .stack > *";

/** Spanish takes the more room, and it is on a laptop that everything has to fit. */
const WINDOWS = [
  { name: "laptop", viewport: LAPTOP, lang: "es", atFirst: [".task", INSTRUMENTS], atLast: [INSTRUMENTS] },
  { name: "phone", viewport: PHONE, lang: "en", atFirst: [".guide h1"], atLast: [] },
];

for (const id of readdirSync(join(ROOT, "lessons"))) {
  for (const { name, viewport, lang, atFirst, atLast } of WINDOWS) {
    test(`every step of ${id} can be gone through in ${lang}, in view on a ${name}`, async ({ page, site }) => {
      const isCompiled = id.startsWith("arduino-");
      test.slow(isCompiled);
      await page.setViewportSize(viewport);
      await page.goto(`${site}?lang=${lang}#/lesson/${id}`);
      await expect(page.locator(".steps a").first()).toBeVisible();
      const count = await page.locator(".steps a").count();
      for (let index = 0; index < count; index++) {
        const step = `step ${index + 1}`;
        await expect(page.locator(".steps a").nth(index)).toHaveAttribute("aria-current", "step");
        await expect(page.locator(".feedback .good, .editor[aria-busy]")).toHaveCount(0);
        await inSight(page, [PANEL, ".guide-foot", ...atFirst], `${step}, on arrival`);

        const help = page.locator(".guide-foot button").first();
        for (let hints = 1; (await help.getAttribute("aria-expanded")) === null; hints++) {
          await help.click();
          await expect(page.locator(".hint")).toHaveCount(hints);
        }
        await inSight(page, [".hint:last-child"], `${step}, with its hints`);
        await help.click();
        await inSight(page, [".solution > b"], `${step}, with its solution`);
        expect(await page.locator("body").innerText()).not.toMatch(UNTRANSLATED);

        // The answer is given from the control, so its button is pressed without scrolling to it.
        await page.evaluate(goToControl);
        await page.locator(".solution > button").dispatchEvent("click");
        await expect(page.locator(".feedback .good")).toBeVisible(isCompiled ? COMPILING : {});
        await inSight(page, ["[data-control]", PANEL, ".feedback", ".guide-foot", ...atLast], `${step}, answered`);
        expect(await page.locator("body").innerText()).not.toMatch(UNTRANSLATED);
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
