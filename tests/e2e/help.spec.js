import { COMPILING, START, button, downloaded, editor, expect, holds, panel, reads, test } from "./support/fixtures.js";

const sent = (page) => page.getByLabel("What you sent");
const seen = (page) => page.getByLabel("What you see");
const suspects = (page) => page.locator(".suspects > li > b");

async function openRubbish(page, site) {
  await page.goto(`${site}#/help`);
  await button(page, "Rubbish").click();
  await expect(page.getByRole("heading", { name: "Rubbish" })).toBeFocused();
}

async function ask(page, sentText, seenText) {
  await sent(page).fill(sentText);
  await seen(page).fill(seenText);
  await seen(page).press("Enter");
}

test("a crossed pair is found from the sent and the seen text", async ({ page, site }) => {
  await openRubbish(page, site);
  await page.getByLabel("Connection").selectOption("Direct, 8-bit");
  await sent(page).fill("a1 b2");
  // With DB6 and DB7 crossed, the letters come out as Japanese punctuation.
  for (const [code, text] of [
    [0xa1, "｡"],
    [0x31, "｡1"],
    [0x20, "｡1 "],
    [0xa2, "｡1 ｢"],
  ]) {
    await page.locator(`.rom-grid [data-cell="${code}"]`).click();
    await expect(seen(page)).toHaveValue(text);
  }
  await button(page, "Can't make it out").click();
  await expect(seen(page)).toHaveValue("｡1 ｢?");
  await button(page, "Find the fault").click();
  await expect(suspects(page)).toHaveText(["DB6 (pin 13) and DB7 (pin 14) are crossed"]);

  await page.locator(".suspects a").click();
  await reads(page, "｡1 ｢2");
  await page.goBack();
  await expect(suspects(page)).toHaveText(["DB6 (pin 13) and DB7 (pin 14) are crossed"]);
});

test("several faults, none, no difference and bad input are each said plainly", async ({ page, site }) => {
  await openRubbish(page, site);
  const answer = page.locator(".answer");
  await ask(page, "AAA", "CCC");
  await expect(answer).toContainText(/\d+ faults fit/);
  await expect(page.getByLabel("Test text")).toHaveValue(/^lcd\.print\("U/);
  await ask(page, "Hello", "<b>World</b>");
  await expect(answer).toContainText("No single fault");
  await ask(page, "Hello", "Hello");
  await expect(answer).toContainText("what a sound module shows");
  await ask(page, "Hello", "x".repeat(41));
  await expect(answer).toContainText("over 40 cells");
});

test("a cause is reached by keyboard from the home page, and leaves the bench's own work", async ({ page, site }) => {
  const own = `${START}print "Mine"`;
  await page.goto(`${site}#/bench`);
  await editor(page).fill(own);
  await reads(page, "Mine");
  await page.getByRole("link", { name: "LCD Tutor" }).click();
  await page.getByRole("link", { name: "My display doesn't work" }).press("Enter");
  await button(page, "A row of blocks").press("Enter");
  await expect(page.getByRole("heading", { name: "A row of blocks" })).toBeFocused();
  await expect(page.locator(".causes")).toContainText("wrong I2C address");
  await page.getByLabel("Connection").selectOption("Direct, 4-bit");
  await expect(page.locator(".causes")).not.toContainText("wrong I2C address");

  await page.getByRole("link", { name: "R/W is not connected" }).press("Enter");
  await expect(editor(page)).toHaveValue(/wire RW open/);
  await expect(panel(page)).toHaveAttribute("aria-label", /dark blocks/);
  await page.getByRole("link", { name: "Bench", exact: true }).click();
  await holds(page, own);
});

test("the pin test follows the wiring, and runs on the boards page", async ({ page, site }) => {
  test.slow();
  await page.goto(`${site}#/help`);
  await page.getByLabel("RS (pin 4)").fill("11");
  await expect(page.locator(".wiring-test .status")).toContainText("both on the Uno's pin 11");
  await page.getByLabel("RS (pin 4)").fill("A1");
  await expect(page.getByLabel("pin_test.ino")).toHaveValue(/PINS\[\] = \{A1, 11, 5, 4, 3, 2\}/);
  expect(String(await downloaded(page, button(page, "Download pin_test.ino")))).toContain('hold(A1, F("Pin 4 (RS)');

  await button(page, "I2C scanner").click();
  await page.getByLabel("Address in your program").fill("0x3f");
  await expect(page.getByLabel("i2c_scanner.ino")).toHaveValue(/EXPECTED = 0x3F/);

  await button(page, "Pin test, 4-bit").click();
  await expect(page.getByLabel("pin_test.ino")).toBeVisible();
  await page.getByRole("link", { name: "Run it on the simulated Uno" }).click();
  await expect(page.locator(".terminal")).toContainText("Pin 4 (RS), from Uno A1", COMPILING);
});

test("the page speaks Spanish", async ({ page, site }) => {
  await page.goto(`${site}?lang=es#/help`);
  await button(page, "Texto tenue").click();
  await expect(page.locator(".causes")).toContainText("patilla 3 (Vo)");
  await expect(page.getByLabel("pin_test.ino")).toHaveValue(/La patilla 4 \(RS\)/);
});
