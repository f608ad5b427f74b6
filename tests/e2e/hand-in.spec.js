// Work on linked and embedded lessons reaches the instructor, and every file that is handed in is accounted for.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { button, downloaded, editor, expect, flip, kept, test } from "./support/fixtures.js";
import { DIST, ROOT, serve } from "./support/server.js";

const frozen = (name) => readFileSync(join(ROOT, "tests/frozen", name), "utf8");
const [LESSON, PROGRESS] = [frozen("second-row.lesson"), frozen("progress-1.json")];
const ANSWER = 'cmd 0xC0\nprint "Hi"';

const exported = async (page, within = page) => (await downloaded(page, button(within, "Export"))).toString();
const asFile = (name, text) => ({ name, mimeType: "application/json", buffer: Buffer.from(text) });
const frame = (page, id) => page.frameLocator(`#${id} iframe`);

async function answer(page) {
  await editor(page).fill(ANSWER);
  await expect(page.locator(".feedback .good")).toBeVisible();
}

async function openMarking(page, site) {
  await page.goto(`${site}#/instructors`);
  await button(page, "Mark a class").click();
}

async function coursePage(page, site, body, files = {}) {
  const html = `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><script src="${site}embed.js"></script>${body}`;
  const host = await serve(`${ROOT}/absent`, { files: { "index.html": html, ...files } });
  await page.goto(host.url);
  return host;
}

test("Export holds work on a lesson that is not on offer, as the first release stored it", async ({ page, site }) => {
  const data = { work: { script: ANSWER }, passed: { script: ANSWER }, hints: 0, solution_seen: false };
  await page.addInitScript(
    (data) => (localStorage["lcd-tutor/step/second-row/greet"] = JSON.stringify({ format: 1, data })),
    data,
  );
  await page.goto(`${site}?lessons=first-light`);
  expect(JSON.parse(await exported(page)).lessons).toEqual({ "second-row": { greet: data } });
});

test("linked lessons stay in the course, are exported, follow their files, and can be removed", async ({ page }) => {
  const other = LESSON.replace("second-row", "other").replace("The second row", "Another lesson");
  const site = await serve(DIST, { files: { "a.lesson": LESSON, "b.txt": other } });
  for (const name of ["a.lesson", "b.txt"]) {
    await page.goto(`${site.url}?lesson=${name}`);
    await answer(page);
  }
  site.files["a.lesson"] = LESSON.replace("The second row", "The lower row");
  // A fresh copy that is slow to be checked is shown at the next visit.
  await expect(async () => {
    await page.goto(site.url);
    await expect(page.locator(".course .complete h3")).toHaveText(["The lower row", "Another lesson"]);
  }).toPass();
  expect(Object.keys(JSON.parse(await exported(page)).lessons)).toEqual(["other", "second-row"]);

  site.files["a.lesson"] = LESSON.replace("row 2", "rwo 2");
  await page.goto(`${site.url}?lesson=a.lesson`);
  await expect(page.locator(".shell > .status")).toContainText(/a.lesson: Line 13.*The copy from your last visit/);
  await expect(editor(page)).toHaveValue(ANSWER);

  await page.goto(`${site.url}#/instructors`);
  await page.locator(".lesson-list li", { hasText: "Another lesson" }).getByRole("button").click();
  await page.getByRole("link", { name: "Course" }).click();
  await expect(page.locator(".course .complete h3")).toHaveText(["The lower row"]);
  await site.close();
});

test("a linked lesson opens offline after one visit", async ({ page, troubles }) => {
  const site = await serve(DIST, { files: { "a.lesson": LESSON } });
  await page.goto(`${site.url}?lesson=a.lesson`);
  await expect(page.locator("h1")).toHaveText("Move down");
  await kept(page);
  await site.close();
  await page.reload();
  await answer(page);
  await expect(page.locator(".shell > .status")).toBeEmpty();
  // The browser logs the request that failed.
  troubles.length = 0;
});

test("a linked lesson that was kept in format 1 opens", async ({ page, site }) => {
  await page.addInitScript((record) => (localStorage["lcd-tutor/linked"] = record), frozen("linked-1.json"));
  await page.goto(`${site}#/lesson/second-row`);
  await answer(page);
});

