import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { button, editor, expect, panel, test } from "./support/fixtures.js";
import { DIST, ROOT, serve } from "./support/server.js";
import { BUILDING, SKETCHES, fieldSketch, open, runs, showing, shows } from "./support/sketches.js";

test.use({ actionTimeout: 20_000 });
let folder;
test.beforeEach(() => (folder = mkdtempSync(join(tmpdir(), "lcd-tutor-"))));
test.afterEach(() => rmSync(folder, { recursive: true }));

const foot = (page) => page.locator(".editor-foot");
const run = (command, ...parts) => execFileSync(command, parts, { cwd: folder, stdio: "pipe" });

function write(files) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
}

/** Builds a sketch as the Arduino IDE does: with link-time optimisation, and the library in a folder of its own. */
function builtLikeTheIde(name) {
  const [platform, ours] = ["/usr/share/arduino/hardware/arduino/avr", join(ROOT, "src/mcu/avr/sketch/library")];
  const library = ["LiquidCrystal.h", "LiquidCrystal.cpp", "LcdCalls.h", "LcdCalls.cpp"];
  write(Object.fromEntries(library.map((file) => [`libraries/Lcd/${file}`, readFileSync(join(ours, file))])));
  write({ "a.ino.cpp": `#include <Arduino.h>\n#line 1 "/home/student/${name}/${name}.ino"\n${fieldSketch(name)}` });
  const core = ["main.cpp", "Print.cpp", "abi.cpp", "wiring.c", "wiring_digital.c", "hooks.c"];
  const options = "-mmcu=atmega328p -Os -g -gdwarf-2 -flto -w -std=gnu++11 -DF_CPU=16000000L -Wl,--gc-sections";
  run(
    "avr-gcc",
    ...options.split(" "),
    ...[`${platform}/cores/arduino`, `${platform}/variants/standard`, "libraries/Lcd"].map((path) => `-I${path}`),
    ...["a.ino.cpp", "libraries/Lcd/LiquidCrystal.cpp", "libraries/Lcd/LcdCalls.cpp"],
    ...core.map((file) => `${platform}/cores/arduino/${file}`),
    "-oa.elf",
  );
  run("avr-objcopy", "-Oihex", "a.elf", "a.hex");
  return ["a.elf", "a.hex"].map((file) => readFileSync(join(folder, file)));
}

test("an ELF and its sketch are dropped: the fault shows at its line, and a breakpoint there stops", async ({
  page,
  site,
}) => {
  const [elf, hex] = builtLikeTheIde("fault_println");
  const requested = [];
  page.on("request", (request) => requested.push(request.url()));
  await page.goto(`${site}#/boards`);
  await open(page, { "fault_println.ino.elf": elf, "fault_println.ino": fieldSketch("fault_println") });
  const finding = page.locator("[data-code=undefined-glyph]");
  await expect(finding).toContainText("use print, not println");
  await expect(finding).toContainText("Line 8");
  await editor(page).getByText("println").last().click();
  await page.keyboard.press("F9");
  await button(page, "Run").click();
  await expect(page.locator(".debugger .state")).toContainText("Stopped");
  await expect(page.locator(".line.next")).toContainText('lcd.println("First");');
  await expect(panel(page)).not.toHaveAttribute("aria-label", /First/);
  await button(page, "Step over").click();
  await expect(page.locator(".line.next")).toContainText('lcd.print("Second");');
  await expect(panel(page)).toHaveAttribute("aria-label", /First..”/);

  await page.reload();
  await expect(finding).toContainText("Line 8");
  await open(page, { "other.hex": hex });
  await expect(page.locator(".assumed")).toContainText(".elf of the same build");
  await expect(panel(page)).toHaveAttribute("aria-label", /First..Second/);
  await open(page, { "cut.elf": elf.subarray(0, 900) });
  await expect(page.locator("#app")).toContainText(/cut\.elf.*cut short/);
  await page.getByText("Where are my sketch's files?").click();
  await expect(page.locator(".where-files")).toContainText(".pio/build/uno");
  expect(requested.filter((address) => /compiler|gcc/.test(address))).toEqual([]);
});

test("a sketch is pasted, broken, mended and run, under the stated policy", async ({ page }) => {
  const [policy] = readFileSync(join(ROOT, "docs/hosting.md"), "utf8").match(/default-src.*/);
  const { files } = JSON.parse(readFileSync(join(DIST, "compiler.json"), "utf8"));
  let release;
  const held = new Promise((resolve) => (release = resolve)).then(() => readFileSync(join(DIST, files.ld.name)));
  const site = await serve(DIST, { headers: { "content-security-policy": policy }, files: { [files.ld.name]: held } });
  await page.goto(`${site.url}#/boards`);
  await editor(page).fill(showing('lcd.print("One");'));
  await expect.poll(() => page.locator("progress").getAttribute("value")).toMatch(/^9\d$/);
  release();
  await shows(page, "One");
  await editor(page).fill(showing('lcd.print("Two")'));
  await expect(foot(page)).toContainText(/line 6.*A ; is missing/, BUILDING);
  await editor(page).fill(showing("lcd.Print(2);"));
  await expect(foot(page)).toContainText(/line 6.*Did you mean print/, BUILDING);
  await page.getByLabel("Language").selectOption({ label: "Español" });
  await expect(foot(page)).toContainText("Las mayúsculas importan");
  await runs(page, "Two");
  await site.close();
});

