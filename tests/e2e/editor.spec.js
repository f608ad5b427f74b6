import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { button, editor, expect, holds, lineNumber, panel, test, written } from "./support/fixtures.js";
import { DIST, ROOT, serve } from "./support/server.js";

test.use({ serviceWorkers: "block" });

const AXE = createRequire(import.meta.url).resolve("axe-core");
const SKETCH = `#include <LiquidCrystal.h>
LiquidCrystal lcd(12, 11, 5, 4, 3, 2);
volatile int count, other;
void show() {
  count++;
  lcd.print("Hi"); // greets
}
void setup() {
  lcd.begin(16, 2);
  show();
  lcd.print(other);
}
void loop() {
  delay(5);
}`;
const CALLS =
  " cblock 0x0C\n n\n endc\n clrf n\n call outer\n goto $\nouter call inner\n return\ninner incf n,F\n return\n end";

const next = (page) => page.locator(".line.next");
const frames = (page) => page.locator(".call-stack li");
const changed = (page, name) => page.locator(`.readings [data-name="${name}"] .changed`);
/** The compiler has to be downloaded and started first. */
const shows = (page, text) => expect(panel(page)).toHaveAttribute("aria-label", new RegExp(text), { timeout: 60_000 });

async function open(page, site, source, query = "") {
  await page.goto(`${site}${query}#/boards`);
  await editor(page).fill(source);
  await holds(page, source);
}

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

async function addFile(page, name) {
  await button(page, "New file").click();
  await page.getByLabel("Name", { exact: true }).fill(name);
  await press(page, "Enter");
}

test("Tab indents, and leaves after Escape or from a listing", async ({ page, site }) => {
  await open(page, site, "");
  await expect(editor(page)).toHaveAccessibleDescription(/Esc, then Tab/);
  await page.keyboard.type("go");
  await press(page, "Tab");
  await page.keyboard.type("clrw\ngoto go");
  await holds(page, "go      clrw\n        goto go");
  await press(page, "Shift+Tab", "ControlOrMeta+/");
  await holds(page, "go      clrw\n; goto go");
  await press(page, "ControlOrMeta+a", "Escape", "Tab");
  await expect(button(page, "Find")).toBeFocused();
  await holds(page, "go      clrw\n; goto go");

  await editor(page).fill(" cblock 0x0C\n endc\n goto $\n include <RETARDOS.INC>\n end");
  await button(page, "RETARDOS.INC").click();
  await expect(editor(page)).toHaveAttribute("aria-readonly", "true");
  const library = await written(page);
  await editor(page).focus();
  await press(page, "x", "Tab");
  await expect(button(page, "Find")).toBeFocused();
  await holds(page, library);
});

test("a sketch typed key by key is indented, and stays one file when its name changes", async ({ page, site }) => {
  await open(page, site, "");
  // With time racing, Yew hands back to the browser after every piece of its work, and so renders late.
  await page.evaluate(() => {
    let now = Date.now();
    Date.now = () => (now += 20);
  });
  await page.keyboard.type("void setup() {\nif (1) {\ndelay(1);\n}\n}\nvoid loop() {}");
  await button(page, "Comment").click();
  const text = "void setup() {\n  if (1) {\n    delay(1);\n  }\n}\n// void loop() {}";
  await holds(page, text);
  await expect(page.locator(".program .tabs [aria-pressed]")).toHaveText(["sketch.ino"]);
  await page.waitForFunction(() => JSON.stringify({ ...localStorage }).includes("// void loop"));
  await page.reload();
  await holds(page, text);
});

test("C is indented as C even before the page has seen that it is C", async ({ page, site }) => {
  await open(page, site, "");
  const text = await editor(page).evaluate((area) => {
    const view = globalThis["lcd-tutor-editor"].viewOf(area);
    view.dispatch(view.state.replaceSelection("void setup() {"));
    area.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
    return view.state.doc.toString();
  });
  expect(text).toBe("void setup() {\n  ");
});

test("a sketch put in place of assembly in one edit is run", async ({ page, site }) => {
  await open(page, site, CALLS);
  await lineNumber(page, 5).click();
  await editor(page).evaluate((area, insert) => {
    const view = globalThis["lcd-tutor-editor"].viewOf(area);
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } });
  }, SKETCH);
  await shows(page, "Hi0");
});

test("find and replace speaks Spanish, and its result runs", async ({ page, site }) => {
  await open(page, site, SKETCH, "?lang=es");
  await press(page, "ControlOrMeta+f");
  await page.keyboard.type('"Hi"');
  await page.getByLabel("Reemplazar por").pressSequentially('"Hola"');
  await button(page, "Reemplazar todo").click();
  await shows(page, "Hola0");
});

test("each file keeps its own undo, and a new tab's name is checked", async ({ page, site }) => {
  await open(page, site, SKETCH);
  await shows(page, "Hi0");
  await expect(page.locator(".program .tabs [aria-pressed]")).toHaveText(["sketch.ino"]);
  await press(page, "ControlOrMeta+Home");
  await page.keyboard.insertText("// one\n");
  await addFile(page, "more");
  await expect(editor(page)).toHaveAccessibleName("more.ino");
  await expect(editor(page)).toBeFocused();
  await page.keyboard.insertText("// two");
  await page.getByLabel("Library files").selectOption("LiquidCrystal/LiquidCrystal.h");
  await expect(editor(page)).toHaveAttribute("aria-readonly", "true");
  for (const [name, before] of [
    ["sketch.ino", SKETCH],
    ["more.ino", ""],
  ]) {
    await button(page, name).click();
    await expect(editor(page)).toHaveAccessibleName(name);
    await editor(page).press("ControlOrMeta+z");
    await holds(page, before);
  }
  for (const [name, refusal] of [
    ["MORE.ino", "already a file"],
    ["notes.txt", "End the name in"],
    ["../a.h", "A name has"],
  ]) {
    await addFile(page, name);
    await expect(page.locator(".program [role=alert]")).toContainText(refusal);
    await press(page, "Escape");
    await expect(button(page, "New file")).toBeFocused();
  }
});

