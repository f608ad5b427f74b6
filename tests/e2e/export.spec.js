import { START, button, downloaded, editor, expect, openBench, panel, test } from "./support/fixtures.js";

const THERMOMETER = `bus 4
wait 50ms
nibble 3
wait 5ms
nibble 3
wait 200us
nibble 3
nibble 2
cmd 0x28 0x08 0x01 0x06 0x0C
print "Temp 21°C" # my label \\
cmd 0xC0
print "Hum"`;
const COMPILED = { timeout: 60_000 };
const runOnUno = (page) => page.getByRole("link", { name: "Run it on the simulated Uno" }).click();

test("the final project is downloaded in both forms, and runs on the boards page", async ({ page, site }) => {
  test.slow();
  await page.goto(`${site}#/lesson/final-project/deliver`);
  await editor(page).fill(THERMOMETER);
  await button(page, "To Arduino").click();
  const sketch = String(await downloaded(page, button(page, "Download display.ino")));
  expect(sketch).toMatch(/4 RS +12 \(PB4\)[^]*void setup\(\)[^]*my label/);
  await button(page, "Plain C").click();
  expect(String(await downloaded(page, button(page, "Download display.c")))).toContain("int main(void)");
  await button(page, "Arduino sketch").click();
  await runOnUno(page);
  await expect(page).toHaveURL(/#\/boards/);
  await expect(page.locator("main.boards")).toBeVisible();
  await expect(panel(page)).toHaveAttribute("aria-label", /Temp 21°C.*Hum/, COMPILED);
});

test("the bench says what a board cannot do, and takes its backpack and panel along in C", async ({ page, site }) => {
  test.slow();
  await openBench(page, site, `${START}power off`);
  await button(page, "To Arduino").click();
  await expect(page.getByRole("dialog")).toContainText("Line 7 cannot go on a board");
  await page.keyboard.press("Escape");
  await expect(button(page, "To Arduino")).toBeFocused();

  await editor(page).fill(`panel 20x4\nbackpack 0x3F\n${THERMOMETER}\npace poll\ncmd 0xD4\nprint "Fourth"`);
  await button(page, "To Arduino").click();
  await button(page, "Plain C").click();
  await runOnUno(page);
  await expect(page.locator("main.boards")).toBeVisible();
  await expect(panel(page)).toHaveAttribute("aria-label", /Hum.*Fourth/, COMPILED);
});