test("every sample sketch gives its expected result in the page", async ({ page, site }) => {
  await page.goto(`${site}#/boards`);
  const all = JSON.parse(readFileSync(join(SKETCHES, "expected.json"), "utf8"));
  // The page's run lasts two seconds, by which time the countdown has gone on.
  const later = { "8 ticks": "8 ticks|7 ticks" };
  const pattern = (row) => later[row] ?? row.replace(/[^ -~]/g, ".").replaceAll(" ", ".");
  for (const [path, { cells, findings = [], line, quiet }] of Object.entries(all)) {
    await open(page, { [path.split("/")[1]]: readFileSync(join(SKETCHES, path)) });
    await expect(page.locator("main")).toContainText(`${path.split("/")[1]} is open`);
    if (cells.length === 4) {
      await button(page, "More settings").click();
      await page.getByLabel("Panel", { exact: true }).selectOption({ label: "20×4" });
    }
    for (const row of cells.map((row) => row?.trimEnd()).filter(Boolean))
      await expect(panel(page)).toHaveAttribute("aria-label", new RegExp(`“(${pattern(row)})`), BUILDING);
    await expect(page.locator(".compiling")).toHaveCount(0, BUILDING);
    if (quiet) await expect(page.locator(".finding.warning, .finding.error")).toHaveCount(0);
    for (const code of findings) await expect(page.locator(`[data-code=${code}]`)).toBeVisible();
    if (line) await expect(page.locator(`[data-code=${findings[0]}]`)).toContainText(`Line ${line}`);
    if (cells.length === 4) await page.getByLabel("Panel", { exact: true }).selectOption({ label: "16×2" });
  }
});

test("a sketch has tabs, plain C builds, and a library comes as a zip or as a folder", async ({ page, site }) => {
  await page.goto(`${site}#/boards`);
  await open(page, {
    "b.ino": "int twice(int n) { return 2 * n; }",
    "a.ino": showing("lcd.print(twice(answer()) + more());", "#include <Answer.h>\n#include <More.h>"),
  });
  await expect(foot(page)).toContainText(/line 2.*library with Answer\.h is missing/, BUILDING);
  write({
    "Answer-main/src/Answer.h": 'extern "C" int answer(void);',
    "Answer-main/src/answer.c": "int answer(void) { return 21; }",
    "Answer-main/examples/Demo/Demo.ino": "void setup() {}",
    "More/More.h": "inline long more() { return 100000L; }",
  });
  run("zip", "-r", "Answer.zip", "Answer-main");
  await open(page, { "Answer.zip": readFileSync(join(folder, "Answer.zip")) });
  await expect(foot(page)).toContainText("library with More.h is missing", BUILDING);
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [join(folder, "More")], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"])
    await session.send("Input.dispatchDragEvent", { type, x: 200, y: 200, data });
  await shows(page, "100042");

  const record = JSON.parse(readFileSync(join(ROOT, "tests/frozen/boards-firmware-1.json"), "utf8"));
  await open(page, { "main.c": record.data.program.replace(/__attribute__.*/, "") });
  await shows(page, "ABCDEF");
});

test("a build that runs away is stopped, and the work is kept", async ({ page, site }) => {
  await page.goto(`${site}#/boards`);
  await editor(page).fill(showing('asm(".pushsection .junk\\n.space 200000000, 1\\n.popsection");'));
  await expect(foot(page)).toContainText("wrote more than 8 MB", BUILDING);
  // Both messages begin alike, so the first has to be gone.
  await runs(page, "Between");
  await expect(foot(page)).not.toContainText("The build was stopped");
  const endless = '#if __INCLUDE_LEVEL__ < 60\n#include "b.h"\n#include "b.h"\n#endif';
  await open(page, { "a.ino": showing("", '#include "b.h"'), "b.h": endless });
  await expect(foot(page)).toContainText("The build was stopped", BUILDING);
  await expect(page.locator(".editor")).toContainText('#include "b.h"');
  await runs(page, "Again");
});

test("with no compiler the page says so, and runs the sketch once one arrives", async ({ page }) => {
  const site = await serve(DIST, { files: { "compiler.json": "<!doctype html>" } });
  await page.goto(`${site.url}#/boards`);
  await editor(page).fill(showing('lcd.print("Late");'));
  await expect(foot(page)).toContainText(/has no compiler.*\.hex/);
  site.files["compiler.json"] = '{"building":true}';
  await expect(foot(page)).toContainText("still being built", BUILDING);
  delete site.files["compiler.json"];
  await shows(page, "Late");
  await site.close();
});

test("a backpack is found, and one that is chosen stays", async ({ page, site }) => {
  await page.goto(`${site}#/boards`);
  await editor(page).fill(fieldSketch("i2c_27"));
  await shows(page, " Only two wires");
  await page.getByLabel("The module is").selectOption({ label: "on a backpack at 0x3F" });
  await expect(page.locator("[data-code=wrong-address]")).toContainText("the backpack is at 0x3F");
  await button(page, "Use those pins").click();
  await shows(page, " Only two wires");
});