for (const blocked of [false, true]) {
  test(`one embedded step is exported, imported and marked${blocked ? " with storage blocked" : ""}`, async ({
    page,
    site,
  }) => {
    if (blocked)
      await page.addInitScript(() =>
        Object.defineProperty(window, "localStorage", {
          get() {
            throw new DOMException("denied", "SecurityError");
          },
        }),
      );
    const host = await coursePage(
      page,
      site,
      '<lcd-tutor id="a" lesson="first-light" step="power"></lcd-tutor><lcd-tutor id="b" lesson="first-light" step="blocks"></lcd-tutor><lcd-tutor id="c" view="bench"></lcd-tutor>',
    );
    await flip(frame(page, "a"), "Power");
    await frame(page, "a").getByLabel("Your name").fill("Student");
    const file = await exported(page, frame(page, "a"));

    const completed = page.evaluate(
      () =>
        new Promise((resolve) =>
          document.querySelector("#b").addEventListener("lcd-tutor-complete", (event) => resolve(event.detail.step)),
        ),
    );
    await frame(page, "b").getByLabel("Import…").setInputFiles(asFile("mine.json", PROGRESS));
    await expect(frame(page, "b").locator(".hand-in")).toContainText("Progress imported");
    await expect(frame(page, "b").locator(".feedback .good")).toBeVisible();
    expect(await completed).toBe("blocks");
    await expect(editor(frame(page, "c"))).toBeVisible();
    await expect(frame(page, "c").locator(".hand-in")).toHaveCount(0);

    await openMarking(page, site);
    await page.locator(".marks input[type=file]").setInputFiles(asFile("a.json", file));
    await expect(page.locator(".marks tbody td")).toHaveText(["Student", "a.json", "16", "1", "6", "0", "0", "1"]);
    await host.close();
  });
}

test("src names a lesson file beside a course page on another site", async ({ page, site, troubles }) => {
  const attributes = {
    a: 'src="lab.lesson"',
    b: 'src="lab.lesson" lesson="second-row"',
    c: 'src="files/wide.lesson" step="1"',
    d: 'src="absent.lesson"',
    e: 'src="huge.lesson"',
  };
  const body = Object.entries(attributes)
    .map(([id, rest]) => `<lcd-tutor id="${id}" ${rest}></lcd-tutor>`)
    .join("");
  const askers = new Set();
  page.on("request", (request) => request.url().split("?")[0].endsWith(".lesson") && askers.add(request.frame()));
  const host = await coursePage(page, site, body, {
    "lab.lesson": LESSON,
    "files/wide.lesson": Buffer.from(`\ufeff${LESSON}`, "utf16le"),
    "huge.lesson": LESSON.padEnd(3 << 20),
  });
  for (const id of "abc") await expect(frame(page, id).locator("h1")).toHaveText("Move down");
  await expect(frame(page, "c").locator(".steps")).toHaveCount(0);
  await expect(frame(page, "d").locator(".shell > .status")).toContainText(
    "absent.lesson: The server answered with status 404",
  );
  await expect(frame(page, "e").locator(".shell > .status")).toContainText("over the limit of 1 MB");
  await answer(frame(page, "a"));
  expect(JSON.parse(await exported(page, frame(page, "a"))).lessons["second-row"].greet.passed.script).toBe(ANSWER);
  expect([askers.size, askers.has(page.mainFrame())]).toEqual([1, true]);
  expect(troubles.splice(0)).toEqual([expect.stringContaining("404")]);
  await host.close();
});

test("the marking page accounts for every file in a dropped folder", async ({ page, site, context }, { outputDir }) => {
  const files = {
    "one/lcd-tutor.json": PROGRESS,
    "two/deep/lcd-tutor.json": PROGRESS,
    "name.json.txt": PROGRESS,
    "cut.txt": PROGRESS.slice(0, 150),
    "report.pdf": "%PDF\0\x01",
  };
  const folder = join(outputDir, "class");
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  await openMarking(page, site);
  const [{ x, y }, browser] = [await page.locator(".drop-zone").boundingBox(), await context.newCDPSession(page)];
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await browser.send("Input.dispatchDragEvent", {
      type,
      x: x + 20,
      y: y + 20,
      data: { items: [], files: [folder], dragOperationsMask: 1 },
    });
  }
  await expect(page.locator(".marks tbody td:nth-child(2)")).toHaveText([
    "class/name.json.txt",
    "class/one/lcd-tutor.json",
    "class/two/deep/lcd-tutor.json",
  ]);
  await expect(page.locator(".marks .error")).toContainText("class/cut.txt: Line 8");
  await expect(page.locator(".marks .note")).toContainText("Not marked: class/report.pdf");

  for (const count of ["4 of 6", "4 of 7"]) {
    await page.locator(".marks input[type=file]").setInputFiles(asFile("late.json", PROGRESS));
    await expect(page.locator(".marks")).toContainText(`Files marked: ${count}.`);
  }
  await expect(page.locator(".marks .note").last()).toContainText("late.json: The same file is in the list already");
});
