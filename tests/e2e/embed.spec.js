import { START, button, editor, expect, finishFirstLight, flip, reads, test } from "./support/fixtures.js";
import { ROOT, serve } from "./support/server.js";

/** Opens a course page, on another origin than the site's, that records the events and messages it gets. */
async function coursePage(page, site, body) {
  const recorder = `<script>window.events = []; window.messages = [];
    for (const type of ["ready", "progress", "complete"]) addEventListener("lcd-tutor-" + type, (event) => events.push({ type, id: event.target.id, ...event.detail }));
    addEventListener("message", (event) => messages.push(event.data));</script>`;
  const html = `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">${recorder}<script src="${site}embed.js"></script>${body}`;
  const host = await serve(`${ROOT}/absent`, { files: { "index.html": html } });
  await page.goto(host.url);
  return host;
}
const frame = (page, id) => page.frameLocator(`#${id} iframe`);
const events = (page, type) => page.evaluate((type) => window.events.filter((event) => event.type === type), type);
const fits = (page, id) =>
  expect
    .poll(
      async () =>
        (await page.locator(`#${id} iframe`).boundingBox()).height -
        (await frame(page, id)
          .locator("body")
          .evaluate((body) => Math.ceil(body.getBoundingClientRect().height))),
    )
    .toBe(0);

for (const blocked of [false, true]) {
  test(`two embeds resize and report completion${blocked ? " with storage blocked" : ""}`, async ({ page, site }) => {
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
      '<lcd-tutor id="a" lesson="first-light"></lcd-tutor><lcd-tutor id="b" lesson="waiting" step="3" lang="es"></lcd-tutor>',
    );
    await expect(frame(page, "b").locator(".guide-foot")).toContainText("Pista");
    await expect(frame(page, "b").locator("header, .next, .steps")).toHaveCount(0);
    await fits(page, "b");
    const tall = (await page.locator("#b iframe").boundingBox()).height;
    expect(tall).toBeGreaterThan(600);

    await finishFirstLight(frame(page, "a"));
    await fits(page, "a");
    expect(await events(page, "complete")).toEqual([
      { type: "complete", id: "a", lesson: "first-light", step: null, passed: 6, steps: 6, score: 100 },
    ]);
    expect((await events(page, "progress")).filter(({ id }) => id === "a").map(({ passed }) => passed)).toEqual([
      0, 1, 2, 3, 4, 5, 6,
    ]);

    await editor(frame(page, "b")).fill('pace manual\ncmd 0x01\nwait 3ms\npace auto\nprint "Hello"');
    await expect
      .poll(async () => (await events(page, "complete"))[1])
      .toMatchObject({ id: "b", lesson: "waiting", step: "lost-letter", steps: 1 });
    await host.close();
  });
}

test("a bench, the studio and a figure each keep to themselves", async ({ page, site }) => {
  const bench = (id) => `<lcd-tutor id="${id}" view="bench">\n  ${START}  print "${id} &amp; &lt;b&gt;"\n</lcd-tutor>`;
  const host = await coursePage(
    page,
    site,
    `${bench("a")}${bench("b")}<lcd-tutor id="c" view="glyphs"></lcd-tutor><lcd-tutor id="d" view="panel" script='print "Figure"'></lcd-tutor>`,
  );
  await reads(frame(page, "a"), "a & <b>");
  await button(frame(page, "a"), "Text right 0x1C").click();
  await page.reload();
  await reads(frame(page, "a"), " a & <b>");
  await reads(frame(page, "b"), "b & <b>");
  await expect(frame(page, "c").locator(".dot")).toHaveCount(40);
  await expect(frame(page, "d").locator("canvas")).toHaveAttribute("aria-label", /Figure/);
  await fits(page, "d");
  expect(await page.evaluate(() => scrollY)).toBeLessThan(700);
  await host.close();
});

test("a frame far out of sight fits its page, however late that comes", async ({ page, site }) => {
  let arrive;
  const arrived = new Promise((resolve) => (arrive = resolve));
  await page.route(/-studio\.wasm/, (route) => arrived.then(() => route.continue()));
  const host = await coursePage(
    page,
    site,
    '<div style="height:9000px"></div><lcd-tutor id="a" view="glyphs"></lcd-tutor>',
  );
  await expect(frame(page, "a").locator(".awaited")).toBeAttached();
  await fits(page, "a");
  arrive();
  await expect(frame(page, "a").locator(".dot")).toHaveCount(40);
  await fits(page, "a");
  await host.close();
});

test("a plain 500 px frame is usable, asks Canvas for room, and obeys only its parent's well-formed messages", async ({
  page,
  site,
}) => {
  const host = await coursePage(
    page,
    site,
    `<div id="a"><iframe src="${site}?embed=1#/lesson/first-light" width="500" height="500"></iframe></div><iframe id="other" srcdoc=""></iframe>`,
  );
  const heading = frame(page, "a").locator("h1");
  await flip(frame(page, "a"), "Power");
  expect(
    await frame(page, "a")
      .locator("html")
      .evaluate((root) => root.scrollWidth - root.clientWidth),
  ).toBe(0);
  await expect
    .poll(() =>
      page.evaluate(() => window.messages.some(({ subject, height }) => subject === "lti.frameResize" && height > 500)),
    )
    .toBe(true);

  const spanish = { source: "lcd-tutor-host", type: "language", lang: "es" };
  const send = (from, message) => from.evaluate((message) => top.frames[0].postMessage(message, "*"), message);
  await send(page.frames().at(-1), spanish);
  for (const malformed of ["es", null, { ...spanish, source: "x" }, { ...spanish, lang: 7 }, { ...spanish, extra: 1 }])
    await send(page, malformed);
  await page.evaluate(() => (window.messages.length = 0));
  await send(page, { source: "lcd-tutor-host", type: "report" });
  await expect.poll(() => page.evaluate(() => window.messages.find(({ type }) => type === "progress")?.passed)).toBe(1);
  await expect(heading).toHaveText("Give it power");
  await send(page, spanish);
  await expect(heading).toHaveText("Dale alimentación");
  await host.close();
});

test("the element ignores messages that are not from its own frame", async ({ page, site }) => {
  const host = await coursePage(page, site, '<lcd-tutor id="a" lesson="first-light"></lcd-tutor>');
  await page.evaluate(() =>
    postMessage({ source: "lcd-tutor", type: "complete", lesson: "first-light", passed: 6, steps: 6, score: 100 }, "*"),
  );
  await expect.poll(() => events(page, "progress")).toHaveLength(1);
  expect(await events(page, "complete")).toEqual([]);
  await host.close();
});
