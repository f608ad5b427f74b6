import { button, expect, flip, panel, reads, test } from "./support/fixtures.js";
import { session } from "./support/session.js";

const picture = (page) => page.locator(".picture > svg");
const says = (page, pattern) => expect(picture(page)).toHaveAttribute("aria-label", pattern);

/** Keeps the words of the diagram's latest painting in `window.painted`. */
const watchDiagram = (page) =>
  page.addInitScript(() => {
    const { fillText } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
      if (this.canvas.matches(".diagram")) {
        // Each painting begins with the name of the first lane.
        if (text === "RS") window.painted = [];
        window.painted.push(text.replaceAll("\u00a0", " "));
      }
      fillText.call(this, text, ...place);
    };
  });
const painted = (page) => page.evaluate(() => window.painted?.join(" | ") ?? "");
const paints = (page, pattern) => expect.poll(() => painted(page)).toMatch(pattern);

test("the potentiometer's wiper follows the knob", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/first-light/contrast`);
  await says(page, /Vo: 3.V\. The glass gets the rest, 2.V/);
  const height = () => page.locator(".wiper").evaluate((wiper) => wiper.getBBox().y);
  const before = await height();
  await page.locator(".knob input").fill("600");
  await says(page, /Vo: 0\.6.V\. The glass gets the rest, 4\.4.V/);
  expect(await height()).toBeGreaterThan(before + 50);
});

test("RS sends a byte to the glass or to the address counter, with no motion if asked", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/the-bus/two-registers`);
  const passed = page.locator(".picture .passed");
  await flip(page, "E", "E");
  await expect(passed).toHaveText([/1100 0000/, /Data register0xC0/, /0xC0 at 0x00/, /ROM/, /row 1, col\. 1/]);
  await expect(page.locator(".traveller")).toHaveCSS("animation-name", "travel");
  await page.emulateMedia({ reducedMotion: "reduce" });
  await flip(page, "RS", "E", "E");
  await expect(passed).toHaveText([/1100 0000/, /Instruction register0xC0/, /Address counter0x40/]);
  await says(page, /0xC0 went from the pins to the instruction register/);
  await expect(page.locator(".traveller")).toBeHidden();
  expect(await picture(page).evaluate((drawing) => drawing.getAnimations({ subtree: true }).length)).toBe(0);
});

test("two pulses fill in a byte's two nibbles, in Spanish too", async ({ page, site }) => {
  await page.goto(`${site}?lang=es#/lesson/four-bit/whole-letter`);
  await flip(page, "DB6");
  await says(page, /hay 0100\. El próximo pulso/);
  await flip(page, "E", "E", "DB6", "DB7");
  await says(page, /nibble alto, 0100\. Ahora hay 1000/);
  await flip(page, "E", "E");
  await says(page, /0100 y luego 1000.*0x48/);
});

test("the switches add up each nibble, except while that is the question", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/the-bus/hexadecimal`);
  await flip(page, "DB6", "DB4", "DB3", "DB1");
  await expect(page.locator(".switch .worth")).toHaveText([..."84218421"]);
  await expect(page.locator(".nibble-digit")).toHaveText(["4+1 = 5", "8+2 = 10 = A"]);
  await page.goto(`${site}#/lesson/the-bus/read`);
  await expect(page.locator("[data-option=code]")).toBeVisible();
  await flip(page, "R/W", "E");
  await expect(page.locator(".nibble-digit")).toHaveCount(0);
  await page.locator("[data-option=code]").click();
  await expect(page.locator(".nibble-digit b")).toHaveText(["6", "D"]);
});

test("the first diagram has an even scale, and folds when asked", async ({ page, site }) => {
  await watchDiagram(page);
  await page.goto(`${site}#/lesson/timing/measure`);
  await paints(page, /\+500 ns \| \+1 µs \| \+1\.5 µs.*host sends 48/);
  await page.locator("[data-option=to-fall]").click();
  await button(page, "Fold waits").click();
  await paints(page, /60\.5 µs, drawn short/);
  const { height } = await page.locator(".diagram").boundingBox();
  await button(page, "Key").click();
  await expect(page.locator(".diagram-key")).toContainText("A zigzag in the ruler is a fold");
  expect((await page.locator(".diagram").boundingBox()).height).toBe(height);
});

for (const [step, wrong, right, answer] of [
  ["capture/missing-start", "never", "clear", /of the 1\.52 ms needed/],
  ["capture/pair", "two", "move", /\bC4\b/],
  ["fault-clinic/missing-digits", "db0", "slow", /needed/],
]) {
  test(`the diagram of ${step} keeps its answer until the right option is chosen`, async ({ page, site }) => {
    await watchDiagram(page);
    await page.goto(`${site}#/lesson/${step}`);
    await page.locator(`[data-option=${wrong}]`).click();
    await expect(page.locator(".feedback .error")).toBeVisible();
    await paints(page, /shown with the right answer/);
    expect(await painted(page)).not.toMatch(answer);
    await button(page, "Table").click();
    await expect(page.locator(".timing thead th")).toHaveText(["E falls", "Line", "RS", "R/W", "DB"]);
    await page.locator(`[data-option=${right}]`).click();
    await paints(page, answer);
    await expect(page.locator(".timing thead")).toContainText("Meaning");
  });
}

test("pulses that crossed wires lose are not blamed on the waits", async ({ page, site }) => {
  await watchDiagram(page);
  await page.goto(`${site}#/lesson/four-bit/crossed`);
  await page.locator("[data-option=reversed]").click();
  await expect(page.locator(".readout")).toContainText("only follows from another fault");
  await paints(page, /1F ×/);
  expect(await painted(page)).not.toContain("needed");
});

test("the backpack's diagram shows SCL and SDA", async ({ page, site }) => {
  await watchDiagram(page);
  await page.goto(`${site}#/lesson/backpack/two-wires`);
  await paints(page, /SCL \| SDA \| I2C.*49.*4D.*49.*89.*8D.*89/);
});

test("a lesson's capture steps, plays and pauses, and the panel follows", async ({ page, site }) => {
  await page.clock.install();
  await page.goto(`${site}#/lesson/capture/pair`);
  await reads(page, "Hola");
  await page.clock.pauseAt(Date.now() + 600_000);
  for (let pulses = 0; pulses < 7; pulses++) await button(page, "Step back").click();
  await reads(page, "Ho");
  await button(page, "Play").click();
  await expect(button(page, "Pause")).toBeVisible();
  await page.clock.runFor(600);
  await button(page, "Pause").click();
  await reads(page, "Hol");
  for (let pulses = 0; pulses < 2; pulses++) await button(page, "Step").click();
  await reads(page, "Hola");
});

test("a capture on the bench plays from its start", async ({ page, site }) => {
  await page.goto(`${site}#/bench`);
  await page
    .locator(".bench-bar input[type=file]")
    .setInputFiles({ name: "a.sr", mimeType: "application/zip", buffer: session(2e6) });
  await reads(page, "A long capture");
  await button(page, "Step").click();
  await expect(panel(page)).not.toHaveAttribute("aria-label", /A long/);
  await button(page, "Play").click();
  await expect(panel(page)).toHaveAttribute("aria-label", /“A/);
});
