import { START, button, downloaded, expect, openBench, panel, reads, test } from "./support/fixtures.js";

const diagram = (page) => page.locator("canvas.diagram");
const inView = (page) => diagram(page).evaluate(({ dataset }) => [Number(dataset.from), Number(dataset.to)]);

test("a fault shows its finding, Show me lands on the edge, and rewinding changes the panel", async ({
  page,
  site,
}) => {
  await openBench(
    page,
    site,
    `${START}print "old"\nwait 1s\npace manual\ncmd 1\nwait 48us\nprint "H"\nwait 2ms\npace auto\nprint "ello"`,
  );
  const finding = page.locator(".finding");
  await expect(finding).toContainText("50 µs");
  await expect(finding).toContainText("Line 12");
  await expect(finding.getByRole("link")).toHaveAttribute("href", "#/lesson/waiting");
  await button(page, "Show me").click();

  const edge = 1_058_073_500;
  await expect(page.locator(".rewound")).toContainText("1.0580735 s");
  await expect(page.locator(".line.selected")).toContainText('print "H"');
  await expect.poll(async () => (await inView(page))[0]).toBeGreaterThan(57_000_000);
  const [from, to] = await inView(page);
  expect(from < edge - 50_000 && edge < to).toBe(true);

  await button(page, "Previous transfer").click();
  await button(page, "Previous transfer").click();
  await reads(page, "old");
  const box = await diagram(page).boundingBox();
  await button(page, "Fit").click();
  await page.mouse.move(box.x + box.width / 2, box.y + 12);
  await page.mouse.down();
  await page.mouse.move(box.x + 70, box.y + 12, { steps: 4 });
  await expect(panel(page)).toHaveAttribute("aria-label", /dark blocks/);
  await page.mouse.move(box.x + box.width - 2, box.y + 12, { steps: 4 });
  await page.mouse.up();
  await reads(page, "ello");
});

test("a character on the panel finds the transfer that wrote it", async ({ page, site }) => {
  await openBench(page, site, `${START}print "ab"\ncmd 0x81\nprint "X"`);
  await button(page, "Timing").click();
  const [left, top, , , cellWidth] = (await panel(page).getAttribute("data-grid")).split(" ").map(Number);
  await panel(page).click({ position: { x: left + 1.4 * cellWidth, y: top + 10 } });
  await expect(page.locator(".line.selected")).toContainText('print "X"');
  await expect(page.locator(".cell.selected")).toHaveText("X");
  await expect(page.locator(".transfer")).toContainText("Puts “X” at display address 0x01");
});

test("markers measure a pulse by keyboard, and the diagram zooms to nanoseconds and exports", async ({
  page,
  site,
}) => {
  await openBench(page, site, `${START}pins E=1\nwait 125ns\npins E=0\nwait 3s`);
  await button(page, "Show me").click();
  await diagram(page).focus();
  for (const key of ["b", "ArrowLeft", "a", "+", "+", "+"]) await page.keyboard.press(key);
  await expect(page.locator(".readout")).toContainText("From A to B: 125 ns");
  const [from, to] = await inView(page);
  expect(to - from).toBeLessThan(30_000);
  await button(page, "Table").click();
  await expect(page.locator(".timing table")).toContainText("PWEH 125 ns");
  await page.locator(".timing").getByRole("button", { name: "Save" }).click();
  expect((await downloaded(page, button(page, "Signals (VCD)"))).toString()).toContain("$var wire 1 k E $end");
  expect((await downloaded(page, button(page, "Picture (PNG)"))).subarray(1, 4).toString()).toBe("PNG");
});

test("moving an edge turns a kept limit into a broken one and back", async ({ page, site }) => {
  await page.goto(`${site}#/bench`);
  await button(page, "Edge editor").click();
  const [fall, limit] = [page.getByRole("slider", { name: "E falls" }), page.locator("[data-limit=PWEH]")];
  await fall.hover();
  const rise = await page.getByRole("slider", { name: "E rises", exact: true }).boundingBox();
  await page.mouse.down();
  await page.mouse.move(rise.x + 40, rise.y, { steps: 5 });
  await page.mouse.up();
  await expect(limit).toContainText("broken");
  await expect(page.locator(".latched")).toContainText("0xFF");
  for (let press = 0; press < 3; press++) await fall.press("PageUp");
  await expect(limit).toContainText("kept");
  await expect(page.locator(".latched")).toContainText("0x41");
  await page.getByLabel("Chip", { exact: true }).selectOption("KS0066");
  await expect(limit).toContainText("broken");
});

test("one click tries the run on every module", async ({ page, site }) => {
  await openBench(page, site, `${START}pace manual\ncmd 1\nwait 1.64ms\npace auto\nprint "Works"`);
  await button(page, "Every module").click();
  await button(page, "Try it on every module").click();
  await expect(page.locator(".trials tbody")).toHaveText([/Slow oscillator.*differs.*2\.16.ms/s]);
  await expect(page.locator(".same li")).toHaveCount(11);
});

test("when old history is dropped the diagram says so and the finding is kept", async ({ page, site }) => {
  await openBench(page, site, `${START}cmd 0xB0\nrepeat 300000\ncmd 0x80 0x81\nend`);
  await button(page, "Timing").click();
  await expect(page.locator(".readout")).toContainText("were dropped");
  await expect(page.locator(".finding")).toContainText("That address does not exist");
});

test("behind a backpack the table lists the I2C bytes too", async ({ page, site }) => {
  await openBench(page, site, "backpack 0x27\nwait 50ms\ni2c 0x3C 0x38");
  await button(page, "Timing").click();
  await button(page, "Table").click();
  await expect(page.locator("table.i2c tbody tr")).toHaveText([
    /4Eto 0x27/,
    /3Cwritten to P7–P0: 00111100/,
    /38written/,
  ]);
});
