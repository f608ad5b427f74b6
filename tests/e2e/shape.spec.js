import { button, dots, downloaded, editor, expect, flip, reads, test, written } from "./support/fixtures.js";

const groups = (page) => page.locator(".lesson-group").evaluateAll((all) => all.map((group) => group.dataset.group));
const link = (page, name) => page.getByRole("link", { name, exact: true });
const passed = (page) => expect(page.locator(".feedback .good")).toBeVisible();

test("the student's board brings its track forward, is remembered, and sets the path", async ({ page, site }) => {
  await page.goto(site);
  await expect.poll(() => groups(page)).toEqual(["core", "further", "lab", "arduino", "pic", "hc11"]);
  await expect(page.locator("[data-group=core] h3").first()).toHaveText("Bits and hexadecimal");
  await expect(page.locator("[data-group=core] h3").last()).toContainText("Final project");
  await expect(link(page, "Start the first lesson")).toHaveAttribute("href", "#/lesson/first-light");

  await button(page, "PIC").click();
  await expect(page.locator(".board-choice")).toContainText("lesson 7, “The 4-bit bus”");
  await page.reload();
  await expect(button(page, "PIC")).toHaveAttribute("aria-pressed", "true");
  expect(await groups(page)).toEqual(["core", "pic", "further", "lab", "arduino", "hc11"]);
  await page.goto(`${site}#/lesson/four-bit/recap`);
  await expect(page.locator(".onward .primary")).toHaveAttribute("href", "#/lesson/final-project");
  await page.getByRole("link", { name: /^Or branch off/ }).click();
  await expect(page.locator(".eyebrow")).toContainText("PIC 1");
  await page.goto(`${site}#/lesson/final-project/recap`);
  await expect(page.locator(".onward .primary")).toHaveAttribute("href", "#/lesson/pic-hola");

  await page.goto(`${site}#/`);
  await button(page, "None").click();
  await expect(page.locator(".board-choice")).toContainText("You need none");
  await page.goto(`${site}#/lesson/final-project/recap`);
  await expect(page.locator(".onward .primary")).toHaveAttribute("href", "#/lesson/cursor");
});

test("a list of lessons asks for no board, and leads through them all", async ({ page, site }) => {
  await page.goto(`${site}?lessons=text,hc11-pc`);
  await expect.poll(() => groups(page)).toEqual(["core", "hc11"]);
  await expect(page.locator(".board-choice")).toHaveCount(0);
  await page.goto(`${site}?lessons=text,hc11-pc#/lesson/text/recap`);
  await expect(page.locator(".onward .primary")).toHaveAttribute("href", "#/lesson/hc11-pc");
});

test("the lesson on bits names a slip, and the home page takes it up again", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/bits/byte`);
  await flip(page, "DB5", "DB4", "DB3", "DB1");
  await expect(page.locator(".feedback")).toContainText("The first digit, A, goes on the left");
  await flip(page, "DB7", "DB4", "DB3", "DB0");
  await passed(page);
  await page.goto(`${site}#/`);
  await expect(link(page, "Continue: Bits and hexadecimal · Two digits for a byte")).toBeVisible();
});

test("the final project is built on the student's own script and glyph, and can be kept", async ({ page, site }) => {
  test.slow();
  const add = async (lines) => editor(page).fill(`${await written(page)}${lines}\n`);
  const next = async () => {
    await passed(page);
    await page.locator(".guide-foot .next").click();
    await expect(page.locator(".feedback .good")).toHaveCount(0);
    await expect(page.locator(".beginning")).toContainText("This is your own script");
  };
  await page.goto(`${site}#/lesson/final-project/labels`);
  await expect(page.locator(".beginning")).toContainText("a model answer");
  await page.locator(".steps a").first().click();
  await expect(page.locator(".beginning")).toHaveCount(0);
  const start = "bus 4 # mine\nwait 90ms\nrepeat 3\nnibble 3\nwait 6ms\nend\nnibble 2\ncmd 0x28 1 6 12\n";
  await editor(page).fill(start);
  await next();
  await add("cmd 1");
  await expect(page.locator(".beginning")).toContainText("brings back your script");
  await button(page, "Start over").click();
  await expect.poll(() => written(page)).toBe(start);
  await add('cmd 0xC0\nprint "Hum"\ncmd 0x80\nprint "Temp"');
  await next();
  await page.locator("[data-option=leftover]").click();
  await add(["10.1", "10.0", " 9.9"].map((value) => `cmd 0x86\nprint "${value}"\nwait 600ms`).join("\n"));
  await next();

  const drawing = ["#....", "..##.", ".#..#", ".#...", ".#...", ".#..#", "..##.", "....."];
  for (const [place, mark] of [...drawing.join("")].entries()) {
    const dot = page.locator(`.dot[data-cell="${place}"]`);
    if (mark === "#") await dot.click().then(() => expect(dot).toHaveAttribute("aria-pressed", "true"));
  }
  await add("cmd 0x8A\ndata 0");
  await next();

  // Even the solution keeps what the student has made.
  const help = page.locator(".guide-foot button").first();
  while (!(await page.locator(".solution").count())) await help.click();
  await page.locator(".solution button").click();
  await next();
  await add("wait 450ms\ncmd 0xCA\ndata 1 32 32");
  await passed(page);
  const script = await written(page);
  expect(script.startsWith(start)).toBe(true);

  await page.locator(".guide-foot .next").click();
  await expect(page.locator(".keepsake")).toBeVisible();
  // As the first page to be opened, the recap must fetch for itself all that it needs.
  await page.reload();
  const picture = await downloaded(page, button(page, "Save a picture"));
  expect(picture.toString("latin1", 1, 4)).toBe("PNG");
  await button(page, "To Arduino").click();
  expect(String(await downloaded(page, button(page, "Download display.ino")))).toMatch(/mine[^]*0x10/);
  await page.keyboard.press("Escape");
  await link(page, "Open it on the bench").click();
  await expect(page.locator(".bench")).toBeVisible();
  await expect.poll(() => written(page)).toBe(script);
  await reads(page, "Temp +9\\.9.*");
  await expect.poll(() => dots(page, 0, 10)).toEqual(drawing);
});
