import { START, button, editor, expect, holds, openBench, reads, test, written } from "./support/fixtures.js";

test("a sum is worked out, and a number without its prefix is pointed out first", async ({ page, site }) => {
  await openBench(page, site, `${START}cmd 0x80+(2-1)*0\ndata 'A'+(1<<1)`);
  await reads(page, "C");
  await editor(page).fill(`wait 50ms\ncmd 38\nprint "a"`);
  await expect(page.locator(".finding").first()).toHaveAttribute("data-code", "missing-prefix");
  await expect(page.locator(".gloss.doubt")).toContainText("0x38");
  await page.goto(`${site}#/lesson/text/print`);
  await expect(page.locator(".guide")).toBeVisible();
  await editor(page).fill("data 0100 0001");
  await expect(page.locator("[data-code=missing-prefix]")).toContainText("0b01000001");
});

test("the script's reference opens over a step, in an embed too, and leaves the work alone", async ({ page, site }) => {
  for (const [query, open, close, words] of [
    ["?lang=en", "Syntax", "Close", "Sends half a byte"],
    ["?lang=es&embed=1", "Sintaxis", "Cerrar", "Envía medio byte"],
  ]) {
    await page.goto(`${site}${query}#/lesson/text/print`);
    await editor(page).fill('print "mine"');
    await button(page, open).click();
    await expect(page.getByRole("dialog")).toContainText(words);
    await button(page, close).click();
    await expect(page.getByRole("dialog")).toHaveCount(0);
    await holds(page, 'print "mine"');
  }
  await page.goto(`${site}?lang=en#/reference`);
  await expect(page.locator(".script-manual")).toContainText("nibble 4 data");
});

test("a built-in library is commented in the reader's language", async ({ page, site }) => {
  await page.goto(`${site}?lang=es#/boards`);
  await button(page, "RETARDOS.INC").click();
  await expect.poll(() => written(page)).toContain("retardos exactos a 4 MHz");
});
