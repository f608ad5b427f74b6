import { readFileSync } from "node:fs";
import { join } from "node:path";
import { START, button, editor, expect, flip, openBench, test } from "./support/fixtures.js";
import { ROOT } from "./support/server.js";
import { PHONE, inSight } from "./support/sight.js";

const PANEL = ".module .panel";
const height = async (locator) => (await locator.boundingBox()).height;

test.describe("on a phone", () => {
  test.use({ viewport: PHONE });

  test("the bar says what is left, and then the verdict, which folds away", async ({ page, site }) => {
    await page.goto(`${site}#/lesson/first-light/5`);
    await expect(page.locator(".standing")).toHaveAttribute("data-goal", /display is on/);
    await inSight(page, [".standing"]);
    await flip(page, "DB3", "DB2", "DB1", "E", "E");
    await inSight(page, [PANEL, ".switch-group.control", ".feedback .good", ".guide-foot .next"]);
    await expect(page.locator(".standing")).toBeHidden();
    await button(page, "Show the whole message").click();
    await expect.poll(() => height(page.locator(".feedback"))).toBeLessThan(30);
    await page.locator(".feedback").click();
    await inSight(page, [".feedback .good"]);
  });

  test("a wrong option stays in view over the message that it brings", async ({ page, site }) => {
    await page.goto(`${site}?lang=es#/lesson/first-light/3`);
    const option = page.locator(".option:not([data-option=one-line])").last();
    await option.evaluate((element) => element.scrollIntoView({ block: "end" }));
    await option.click();
    await inSight(page, [PANEL, ".option.wrong", ".feedback .error"]);
  });

  test("a glyph's dots and the script that prints it share the screen", async ({ page, site }) => {
    await page.goto(`${site}#/lesson/glyphs/8`);
    await page.locator(".dot-grid").evaluate((grid) => grid.scrollIntoView());
    await inSight(page, [PANEL, ".dot-grid", ".editor", ".guide-foot"]);
  });

  for (const [what, viewport] of Object.entries({
    "with the keyboard open": { width: 390, height: 460 },
    "on its side": { width: 844, height: 390 },
  })) {
    test(`${what}, the glass, the editor and the verdict are in view`, async ({ page, site }) => {
      await page.goto(`${site}?lang=es#/lesson/start-up/first-script`);
      await page.setViewportSize(viewport);
      await editor(page).fill("not a statement");
      await inSight(page, [".editor", ".feedback", ".guide-foot .next"]);
      const { y, height } = await page.locator(PANEL).boundingBox();
      const PIN_STRIP = 46;
      expect([y + PIN_STRIP >= 0, y + height < viewport.height / 2]).toEqual([true, true]);
    });
  }

  test("the header is one row, with the sections in a menu", async ({ page, site }) => {
    await page.setViewportSize({ width: 375, height: 667 });
    await page.goto(`${site}?lang=es#/lesson/first-light/1`);
    await inSight(page, [".guide-foot .next"]);
    expect(await height(page.locator(".top"))).toBeLessThanOrEqual(48);
    await button(page, "Menú").click();
    await page.getByRole("link", { name: "Banco" }).click();
    await expect(page.locator(".bench")).toBeVisible();
    await expect(page.locator(".top nav")).toBeHidden();
  });

  test("every socket of the hookup is in view, and takes a wire", async ({ page, site }) => {
    await page.setViewportSize({ width: 375, height: 768 });
    await page.goto(`${site}#/lesson/arduino-wiring/read-write`);
    await page.locator(".hookup .narrow").evaluate((sheet) => sheet.scrollIntoView());
    await inSight(page, [".hookup .sheet"]);
    for (const name of ["RW", "GND"]) await page.locator(`[data-socket=${name}]`).click();
    await expect(page.locator("[data-socket=RW]")).toHaveAccessibleName(/goes to GND/);
  });
});

test("on a phone, the meter's reading comes into view when a pin is touched", async ({ page, site }) => {
  await page.setViewportSize(PHONE);
  await page.goto(`${site}?lang=es#/lesson/fault-clinic/blank-glass`);
  await page.locator(".probe [data-pin=VO]").click();
  await expect(page.locator(".probe .mini-screen")).toContainText("V");
  await inSight(page, [".probe .mini-screen"], "after the touch");
});

test("a hint that is asked for on a solved step is shown", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/first-light/1`);
  await page.locator(".power").click();
  await expect(page.locator(".feedback .good")).toBeVisible();
  await page.getByRole("button", { name: /^Hint 1/ }).click();
  await inSight(page, [".hint"]);
});

test("an editor opens at the place to type", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/final-project/deliver`);
  const hiddenBelow = (area) => area.scrollHeight - area.scrollTop - area.clientHeight;
  await expect.poll(() => page.locator(".editor").evaluate(hiddenBelow)).toBeLessThan(21);
  await page.goto(`${site}#/lesson/pic-driver/pulse`);
  await expect(page.locator(".cm-line", { hasText: "; ..." }).first()).toBeInViewport({ ratio: 0.5 });
});

test("the trials tell each cause once", async ({ page, site }) => {
  await openBench(page, site, `${START}pace manual\ncmd 1\nprint "a"`.replace("wait 50ms", "wait 12ms"));
  await button(page, "Every module").click();
  await page.locator(".margins .primary").click();
  await expect(page.locator(".trials th[scope=row]").first()).toContainText(" · ");
  const causes = await page.locator(".trials .cause").allInnerTexts();
  expect(causes).toEqual([...new Set(causes)]);
});

test("no variable's name is cut", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/pic-numbers/7`);
  await expect(page.locator("[data-name=LCD_CursorPosicion]")).toBeVisible();
  const isCut = (names) => names.some((name) => name.scrollWidth > name.clientWidth || name.clientHeight > 20);
  expect(await page.locator(".readings dt").evaluateAll(isCut)).toBe(false);
});

test("the doctor's card shows the whole of the screen that was meant", async ({ page, site }) => {
  await openBench(page, site, readFileSync(join(ROOT, "tests/field/faults/dry-joint.lcd"), "utf8"));
  await inSight(page, [".finding:first-child .mini-screen"]);
});

test("a 900 px embed has room for its Spanish buttons", async ({ page, site }) => {
  await page.setViewportSize({ width: 900, height: 900 });
  await page.goto(`${site}?embed=1&lang=es#/lesson/first-light/1`);
  await inSight(page, [".guide-foot > :is(.next, .again)"]);
  const [guide, next] = [await page.locator(".guide").boundingBox(), await page.locator(".next").boundingBox()];
  expect(next.x + next.width).toBeLessThanOrEqual(guide.x + guide.width);
});
