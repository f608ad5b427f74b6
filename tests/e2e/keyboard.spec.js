// Nothing here uses the mouse, or gives anything the focus but by the Tab key.
import { button, editor, expect, test } from "./support/fixtures.js";

/** Presses Tab until `target` has the focus. */
async function tabTo(page, target) {
  await expect(target).toBeAttached();
  for (let stops = 0; !(await target.evaluate((element) => element === document.activeElement)); stops++) {
    expect(stops).toBeLessThan(150);
    await page.keyboard.press("Tab");
  }
}

async function press(page, target, ...keys) {
  await tabTo(page, target);
  for (const key of keys) await page.keyboard.press(key);
}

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
  for (let turns = 0; turns < 500 && !(await page.locator(".feedback .good").count()); turns++) await page.keyboard.press("ArrowLeft");
  await next();
  await press(page, page.locator("[data-option=one-line]"), "Enter");
  await next();
  for (const pins of [[], ["DB3", "DB2", "DB1"], ["RS", "DB6", "DB3"]]) {
    for (const name of [...pins, "E", "E"]) await press(page, page.getByRole("switch", { name, exact: true }), "Space");
    await next();
  }
  await expect(page.locator(".recap .good")).toBeVisible();
});

/** Moves the focus in a grid of `columns` to the cell `wanted`, by the arrow keys. */
async function arrowTo(page, columns, wanted) {
  for (let at; (at = Number(await page.locator(":focus").getAttribute("data-cell"))) !== wanted; ) {
    const rows = Math.floor(wanted / columns) - Math.floor(at / columns);
    await page.keyboard.press(rows ? (rows > 0 ? "ArrowDown" : "ArrowUp") : wanted > at ? "ArrowRight" : "ArrowLeft");
  }
}

const typed = (text) => async (page) => {
  await press(page, editor(page), "ControlOrMeta+a");
  await page.keyboard.insertText(text);
};
const answer = (page, id) => press(page, page.locator(`[data-option=${id}]`), "Enter");
const chooser = (page, name) => page.getByRole("combobox", { name, exact: true });

/** A step for each way of working that the course asks for. */
const STEPS = {
  "start-up/first-script": typed("cmd 0x0E\ndata 'L' 'C' 'D'"),
  "start-up/function-set": async (page) => {
    await press(page, page.locator(".builder select"), "ArrowDown", "ArrowDown");
    await press(page, button(page, "N"), "Space");
    await press(page, page.locator(".builder .primary"), "Enter");
  },
  "text/codes": async (page) => {
    await tabTo(page, page.locator(".rom-grid [tabindex='0']"));
    for (const letter of "Ok!") {
      await arrowTo(page, 16, letter.charCodeAt(0));
      await page.keyboard.press("Enter");
    }
  },
  "cursor/two-cursors": async (page) => {
    for (const name of [/^Blink/, /^Cursor 0x/]) await press(page, page.locator(".control-pad").getByRole("button", { name }), "Space");
    await press(page, page.locator(".typing"), "7");
  },
  "timing/pulse-width": (page) => press(page, page.getByRole("slider", { name: "E falls" }), "PageUp", "PageUp"),
  "glyphs/draw": async (page) => {
    await tabTo(page, page.locator(".dot-grid [tabindex='0']"));
    for (const dot of [1, 3, 7, 12, 17]) {
      await arrowTo(page, 5, dot);
      await page.keyboard.press("Space");
    }
  },
  "pic-waiting/stopwatch": async (page) => {
    const before = await page.locator(".stopwatch").getAttribute("data-cycles");
    await press(page, button(page, "Step"), "Enter", "Enter");
    await expect(page.locator(".stopwatch")).not.toHaveAttribute("data-cycles", before);
    const stepped = await page.locator(".stopwatch").getAttribute("data-cycles");
    await answer(page, "thirty-five");
    await expect(page.locator(".stopwatch")).toHaveAttribute("data-cycles", stepped);
  },
  "hc11-terminal/first": typed(` JSR init_lcd\n${Array.from("HC11", (letter) => ` LDAA #'${letter}'\n JSR dato_lcd\n`).join("")} BRA *\n INCLUDE LCD.INC`),
  "hc11-pc/console": async (page) => {
    await answer(page, "six");
    await press(page, page.locator(".console input"), ..."16Hola");
  },
  "capture/find-e": async (page) => {
    // Each choice trades channels with the pin that had it.
    await press(page, chooser(page, "E"), "ArrowDown", "ArrowDown");
    await press(page, chooser(page, "RS"), "ArrowUp");
  },
};

for (const [step, work] of Object.entries(STEPS)) {
  test(`${step} can be passed, and left again, by keyboard alone`, async ({ page, site }) => {
    await page.goto(`${site}#/lesson/${step}`);
    await expect(page.locator(".guide")).toBeVisible();
    await expect(page.locator(".feedback .good")).toHaveCount(0);
    await work(page);
    await passed(page);
    await press(page, page.locator(".guide-foot .next"), "Enter");
    await expect(page).not.toHaveURL(new RegExp(`${step}$`));
  });
}
