import { readFileSync } from "node:fs";
import { START, button, editor, expect, holds, reads, test } from "./support/fixtures.js";

const sample = (name) => readFileSync(new URL(`../field/files/${name}`, import.meta.url), "utf8");
const program = (letter) => sample("program.txt").replace("'K'", `'${letter}'`);

/** Drops files, given as names and texts, on the page. */
async function drop(page, files) {
  const dataTransfer = await page.evaluateHandle((files) => {
    const data = new DataTransfer();
    for (const [name, text] of Object.entries(files)) data.items.add(new File([text], name));
    return data;
  }, files);
  await page.locator(".shell main").dispatchEvent("drop", { dataTransfer });
}

test("a file that belongs on another page is offered to it, whatever its name", async ({ page, site }) => {
  await page.goto(site);
  await drop(page, { "notes.txt": program("K") });
  await button(page, "Open it on a board").click();
  await holds(page, program("K"));
  await drop(page, { "trace.asm": sample("capture.txt") });
  await expect(page.locator(".offer")).toContainText("trace.asm is a capture");
  await holds(page, program("K"));
  await button(page, "Open it on the bench").click();
  await reads(page, "Hello, world");
  await drop(page, { "go.hex": `${START}print "script"` });
  await reads(page, "script");
});

test("pasted text of another kind is offered to its page, or refused by name", async ({ page, site }) => {
  const sketch = "#include <LiquidCrystal.h>\nvoid setup() {}\nvoid loop() {}\n";
  await page.goto(`${site}#/bench`);
  await editor(page).fill(sketch);
  await expect(page.locator(".editor-foot")).toContainText("Open it on a board");
  await editor(page).fill(program("!"));
  await button(page, "Open it on a board").click();
  await reads(page, "O!");
  await editor(page).fill(sample("other-dialect.s"));
  await expect(page.locator(".editor-foot")).toContainText(/pic-as.*hex/);
  await editor(page).fill(`${START}print "back"`);
  await button(page, "Open it on the bench").click();
  await reads(page, "back");
});

test("what cannot be run is refused, each file by name, and the work stays", async ({ page, site }) => {
  await page.goto(`${site}#/boards`);
  await reads(page, "OK");
  await drop(page, {
    "a.hex": sample("pic18.hex"),
    "b.c": "#include <xc.h>\nvoid main(void) {}",
    "c.py": "from machine import Pin",
  });
  for (const reason of [/a.hex.*PIC18/, /b.c.*C for a PIC/, /c.py.*Python/])
    await expect(page.locator("#app")).toContainText(reason);
  await reads(page, "OK");
});

test("programs dropped one after another keep their names and their own files, and edits can be had back", async ({
  page,
  site,
}) => {
  const silentLibrary = "LCD_Inicializa return\nLCD_Caracter return\n";
  await page.goto(`${site}#/boards`);
  await editor(page).fill(program("1"));
  await drop(page, { "Two.asm": program("2"), "LCD_4BIT.INC": silentLibrary });
  await holds(page, program("2"));
  await drop(page, { "Three.asm": program("3") });
  await reads(page, "O3");
  await expect(button(page, "Three.asm")).toBeVisible();
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Download .hex").click()]);
  expect(download.suggestedFilename()).toBe("Three.hex");
  await button(page, "Use it here too").click();
  await expect(page.locator("[data-code=nothing-sent]")).toBeVisible();
  await page.reload();
  await button(page, "Undo").click();
  await holds(page, program("2"));
  await button(page, "Undo").click();
  await reads(page, "O1");
  await button(page, "Redo").click();
  await expect(button(page, "Two.asm")).toBeVisible();
});

test("a drop does not use up the only way back to an edit", async ({ page, site }) => {
  await page.goto(`${site}#/boards`);
  await editor(page).fill(program("1"));
  for (const letter of "23") {
    await drop(page, { [`${letter}.asm`]: program(letter) });
    await reads(page, `O${letter}`);
  }
  for (const letter of "21") {
    await button(page, "Undo").click({ timeout: 5_000 });
    await reads(page, `O${letter}`);
  }
});
