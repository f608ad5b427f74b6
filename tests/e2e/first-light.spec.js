import { button, dots, expect, finishFirstLight, flip, reads, test } from "./support/fixtures.js";

const BLANK = Array(8).fill(".....");

test("a newcomer finishes first-light by clicking, with mistakes on the way", async ({ page, site }) => {
  const feedback = page.locator(".feedback");
  const next = () => page.getByRole("link", { name: "Next", exact: true }).click();
  await page.goto(site);
  await page.getByRole("link", { name: "Start the first lesson" }).click();
  await flip(page, "Power");
  await expect(feedback).toContainText("The backlight is on");
  await next();

  const knob = page.getByRole("slider", { name: "Contrast" });
  await knob.click({ position: { x: 1, y: 12 } });
  await expect(feedback).toContainText("That is too far");
  await knob.click({ position: { x: (await knob.boundingBox()).width * 0.15, y: 12 } });
  await expect(feedback).toContainText("Lower Vo is darker");
  expect([await dots(page, 0, 5), await dots(page, 1, 5)]).toEqual([Array(8).fill("#####"), BLANK]);
  await next();

  await button(page, "The second row is faulty.").click();
  await expect(feedback).toContainText("The second row is fine");
  await page.getByRole("button", { name: /has not been set up/ }).click();
  await next();

  await flip(page, "E");
  await expect(feedback).toContainText("the chip is waiting");
  await flip(page, "E");
  await expect.poll(() => dots(page, 0, 5)).toEqual(BLANK);
  await next();

  await flip(page, "DB3", "DB2", "DB1");
  await expect(page.locator(".decoded")).toContainText("Display on, cursor on, blink off");
  await flip(page, "E", "E");
  await expect(page.locator(".checklist .met")).toHaveCount(3);
  await next();

  await flip(page, "DB6", "DB3", "E", "E");
  await expect(feedback).toContainText("RS was 0");
  expect((await dots(page, 0, 0)).slice(0, 7)).toEqual(BLANK.slice(0, 7));
  await button(page, "Start over").click();
  await flip(page, "RS", "DB6", "DB3", "E", "E");
  await expect(feedback).toContainText("Your first letter");
  expect(await dots(page, 0, 0)).toEqual(["#...#", "#...#", "#...#", "#####", "#...#", "#...#", "#...#", "....."]);
  expect((await dots(page, 0, 1))[7]).toBe("#####");

  await page.reload();
  await reads(page, "H");
  await page.getByRole("link", { name: "Course" }).click();
  await expect(page.locator(".course .complete")).toContainText("6 of 6 steps");
  await expect(page.getByRole("link", { name: "Next lesson: The bus" })).toBeVisible();
});

test.describe("in a Spanish browser", () => {
  test.use({ locale: "es-MX" });

  test("the page follows the browser, the switch is remembered, and the address wins", async ({ page, site }) => {
    await page.goto(`${site}#/lesson/first-light/2`);
    await expect(page.getByRole("heading", { level: 1 })).toHaveText("Busca el contraste");
    await page.getByLabel("Idioma").selectOption("English");
    await page.reload();
    await expect(page.getByRole("heading", { level: 1 })).toHaveText("Find the contrast");
    await page.goto(`${site}?lang=es#/bench`);
    await expect(page.locator("html")).toHaveAttribute("lang", "es");
  });
});

test("with storage blocked the lesson still works, and the page says so", async ({ page, site }) => {
  await page.addInitScript(() =>
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("denied", "SecurityError");
      },
    }),
  );
  await page.goto(`${site}#/lesson/first-light`);
  await expect(page.locator(".notice")).toContainText("storage is blocked");
  await finishFirstLight(page);
});

test("corrupt storage is reported and never overwritten", async ({ page, site }) => {
  const keys = ["step/first-light/power", "bookmark", "language"].map((name) => `lcd-tutor/${name}`);
  await page.goto(site);
  await page.evaluate((keys) => keys.forEach((key) => localStorage.setItem(key, "{broken")), keys);
  await page.goto(`${site}?again#/lesson/first-light/power`);
  await expect(page.locator(".notice")).toContainText("could not be read");
  await flip(page, "Power");
  await page.reload();
  await expect(page.locator(".feedback .good")).toBeVisible();
  expect(await page.evaluate((keys) => keys.map((key) => localStorage.getItem(key)), keys)).toEqual(
    keys.map(() => "{broken"),
  );
});
