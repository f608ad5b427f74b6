import { button, expect, test } from "./support/fixtures.js";
import { ENTER, answer, arrowTo, choose, press, tabTo } from "./support/keyboard.js";
import { stepsOf } from "./support/lessons.js";

const passed = (page) => expect(page.locator(".feedback .good")).toBeVisible();

test("the first lesson can be finished by keyboard alone", async ({ page, site }) => {
  const next = async () => {
    await passed(page);
    await press(page, page.locator(".guide-foot .next"), "Enter");
    await expect(page.locator(".feedback .good")).toHaveCount(0);
  };
  await page.goto(`${site}#/lesson/first-light`);
  await press(page, page.locator(".power"), "Space");
  await next();
  await tabTo(page, page.locator(".knob input"));
  for (let turns = 0; turns < 500 && !(await page.locator(".feedback .good").count()); turns++)
    await page.keyboard.press("ArrowLeft");
  await next();
  await press(page, page.locator("[data-option=one-line]"), "Enter");
  await next();
  for (const pins of [[], ["DB3", "DB2", "DB1"], ["RS", "DB6", "DB3"]]) {
    for (const name of [...pins, "E", "E"]) await press(page, page.getByRole("switch", { name, exact: true }), "Space");
    await next();
  }
  await expect(page.locator(".recap .good")).toBeVisible();
});

const control = (page, name, ...keys) =>
  press(page, page.locator(".control-pad").getByRole("button", { name }), ...keys);

async function build(page, instruction, bit) {
  await choose(page, page.locator(".builder select"), instruction);
  await press(page, button(page, bit), "Space");
  await press(page, page.locator(".builder .primary"), "Enter");
}

/** The steps that are done on an instrument's own keys and buttons. */
const BY_HAND = {
  "start-up/function-set": (page) => build(page, 5, "N"),
  "text/codes": async (page) => {
    await tabTo(page, page.locator(".rom-grid [tabindex='0']"));
    for (const letter of "Ok!") {
      await arrowTo(page, 16, letter.charCodeAt(0));
      await page.keyboard.press("Enter");
    }
  },
  "cursor/two-cursors": async (page) => {
    for (const name of [/^Blink/, /^Cursor turn/]) await control(page, name, "Space");
    await press(page, page.locator(".typing"), "7");
  },
  "cursor/in-the-dark": async (page) => {
    await press(page, page.locator(".typing"), ..."Ana");
    await build(page, 3, "D");
  },
  "cursor/typo": async (page) => {
    await control(page, /0x10/, "Enter", "Enter", "Enter");
    await press(page, page.locator(".typing"), ..."78");
  },
  "cursor/home-and-clear": async (page) => {
    for (const name of [/0x02/, /0x01/]) await control(page, name, "Enter");
  },
  "hc11-pc/console": (page) => press(page, page.locator(".console input"), ..."16Hola"),
  "hc11-pc/sprite": (page) => press(page, button(page, "Sprite"), "Enter"),
};

// Between them, these use every instrument that takes an answer.
for (const id of [
  "start-up",
  "text",
  "cursor",
  "timing",
  "glyphs",
  "fault-clinic",
  "pic-waiting",
  "hc11-terminal",
  "hc11-pc",
  "capture",
]) {
  test(`${id} can be finished by keyboard alone`, async ({ page, site }) => {
    test.slow();
    await page.goto(`${site}#/lesson/${id}`);
    for (const [index, step] of stepsOf(id).entries()) {
      await test.step(step.id, async () => {
        await expect(page.locator(".steps a").nth(index)).toHaveAttribute("aria-current", "step");
        await expect(page.locator(".feedback .good")).toHaveCount(0);
        if (step.question) await answer(page, step.question);
        for (const [part, value] of Object.entries(step.solution ?? {}))
          await (ENTER[part] ?? BY_HAND[`${id}/${step.id}`])(page, value);
        await passed(page);
        await press(page, page.locator(".guide-foot .next"), "Enter");
      });
    }
    await expect(page.locator(".recap .good")).toContainText("every step");
  });
}

test("a program is stepped by keyboard, and an answer leaves the stopwatch as it was", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/pic-waiting/stopwatch`);
  const cycles = () => page.locator(".stopwatch").getAttribute("data-cycles");
  for (let steps = 0; steps < 2; steps++) {
    const before = await cycles();
    await press(page, button(page, "Step"), "Enter");
    await expect.poll(cycles).not.toBe(before);
  }
  const stepped = await cycles();
  await press(page, page.locator("[data-option=thirty-five]"), "Enter");
  await passed(page);
  expect(await cycles()).toBe(stepped);
});
