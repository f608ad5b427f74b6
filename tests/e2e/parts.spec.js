import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { button, editor, expect, finishFirstLight, flip, test } from "./support/fixtures.js";
import { DIST } from "./support/server.js";

test.use({ serviceWorkers: "block" });

test("the course page and the whole first lesson take 445 kB at most, gzipped", async ({ page, site }) => {
  const names = [];
  page.on("request", (request) => names.push(request.url().slice(site.length).split(/[?#]/)[0] || "index.html"));
  await page.goto(`${site}?lang=es`);
  await page.locator(".hero .primary").click();
  await expect(page.locator(".power")).toBeVisible();
  await finishFirstLight(page);
  const total = names.reduce((sum, name) => sum + gzipSync(readFileSync(join(DIST, name))).length, 0);
  expect(total).toBeGreaterThan(100_000);
  expect(total).toBeLessThanOrEqual(445_000);
});

test("a lesson fetches its own family of processors and no other", async ({ context, site }) => {
  for (const [lesson, own, other] of [
    ["pic-driver", "pic16", "hc11"],
    ["hc11-wirings", "hc11", "pic16"],
  ]) {
    const [page, fetched] = [await context.newPage(), []];
    page.on("request", (request) => fetched.push(request.url().slice(site.length)));
    await page.goto(`${site}#/lesson/${lesson}`);
    await expect(page.locator(".card.program")).toBeVisible();
    const code = fetched.filter((name) => name.includes(".wasm")).join(" ");
    expect(code).toContain(own);
    expect(code).not.toContain(other);
    await page.close();
  }
});

test("each page and kind of lesson fetches all that it needs when it is the first to be opened", async ({
  context,
  site,
}) => {
  const visits = {
    "lesson/the-bus/two-registers": ".picture .inside",
    "lesson/start-up/3": ".editor",
    "lesson/waiting/slow-module": ".card.margins",
    "lesson/final-project/unit": ".dot-grid",
    "lesson/pic-driver": ".card.wiring",
    "lesson/capture/find-e": ".card.capture",
    bench: ".editor",
    boards: ".stopwatch",
    glyphs: ".module",
    reference: "main table",
    help: ".wiring-test textarea",
    instructors: ".lesson-list li",
  };
  for (const [route, drawn] of Object.entries(visits)) {
    const page = await context.newPage();
    await page.goto(`${site}#/${route}`);
    await expect(page.locator(drawn).first()).toBeVisible();
    await expect(page.locator("#app")).not.toContainText("could not be downloaded");
    await page.close();
  }
});

test("a part that cannot be downloaded says so, loses nothing, and can be tried again", async ({
  page,
  context,
  site,
  troubles,
}) => {
  await page.goto(`${site}#/lesson/first-light/power`);
  await flip(page, "Power");
  await context.setOffline(true);
  await page.getByLabel("Language").selectOption("Español");
  await expect(page.locator(".status")).toContainText("could not be downloaded");
  await expect(page.getByLabel("Language")).toHaveValue("English");
  await page.getByRole("link", { name: "Bench", exact: true }).click();
  await expect(page.getByRole("alert")).toContainText("could not be downloaded");
  await context.setOffline(false);
  await button(page, "Try again").click();
  await expect(editor(page)).toBeVisible();
  await page.goBack();
  await expect(page.locator(".feedback .good")).toBeVisible();
  troubles.length = 0;
});

test("with no words to be had, the page says so in both languages", async ({ page, site, troubles }) => {
  await page.route(/words_en/, (route) => route.fulfill({ status: 404 }));
  await page.goto(site);
  await expect(page.locator("#load-failed")).toBeVisible();
  troubles.length = 0;
});
