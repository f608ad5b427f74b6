import { START, button, editor, expect, flip, openBench, reads, test, written } from "./support/fixtures.js";

const doctor = (page) => page.locator(".card.doctor");

test("work that does not parse gets no all-clear, and what is from before says so", async ({ page, site }) => {
  for (const [route, cards] of [
    ["bench", [".module", ".memory"]],
    ["boards", [".module", ".wiring", ".debugger", ".memory"]],
  ]) {
    await page.goto(`${site}#/${route}`);
    await expect(page.locator(route === "bench" ? ".switches" : ".wiring")).toBeVisible();
    await expect(doctor(page)).toContainText("Nothing wrong");
    const good = await written(page);
    await editor(page).fill(` ??? 1\n${good}`);
    await expect(doctor(page)).toContainText("Nothing has been checked");
    for (const card of cards) await expect(page.locator(`${card} .stale`)).toBeVisible();
    await expect(page.locator("main")).not.toContainText("of 1024 words");
    await button(page, "Every module").click();
    await expect(page.locator(".card.margins")).toContainText("Nothing has been checked");
    await editor(page).fill(good);
    await expect(page.locator(".stale")).toHaveCount(0);
  }
});

test("sending nothing is a finding, except in an empty editor, by hand, and at the start of a step", async ({
  page,
  site,
}) => {
  const finding = page.locator("[data-code=nothing-sent]");
  await openBench(page, site, "wait 50ms");
  await expect(finding).toBeVisible();
  await editor(page).fill("");
  await expect(doctor(page)).toContainText("received nothing yet");
  await flip(page, "DB0");
  await expect(doctor(page)).toContainText("received nothing yet");
  await editor(page).fill(`${START}print "a"`);
  await reads(page, "a");
  await expect(doctor(page)).toContainText("Nothing wrong");
  await page.goto(`${site}#/boards`);
  await expect(page.locator(".wiring")).toBeVisible();
  await editor(page).fill(" goto $\n end");
  await expect(finding).toBeVisible();
  await editor(page).fill("");
  await expect(doctor(page)).toContainText("received nothing yet");
  await page.goto(`${site}#/lesson/start-up/first-script`);
  await expect(page.locator(".lesson .editor")).toBeVisible();
  await expect(finding).toHaveCount(0);
});
