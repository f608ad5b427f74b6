// The wiring lesson, done on the drawn Uno by dragging and by keyboard.
import { createRequire } from "node:module";
import { COMPILING, button, editor, expect, reads, test } from "./support/fixtures.js";
import { ENTER, layWires, press, tabTo } from "./support/keyboard.js";
import { stepsOf } from "./support/lessons.js";
import { wholePage } from "./support/sight.js";

const AXE = createRequire(import.meta.url).resolve("axe-core");
const RULES = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];

/** The wires that each step asks for. */
const WIRES = {
  supply: "VSS=GND VDD=5V",
  backlight: "A=220R K=GND",
  contrast: "VO=POT",
  signals: "RS=12 E=11 DB4=5 DB5=4 DB6=3 DB7=2",
  "read-write": "RW=GND",
  crossed: "DB6=3 DB7=2",
  serial: "RS=8",
};

const socket = (page, name) => page.locator(`.hookup [data-socket="${name}"]`);
const passed = (page) => page.locator(".feedback .good");

async function drag(page, wires) {
  for (const [from, to] of wires.split(" ").map((wire) => wire.split("="))) {
    await socket(page, from).hover();
    await page.mouse.down();
    const { x, y, width, height } = await socket(page, to).boundingBox();
    await page.mouse.move(x + width / 2, y + height / 2, { steps: 4 });
    await expect(page.locator(".hookup .dragged")).toBeAttached();
    await page.mouse.up();
  }
}

const BY_MOUSE = {
  lay: drag,
  choose: (page, target) => target.click(),
  turnKnob: (page) => page.locator(".knob input").fill("600"),
  type: (page, text) => editor(page).fill(text),
};

const BY_KEYBOARD = {
  lay: layWires,
  choose: (page, target) => press(page, target, "Enter"),
  async turnKnob(page) {
    await tabTo(page, page.locator(".knob input"));
    while (Number(await page.locator(".knob input").inputValue()) > 600) await page.keyboard.press("ArrowLeft");
  },
  type: ENTER.program,
};

for (const [way, { lay, choose, turnKnob, type }] of Object.entries({ dragging: BY_MOUSE, keyboard: BY_KEYBOARD })) {
  test(`the wiring lesson can be finished by ${way}`, async ({ page, site }) => {
    test.slow();
    await page.goto(`${site}#/lesson/arduino-wiring`);
    for (const [index, { id, question, solution }] of stepsOf("arduino-wiring").entries()) {
      await expect(page.locator(".steps a").nth(index)).toHaveAttribute("aria-current", "step");
      await expect(passed(page)).toHaveCount(0);
      if (question) await choose(page, page.locator(`[data-option=${question.answer}]`));
      await lay(page, WIRES[id]);
      if (solution.vo) await turnKnob(page);
      if (solution.program) await type(page, solution.program);
      await expect(passed(page), id).toBeVisible(COMPILING);
      await choose(page, page.locator(".guide-foot .next"));
    }
    await expect(page.locator(".recap .good")).toContainText("every step");
  });
}

test("the module follows each wire as it is laid, moved and removed", async ({ page, site }) => {
  test.slow();
  await page.goto(`${site}#/lesson/arduino-wiring/read-write`);
  await drag(page, "GND=RW");
  await expect(page.locator(".module canvas")).toHaveAttribute("aria-label", /Hello, Uno!/, COMPILING);
  await socket(page, "VDD").click();
  await button(page, "Remove its wire").click();
  await expect(socket(page, "VDD")).toHaveAccessibleName("VDD goes to nothing");
  await expect(page.locator(".module canvas")).not.toHaveAttribute("aria-label", /Hello/);
  await drag(page, "VDD=5V E=12");
  await expect(socket(page, "RS")).toHaveAccessibleName("RS goes to nothing");
  await drag(page, "E=11 RS=12");
  await reads(page, "Hello, Uno!");
});

test("the drawn Uno meets WCAG 2.2 AA in both themes and at both widths", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/arduino-wiring/crossed`);
  await socket(page, "DB6").click();
  await page.addScriptTag({ path: AXE });
  for (const width of [1366, 375]) {
    for (const colorScheme of ["light", "dark"]) {
      await page.setViewportSize(wholePage(width));
      await page.emulateMedia({ colorScheme });
      const { violations } = await page.evaluate((runOnly) => window.axe.run({ runOnly }), RULES);
      expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].target} ${nodes[0].failureSummary}`)).toEqual([]);
    }
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
  }
});
