import {
  START,
  brightness,
  button,
  dots,
  downloaded,
  editor,
  expect,
  flip,
  openBench,
  panel,
  reads,
  test,
} from "./support/fixtures.js";

test("the script runs as it is typed, and an error keeps the last good picture", async ({ page, site }) => {
  await openBench(page, site, START);
  await editor(page).pressSequentially('print "Año"\nprnit 5');
  await reads(page, "Año");
  await expect(page.locator(".line").nth(6)).toContainText("41 EE 6F");
  await expect(page.locator(".editor-foot")).toContainText(
    "Line 8, column 1: Expected a statement, but found prnit. Did you mean print?",
  );
  await page.reload();
  await expect(editor(page)).toHaveValue(/prnit 5$/);
});

test("controls, keyboard, builder and switches all work the same chip", async ({ page, site }) => {
  await page.goto(`${site}#/bench`);
  await button(page, "Clear display 0x01").click();
  await page.getByLabel("Type here").pressSequentially("Hx");
  await page.keyboard.press("Backspace");
  await page.keyboard.type("ié");
  await expect(page.locator(".controls")).toContainText("ROM A00 has no “é”");
  await button(page, "Text right 0x1C").click();
  await reads(page, " Hi");
  await page.getByLabel("Instruction", { exact: true }).selectOption("Set DDRAM address");
  await button(page, "A6").click();
  await button(page, "Send").click();
  await expect(page.locator(".flags")).toContainText("AC 0x40");
  await flip(page, "R/W", "E");
  await expect(page.locator(".switches .byte")).toHaveText("0x40");
  await flip(page, "E", "Power");
  await expect(panel(page)).toHaveAttribute("aria-label", "The module has no power.");
});

test("a script can be stepped, and played so that it animates", async ({ page, site }) => {
  await page.clock.install();
  await openBench(page, site, `${START}print "a"\nwait 10s\nprint "b"\nwait 10s\ncmd 1`);
  for (let step = 0; step < 10; step++) await button(page, "Step").click();
  await reads(page, "a");
  await expect(page.locator(".line.selected")).toContainText('print "a"');
  await button(page, "Play").click();
  await page.clock.fastForward(11_000);
  await reads(page, "ab");
  await page.clock.fastForward(11_000);
  await expect(button(page, "Play")).toBeVisible();
});

test("the cursor blinks at the oscillator's rate", async ({ page, site }) => {
  await page.clock.install({ time: 0 });
  await page.goto(`${site}#/bench`);
  await expect(panel(page)).toBeVisible();
  await page.clock.pauseAt(600_000);
  await editor(page).fill(`fosc 250kHz\n${START}cmd 0x0D`);
  const seen = [];
  for (const milliseconds of [405, 10, 400, 10]) {
    await page.clock.runFor(milliseconds);
    seen.push((await dots(page, 0, 0))[3]);
  }
  expect(seen).toEqual(["#####", ".....", ".....", "#####"]);
});

test("every panel can be chosen, and blue glass has light dots", async ({ page, site }) => {
  await openBench(page, site, `${START}print "T"`);
  for (const label of await page.getByLabel("Panel", { exact: true }).locator("option").allTextContents()) {
    await page.getByLabel("Panel", { exact: true }).selectOption(label);
    await expect(page.locator(".ddram .window")).toHaveCount(
      label
        .match(/\d+/g)
        .slice(0, 2)
        .reduce((a, b) => a * b),
    );
    await reads(page, "T");
  }
  await page.getByLabel("Panel", { exact: true }).selectOption("20×4");
  await page.getByLabel("Glass", { exact: true }).selectOption("Blue");
  const [top, second] = await brightness(page, 0, 0);
  expect(top[0]).toBeGreaterThan(second[0] + 80);
});

test("files open in any encoding, and a refused one leaves the bench as it was", async ({ page, site }) => {
  await page.goto(`${site}#/bench`);
  const open = (buffer) =>
    page.locator(".bench-bar input[type=file]").setInputFiles({ name: "a.lcd", mimeType: "text/plain", buffer });
  await open(Buffer.from(`\ufeff${START}print "ñ°"\n`.replaceAll("\n", "\r\n"), "utf16le"));
  await reads(page, "ñ°");
  await open(Buffer.alloc(2 << 20, "#"));
  await expect(page.locator(".bench > .status .error")).toContainText("a.lcd: The file is over the limit of 1 MB");
  expect((await downloaded(page, button(page, "Save"))).toString()).toBe(`${START}print "ñ°"\n`);
});

test("a shared link opens the set-up and leaves the reader's own bench alone", async ({ page, site }) => {
  await openBench(page, site, `${START}print "<b>shared"`);
  await button(page, "Share").click();
  const link = await page.getByLabel("Link to this work").inputValue();
  await editor(page).fill(`${START}print "mine"`);
  await page.goto(link);
  await reads(page, "<b>shared");
  await button(page, "Text right 0x1C").click();
  await page.reload();
  await reads(page, " <b>shared");
  await page.goto(link.slice(0, -9));
  await expect(page.locator(".status .error")).toContainText("The link is damaged");
  await reads(page, "mine");
});

test("on a slow computer, the last keystroke before leaving a page is kept", async ({ page, site }) => {
  for (const [route, frame] of [
    ["bench", ".bench"],
    ["lesson/start-up/first-script", ".lesson"],
  ]) {
    await page.goto(`${site}#/${route}`);
    await editor(page.locator(frame)).evaluate((area) => {
      // With time racing, Yew hands back to the browser after every piece of its work.
      let now = Date.now();
      Date.now = () => (now += 20);
      area.value = "# the last word";
      area.dispatchEvent(new InputEvent("input", { bubbles: true }));
      location.hash = "#/";
    });
    await expect(page.locator(".home")).toBeVisible();
    await page.goBack();
    await expect(editor(page)).toHaveValue("# the last word");
  }
});
