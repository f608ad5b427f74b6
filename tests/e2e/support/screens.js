import { join } from "node:path";
import { COMPILING, START, button, editor, expect } from "./fixtures.js";
import { ROOT } from "./server.js";
import { session } from "./session.js";

const click =
  (...names) =>
  async (page) => {
    for (const name of names) await button(page, name).click();
  };

/** Every route, and between them every instrument. */
export const SCREENS = [
  [""],
  ["?1", click("PIC")],
  ["lesson/final-project/unit"],
  ["lesson/first-light/4"],
  ["lesson/first-light/recap"],
  ["lesson/first-light/contrast"],
  ["lesson/the-bus/1"],
  ["lesson/the-bus/two-registers"],
  ["lesson/four-bit/whole-letter"],
  ["lesson/backpack/two-wires", click("Key")],
  [
    "lesson/fault-clinic/1",
    async (page) => {
      await click("2 VDD: measure", "2 VDD is faulty")(page);
      await expect(page.locator(".feedback .error")).toBeVisible();
    },
  ],
  ["lesson/timing/set-up"],
  ["lesson/glyphs/rows"],
  [
    "lesson/text/decimal",
    async (page) => {
      await editor(page).fill('print "N=" 0x37 0x33');
      await expect(page.locator(".comparison")).toBeVisible();
    },
  ],
  ["lesson/pic-hola/3"],
  ["lesson/cursor/in-the-dark"],
  ["lesson/hc11-terminal/key"],
  ["lesson/hc11-pc/console"],
  ["lesson/capture/find-e"],
  ["lesson/arduino-library/print", (page) => expect(page.locator(".calls button").first()).toBeVisible(COMPILING)],
  ["bench", (page) => editor(page).fill(`${START}pace manual\ncmd 1 1`)],
  ["bench?1", click("Timing", "Table")],
  ["bench?2", click("Edge editor")],
  ["bench?3", click("Character ROM", "Share")],
  ["bench?4", click("PC console", "ct6811-c", "Home")],
  [
    "bench?5",
    async (page) => {
      await page
        .locator(".bench-bar input[type=file]")
        .setInputFiles({ name: "a.sr", mimeType: "application/zip", buffer: session(2e6) });
      await expect(page.locator(".capture")).toBeVisible();
      await click("Every module")(page);
      await page.locator(".margins .primary").click();
    },
  ],
  [
    "boards",
    async (page) => {
      await page.getByLabel("Board", { exact: true }).selectOption("ct6811-a");
      await click("More settings", "Step")(page);
    },
  ],
  [
    "boards?1",
    async (page) => {
      await page.getByLabel("Board", { exact: true }).selectOption("");
      await page.getByLabel("Inputs").selectOption("RB0");
      await click("E, on RA2")(page);
    },
  ],
  ["glyphs"],
  ["reference"],
  ["help", click("A row of blocks", "I2C scanner")],
  [
    "help?1",
    async (page) => {
      await click("Rubbish")(page);
      await page.getByLabel("What you sent").fill("Hi");
      await page.getByLabel("What you see").fill("?)");
      await click("Find the fault")(page);
      await expect(page.locator(".suspects .cells").first()).toBeVisible();
    },
  ],
  ["instructors"],
  [
    "instructors?1",
    async (page) => {
      await click("Mark a class")(page);
      await page.locator(".marks input[type=file]").setInputFiles(join(ROOT, "tests/frozen/progress-1.json"));
      await expect(page.locator(".marks table")).toBeVisible();
    },
  ],
  ["instructors?2", click("Write a lesson")],
  [
    "bench?6",
    async (page) => {
      await editor(page).fill("backpack 0x27\nwait 50ms\nnibble 3");
      await click("Timing", "Table")(page);
    },
  ],
  ["panel"],
  ["nowhere"],
];
