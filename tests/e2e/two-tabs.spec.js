import { START, button, editor, expect, holds, test } from "./support/fixtures.js";

async function twoTabs(context, address, ready) {
  const tabs = [await context.newPage(), await context.newPage()];
  for (const tab of tabs) {
    await tab.goto(address);
    await expect(tab.locator(ready).first()).toBeVisible();
  }
  return tabs;
}

/** Waits until the tab's storage has what the other one saved. */
const hasSaved = (tab, text) => tab.waitForFunction((text) => JSON.stringify({ ...localStorage }).includes(text), text);

for (const [route, text] of [
  ["bench", `${START}print "kept"`],
  ["boards", " goto $ ; kept\n end"],
]) {
  test(`moving the contrast in one tab keeps what was written in another: ${route}`, async ({ context, site }) => {
    const [writer, other] = await twoTabs(context, `${site}#/${route}`, ".editor");
    await editor(writer).fill(text);
    await hasSaved(other, "kept");
    await other.locator(".knob input").fill("900");
    await hasSaved(writer, "900");
    await writer.reload();
    await holds(writer, text);
    await expect(writer.locator(".knob input")).toHaveValue("900");
  });
}

test("a hint opened in one tab keeps what was written for that step in another", async ({ context, site }) => {
  const [writer, other] = await twoTabs(context, `${site}#/lesson/start-up/first-script`, ".editor");
  await editor(writer).fill("# kept");
  await hasSaved(other, "kept");
  await other.getByRole("button", { name: /^Hint 1/ }).click();
  await hasSaved(writer, 'hints\\":1');
  await writer.reload();
  await holds(writer, "# kept");
});

test("a change in one tab of the studio keeps the glyph drawn in another", async ({ context, site }) => {
  const [writer, other] = await twoTabs(context, `${site}#/glyphs`, ".import");
  await writer.locator(".import textarea").fill("1, 2, 3, 4, 5, 6, 7, 8");
  await button(writer, "Import").click();
  await hasSaved(other, "lcd-tutor/glyphs");
  const drawn = await writer.evaluate(() => JSON.parse(localStorage["lcd-tutor/glyphs"]).data.glyphs);
  await other.locator(".arrangement select").first().selectOption("3");
  await hasSaved(writer, 'columns\\":3');
  expect(await writer.evaluate(() => JSON.parse(localStorage["lcd-tutor/glyphs"]).data.glyphs)).toEqual(drawn);
});
