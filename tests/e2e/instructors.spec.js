import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { button, downloaded, editor, expect, finishFirstLight, flip, test } from "./support/fixtures.js";
import { DIST, ROOT, serve } from "./support/server.js";

const manualsBlock = (language) =>
  readFileSync(join(ROOT, "docs/lessons.md"), "utf8")
    .split("```" + language + "\n")[1]
    .split("```")[0];
const OWN_LESSON = readFileSync(join(ROOT, "tests/frozen/second-row.lesson"), "utf8");

async function drop(target, files) {
  await target.evaluate((element, files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
    element.dispatchEvent(new DragEvent("drop", { bubbles: true, cancelable: true, dataTransfer }));
  }, files);
}

async function finishOwnLesson(page) {
  await editor(page).fill('print "Hi"');
  await expect(page.locator(".feedback")).toContainText("That is row 1");
  await editor(page).fill('cmd 0xC0\nprint "Hi"');
  await expect(page.locator(".feedback .good")).toBeVisible();
}

/** A platform that runs the unpacked package in a frame against scorm-again, starting from `saved`. */
const platform = (saved) => `<!doctype html><link rel="icon" href="data:,"><script src="runtime.js"></script>
  <script>window.API = new Scorm12API({ logLevel: 5 }); API.loadFromJSON(${JSON.stringify(saved)}, "cmi"); window.errors = [];
  const set = API.LMSSetValue; API.LMSSetValue = (...parts) => { const result = set.apply(API, parts); if (result !== "true") errors.push(parts); return result; };</script>
  <iframe src="index.html" width="1200" height="500"></iframe>`;

for (const from of ["the hosted site", "the one-file tutorial"]) {
  test(`a SCORM package made by ${from} scores and resumes`, async ({ page, site }) => {
    await page.goto(
      `${from === "the hosted site" ? site : pathToFileURL(join(DIST, "lcd-tutor.html")).href}#/instructors`,
    );
    await drop(page.locator("main.instructors"), {
      "a.lesson": OWN_LESSON.replace("Put a word", "</script><b> Put a word"),
    });
    await expect(page.locator("h1")).toHaveText("Move down");
    await page.getByRole("link", { name: "For instructors" }).click();
    await page.getByLabel("The second row").check();
    await page.getByLabel("Students' language").selectOption("Español");
    const folder = mkdtempSync(join(tmpdir(), "lcd-tutor-"));
    writeFileSync(`${folder}.zip`, await downloaded(page, button(page, "Download the package")));
    execFileSync("unzip", ["-q", `${folder}.zip`, "-d", folder]);
    const listed = await page.evaluate(
      (xml) =>
        [...new DOMParser().parseFromString(xml, "text/xml").querySelectorAll("resource[href='index.html'] file")].map(
          (file) => file.getAttribute("href"),
        ),
      readFileSync(join(folder, "imsmanifest.xml"), "utf8"),
    );
    expect([...listed, "imsmanifest.xml"].sort()).toEqual(readdirSync(folder).sort());

    const runtime = readFileSync(join(ROOT, "node_modules/scorm-again/dist/scorm12.js"));
    const host = await serve(folder, { files: { "platform.html": platform({}), "runtime.js": runtime } });
    const sco = page.frameLocator("iframe");
    const cmi = () =>
      page.evaluate(() => ({
        errors: window.errors,
        suspend_data: window.API.cmi.suspend_data,
        status: window.API.cmi.core.lesson_status,
        score: window.API.cmi.core.score.raw,
      }));
    await page.goto(`${host.url}platform.html`);
    await expect(sco.locator(".course li")).toHaveCount(2);
    await sco.getByRole("link", { name: "Primera luz", exact: true }).click();
    await finishFirstLight(sco);
    await expect.poll(cmi).toMatchObject({ errors: [], status: "incomplete", score: "85" });
    await sco.locator(".recap .primary").click();
    await editor(sco).fill("cmd 0xC0 # unfinished");
    await page.evaluate(
      () =>
        new Promise((resolve) =>
          Object.assign(document.querySelector("iframe"), { onload: resolve, src: "about:blank" }),
        ),
    );
    const { suspend_data } = await cmi();
    expect(suspend_data.length).toBeLessThanOrEqual(4096);
    expect(await page.evaluate(() => [window.API.isTerminated(), localStorage.length])).toEqual([true, 0]);

    host.files["platform.html"] = platform({ suspend_data });
    await page.reload();
    await expect(editor(sco)).toHaveValue("cmd 0xC0 # unfinished");
    await finishOwnLesson(sco);
    await expect.poll(cmi).toMatchObject({ errors: [], status: "completed", score: "100" });
    await host.close();
    for (const path of [folder, `${folder}.zip`]) rmSync(path, { recursive: true });
  });
}