test("a file dropped on the editor is opened, and not pasted", async ({ page, site }) => {
  await open(page, site, " goto $\n end");
  const dataTransfer = await page.evaluateHandle((text) => {
    const data = new DataTransfer();
    data.items.add(new File([text], "calls.asm"));
    return data;
  }, CALLS);
  await editor(page).dispatchEvent("drop", { dataTransfer });
  await holds(page, CALLS);
  await button(page, "Undo").click();
  await holds(page, " goto $\n end");
});

test("the editor scrolls to a far line that runs next, and the page stays still", async ({ page, site }) => {
  await open(page, site, ` goto far\n${" nop\n".repeat(400)}far goto $\n end`);
  await press(page, "F11");
  await expect(next(page)).toHaveText(" goto far");
  await expect(next(page)).toBeInViewport();
  await press(page, "F11");
  await expect(next(page)).toHaveText("far goto $");
  await expect(next(page)).toBeInViewport();
  expect(await page.evaluate(() => scrollY)).toBe(0);
});

test("the editor works under the stated Content-Security-Policy", async ({ page }) => {
  const [policy] = readFileSync(join(ROOT, "docs/hosting.md"), "utf8").match(/default-src.*/);
  const site = await serve(DIST, { headers: { "content-security-policy": policy } });
  await open(page, site.url, CALLS);
  await button(page, "Find").click();
  await expect(page.locator(".cm-editor")).toHaveCSS("position", "absolute");
  await site.close();
});

test("without its script, a plain editor takes the work and the breakpoints", async ({ page, site, troubles }) => {
  await page.route(/-editor\.js$/, (route) => route.abort());
  await open(page, site, CALLS);
  await expect(page.locator(".editor textarea")).toBeVisible();
  await page.locator(".gutter").click({ position: { x: 10, y: 8 * 21 + 10 } });
  await press(page, "F8");
  await expect(next(page)).toContainText("inner incf");
  troubles.length = 0;
});

test("a sketch is debugged by its keys, with its calls and changes on show", async ({ page, site }) => {
  await open(page, site, SKETCH);
  await shows(page, "Hi0");
  await lineNumber(page, 5).click();
  await press(page, "F5");
  await expect(frames(page)).toHaveText(["show() sketch.ino:5", "setup() sketch.ino:10"]);
  await press(page, "F10");
  await expect(next(page)).toContainText("greets");
  await expect(changed(page, "count")).toHaveText("1 (changed from 0)");
  await expect(changed(page, "other")).toHaveCount(0);
  await button(page, "setup() sketch.ino:10").click();
  await expect(editor(page)).toBeFocused();
  await press(page, "F9");
  await expect(page.locator(".line.breakpoint")).toHaveText([/count\+\+/, /show\(\)/]);
  await press(page, "Shift+F11");
  await expect(frames(page)).toHaveText(["setup() sketch.ino:11"]);
  await expect(changed(page, "count")).toHaveCount(0);
  await press(page, "Shift+F11");
  await expect(frames(page)).toHaveText(["loop() sketch.ino:14"]);
});

test("assembly has a call stack too, and F5 is the browser's until the debugger is used", async ({ page, site }) => {
  const isTaken = (key) =>
    page.evaluate((key) => !window.dispatchEvent(new KeyboardEvent("keydown", { key, cancelable: true })), key);
  await open(page, site, CALLS);
  expect(await isTaken("F5")).toBe(false);
  await press(page, ...Array(5).fill("F11"));
  await expect(frames(page)).toHaveText(["inner main.asm:10", "outer main.asm:7", "main.asm:5"]);
  await expect(changed(page, "n")).toContainText("changed from 00");
  await press(page, "Shift+F11", "Shift+F11");
  await expect(next(page)).toHaveText(" goto $");
  await expect(button(page, "Step out")).toBeDisabled();
  expect(await isTaken("F5")).toBe(true);
  await expect(button(page, "Pause")).toHaveAttribute("aria-keyshortcuts", "F8 F5");
  await page.getByRole("link", { name: "Bench", exact: true }).click();
  await expect(page.locator(".switches")).toBeVisible();
  expect(await isTaken("F11")).toBe(false);
});

test("the editor, its panels and the debugger meet WCAG 2.2 AA", async ({ page, site }) => {
  await open(page, site, SKETCH);
  await shows(page, "Hi0");
  await lineNumber(page, 5).click();
  await press(page, "F8");
  await expect(next(page)).toContainText("count++");
  await press(page, "F10");
  await button(page, "Find").click();
  await page.keyboard.type("lcd");
  await addFile(page, "a.txt");
  await page.addScriptTag({ path: AXE });
  const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
  for (const [width, colorScheme] of [
    [1366, "light"],
    [375, "dark"],
  ]) {
    await page.setViewportSize({ width, height: 768 });
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate(
      (runOnly) => window.axe.run(".program, .debugger", { runOnly }),
      runOnly,
    );
    expect(violations.flatMap(({ nodes }) => nodes.map((node) => `${node.target} ${node.failureSummary}`))).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
  }
});
