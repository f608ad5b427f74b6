import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { button, downloaded, editor, expect, kept, test } from "./support/fixtures.js";
import { DIST, ROOT, serve } from "./support/server.js";
import { BUILDING, runs, showing } from "./support/sketches.js";

test.use({ actionTimeout: 20_000 });
let folder;
test.beforeEach(() => (folder = mkdtempSync(join(tmpdir(), "lcd-tutor-"))));
test.afterEach(() => rmSync(folder, { recursive: true }));

async function breakAndMend(page) {
  await editor(page).fill(showing("lcd.print(1)"));
  await expect(page.locator(".editor-foot")).toContainText("A ; is missing", BUILDING);
  await runs(page, "Mended");
}

async function fromDisk(page, name, route) {
  copyFileSync(join(DIST, name), join(folder, "copy.html"));
  await page.goto(`${pathToFileURL(join(folder, "copy.html")).href}${route}`);
}

test("the compiler comes only when it is needed, and then works with the server stopped", async ({
  page,
  context,
  troubles,
}) => {
  const [site, requested] = [await serve(DIST), []];
  context.on("request", (request) => requested.push(request.url()));
  await page.goto(`${site.url}#/boards`);
  await kept(page);
  expect(requested.filter((address) => address.endsWith(".gz"))).toEqual([]);
  await runs(page, "Online");
  await site.close();
  await page.reload();
  await breakAndMend(page);
  // The page asks whether there is a newer compiler, and gets no answer.
  expect(troubles.splice(0).filter((trouble) => !trouble.includes("ERR_CONNECTION_REFUSED"))).toEqual([]);
  const { files } = JSON.parse(readFileSync(join(DIST, "compiler.json"), "utf8"));
  expect(Object.values(files).reduce((sum, { size }) => sum + size, 0)).toBeLessThan(6_500_000);
});

test("the larger single file compiles from the disk, and the smaller says that it cannot", async ({ page }) => {
  await fromDisk(page, "lcd-tutor-arduino.html", "#/boards");
  await breakAndMend(page);
  await fromDisk(page, "lcd-tutor.html", "?small#/boards");
  await expect(page.locator(".editor-foot")).toContainText("lcd-tutor-arduino.html");
  expect(statSync(join(DIST, "lcd-tutor.html")).size).toBeLessThan(3_400_000);
});

const LESSON = `LCD Tutor lesson: my-sketch
=== lesson.toml ===
format = 2
minutes = 1
[[step]]
id = "greet"
instruments = ["program"]
for = "200ms"
board = { name = "uno" }
program = '''${showing("")}'''
goals = ['row 1 "Hi"']
solution.program = '''${showing('lcd.print("Hi");')}'''
=== en.md ===
# A sketch
One step.
## Greet {#greet}
Print.
### task
Show Hi.
### hint
Use print.
### done
Done.
## Recap {#recap}
That is all.
`;

/** Progress files that claim the step: rightly, wrongly, with a file of the marker's, and without end. */
function handIns() {
  writeFileSync(join(folder, "secret.h"), '"Hi"');
  writeFileSync(join(folder, "my-sketch.lesson"), LESSON);
  const answers = {
    Right: showing('lcd.print("Hi");'),
    Wrong: showing('lcd.print("Ho");'),
    Prying: showing(`lcd.print(\n#include "${join(folder, "secret.h")}"\n);`),
    Huge: showing('asm(".section .junk\\n.space 200000000, 1\\n.text"); lcd.print("Hi");'),
  };
  return Object.entries(answers).map(([name, program]) => {
    const greet = { work: { program }, passed: { program } };
    const progress = { kind: "lcd-tutor-progress", format: 1, name, lessons: { "my-sketch": { greet } } };
    writeFileSync(join(folder, `${name}.json`), JSON.stringify(progress));
    return join(folder, `${name}.json`);
  });
}

test("the command marks sketches without reading the marker's files, and rejects none if it cannot", () => {
  const parts = ["grade", ...handIns(), "--own", join(folder, "my-sketch.lesson")];
  const grade = (env) =>
    spawnSync(join(ROOT, "target/debug/lcd-tutor"), parts, { encoding: "utf8", env: { ...process.env, ...env } });
  const { stdout } = grade({});
  expect(stdout).toMatch(/^Right +\S+ +100 +1 +1 +0 +0 /m);
  for (const name of ["Wrong", "Prying", "Huge"])
    expect(stdout).toMatch(new RegExp(`^${name} +\\S+ +0 +0 +1 +0 +1 `, "m"));
  const without = grade({ LCD_TUTOR_COMPILER: folder });
  expect(without.stderr).toContain("Answers not checked: 4");
  expect(without.stdout).toMatch(/Not checked$/m);
  expect(without.stdout).toMatch(/^Wrong +\S+ +100 +1 +1 +0 +0 +1 +1$/m);
});

test("the page checks and marks a lesson with a sketch, and packs the compiler with it", async ({ page, site }) => {
  const files = handIns();
  await page.goto(site);
  await page.locator("input[type=file]").setInputFiles(join(folder, "my-sketch.lesson"));
  await expect(page.locator(".guide")).toContainText("Show Hi", BUILDING);
  await editor(page).fill(showing('lcd.print("Hi");'));
  await expect(page.locator(".feedback .good")).toBeVisible(BUILDING);
  await page.locator(".guide-foot .next").click();
  await expect(page.locator(".recap .good")).toBeVisible();

  await page.goto(`${site}#/instructors`);
  await button(page, "Mark a class").click();
  await page.locator(".marks input[type=file]").setInputFiles(files);
  const score = (name) =>
    page
      .getByRole("row", { name: new RegExp(`^${name}`) })
      .getByRole("cell")
      .nth(2);
  await expect(score("Right")).toHaveText("100", BUILDING);
  for (const name of ["Wrong", "Prying", "Huge"]) await expect(score(name)).toHaveText("0");

  await page.locator(".instructors .tabs button").first().click();
  await page.getByRole("checkbox", { name: /A sketch/ }).check();
  writeFileSync(join(folder, "package.zip"), await downloaded(page, button(page, "Download the package")));
  execFileSync("unzip", ["-q", "package.zip", "-d", "package"], { cwd: folder });
  expect(readFileSync(join(folder, "package/compiler-licences.txt"), "utf8")).toContain("GNU GENERAL PUBLIC LICENSE");
  const packaged = await serve(join(folder, "package"));
  await page.goto(`${packaged.url}#/lesson/my-sketch`);
  await editor(page).fill(showing('lcd.print("Hi");'));
  await expect(page.locator(".feedback .good")).toBeVisible(BUILDING);
  await packaged.close();
});