test("the manual's lesson is written in the editor, loaded by address and finished", async ({ page }) => {
  const site = await serve(DIST);
  await page.goto(`${site.url}#/instructors`);
  await button(page, "Write a lesson").click();
  await expect(page.locator(".problems .good")).toBeVisible();
  const write = async (name, text) => {
    await button(page, name).click();
    await page.getByRole("textbox", { name }).fill(text);
  };
  await page.getByLabel("Lesson id").fill("rows");
  await write("es.md", "");
  await write(
    "en.md",
    manualsBlock("markdown").replace(
      "Row 2 starts",
      '<img src=x onerror="alert(1)"> [x](javascript:alert(1)) Row 2 starts',
    ),
  );
  await write("lesson.toml", manualsBlock("toml").replace("cmd 0xC0", "cmd 0xC1"));
  await expect(page.locator(".problems")).toHaveText(
    "lesson.toml, line 5: Step greet: The solution does not meet goal 1.",
  );
  await write("lesson.toml", manualsBlock("toml"));
  await expect(page.locator(".problems .good")).toBeVisible();
  await finishOwnLesson(page);
  site.files["rows.lesson"] = await downloaded(page, button(page, "Download the lesson"));

  await page.goto(`${site.url}?lesson=rows.lesson`);
  await expect(page.locator(".guide-text")).toContainText('<img src=x onerror="alert(1)">');
  await expect(page.locator("img, a[href^='javascript']")).toHaveCount(0);
  await expect(page.locator(".feedback .good")).toHaveCount(0);
  await finishOwnLesson(page);

  site.files["bad.lesson"] = OWN_LESSON.replace("row 2", "rwo 2");
  for (const [address, reason] of [
    ["bad.lesson", "bad.lesson: Line 13: lesson.toml: Expected a condition"],
    ["http://127.0.0.1:1/a.lesson", "only from its own server"],
  ]) {
    await page.goto(`${site.url}?lesson=${address}`);
    await expect(page.locator(".shell > .status")).toContainText(reason);
  }
  await site.close();
});

test("progress is exported, merged into another browser, and marked by running it again", async ({
  page,
  site,
  browser,
}) => {
  await page.goto(`${site}#/lesson/first-light/power`);
  await flip(page, "Power");
  await page.getByRole("link", { name: "Course" }).click();
  await page.getByLabel("Your name").fill("=Student <i>");
  const file = (await downloaded(page, button(page, "Export"))).toString();

  const other = await browser.newPage();
  await other.goto(`${site}#/lesson/first-light/first-pulse`);
  await flip(other, "E", "E");
  await other.getByRole("link", { name: "Course" }).click();
  await drop(other.locator("main"), { "broken.json": file.slice(0, 120) });
  await expect(other.locator(".shell > .status")).toContainText(/broken.json: Line \d+: The file is cut short/);
  await drop(other.locator("main"), { "mine.json": file });
  await expect(other.locator(".course li", { hasText: "First light" })).toContainText("2 of 6 steps");

  await other.getByRole("link", { name: "For instructors" }).click();
  await button(other, "Mark a class").click();
  await drop(other.locator(".drop-zone"), {
    "a.json": file,
    "forged.json": file.replaceAll("power on", "pins E=1"),
    "c.json": "{}",
  });
  await expect(other.locator(".marks tbody tr")).toHaveText([
    "=Student <i>a.json1616001",
    "=Student <i>forged.json006010",
  ]);
  await expect(other.locator(".marks .error")).toContainText("c.json");
  expect((await downloaded(other, button(other, "Download CSV"))).toString()).toContain(
    `"'=Student <i>","a.json",16,1,6,0,0,1`,
  );
  await other.close();
});

test("two tabs do not overwrite each other's progress", async ({ page, site, context }) => {
  const [second, third] = [await context.newPage(), await context.newPage()];
  for (const [tab, step] of [
    [page, "power"],
    [second, "first-pulse"],
    [third, "first-pulse"],
  ]) {
    await tab.goto(`${site}#/lesson/first-light/${step}`);
    await expect(tab.locator(".task")).toBeVisible();
  }
  await flip(page, "Power");
  await flip(second, "E", "E");
  await flip(third, "E");
  await third.getByRole("link", { name: "Course" }).click();
  await expect(third.locator(".course li", { hasText: "First light" })).toContainText("2 of 6 steps");
});

test("the snippet that the page gives embeds the chosen step", async ({ page, site }) => {
  await page.goto(`${site}#/instructors`);
  await page.getByLabel("Embed", { exact: true }).selectOption("Find the contrast");
  await expect(page.frameLocator(".preview iframe").locator("h1")).toHaveText("Find the contrast");
  const snippets = await page.locator(".snippets textarea").evaluateAll((areas) => areas.map((area) => area.value));
  const host = await serve(`${ROOT}/absent`, {
    files: { "index.html": `<link rel="icon" href="data:,">${snippets.join("")}` },
  });
  await page.goto(host.url);
  for (const index of [0, 1])
    await expect(page.locator("iframe").nth(index).contentFrame().locator("h1")).toHaveText("Find the contrast");
  await host.close();
});
