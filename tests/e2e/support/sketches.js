import { readFileSync } from "node:fs";
import { join } from "node:path";
import { editor, expect } from "./fixtures.js";
import { ROOT } from "./server.js";

export const SKETCHES = join(ROOT, "tests/field/sketches");
/** The first build also loads the compiler. */
export const BUILDING = { timeout: 60_000 };

export const fieldSketch = (name) => readFileSync(join(SKETCHES, name, `${name}.ino`), "utf8");

export const showing = (body, top = "") =>
  `#include <LiquidCrystal.h>\n${top}\nLiquidCrystal lcd(12, 11, 5, 4, 3, 2);\nvoid setup() {\n  lcd.begin(16, 2);\n  ${body}\n}\nvoid loop() {}\n`;

export const shows = (page, text) =>
  expect(page.locator(".module canvas")).toHaveAttribute("aria-label", new RegExp(`[“«]${text}[”»]`), BUILDING);

export async function runs(page, text) {
  await editor(page).fill(showing(`lcd.print("${text}");`));
  await shows(page, text);
}

/** `files` maps names to texts or buffers. */
export function open(page, files) {
  const chosen = Object.entries(files).map(([name, data]) => ({ name, mimeType: "", buffer: Buffer.from(data) }));
  return page.locator(".bench-bar input[type=file]").setInputFiles(chosen);
}
