import { START, button, downloaded, editor, expect, openBench, panel, reads, test } from "./support/fixtures.js";
import { session } from "./support/session.js";

const choose = (page, name, buffer) =>
  page.locator(".bench-bar input[type=file]").setInputFiles({ name, mimeType: "text/plain", buffer });

async function drop(page, name, text) {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, text],
  );
  await page.locator("main").dispatchEvent("drop", { dataTransfer });
}

/** A 4-bit host that does not wait after Clear, as a spreadsheet with decimal commas saves it. */
function hurriedTable() {
  const pulses = [
    [0, 3],
    [5000, 3],
    [5200, 3],
    [5400, 2],
    [5600, 2],
    [5610, 8],
    [5800, 0],
    [5810, 12],
    [6000, 0],
    [6010, 1],
  ];
  const letters = [...Buffer.from("Lost")].flatMap((code, n) => [
    [7000 + n * 600, code >> 4, 1],
    [7010 + n * 600, code & 15, 1],
  ]);
  const row = (micros, nibble, rs, e) =>
    [
      ((micros - 100) / 1e6).toFixed(6).replace(".", ","),
      rs,
      e,
      ...[0, 1, 2, 3].map((bit) => (nibble >> bit) & 1),
    ].join(";");
  const rows = [...pulses, ...letters].flatMap(([at, nibble, rs = 0]) =>
    [0, 1, 0].map((e, n) => row(at + 2 * n + (n >> 1), nibble, rs, e)),
  );
  return ["\uFEFFTime [s];Channel 0;Channel 1;Channel 2;Channel 3;Channel 4;Channel 5", ...rows].join("\r\n");
}

test("a faulty capture is dropped on the bench, and leads to its finding and its edge", async ({ page, site }) => {
  await openBench(page, site, `${START}print "mine"`);
  await drop(page, "lab.CSV", hurriedTable());
  await reads(page, "ost");
  await expect(page.locator(".capture")).toContainText("E=Channel 1");
  const finding = page.locator("[data-code=write-while-busy]");
  await finding.getByRole("button", { name: "Show me" }).click();
  await expect(page.locator(".rewound")).toContainText("7");
  const view = await page
    .locator("canvas.diagram")
    .evaluate((canvas) => [canvas.dataset.from, canvas.dataset.to].map(Number));
  expect(view[0]).toBeLessThan(7_005_000);
  expect(view[1]).toBeGreaterThan(7_005_000);

  await page.getByLabel("DB4", { exact: true }).selectOption("Channel 5");
  await expect(page.getByLabel("DB7", { exact: true })).toHaveValue("Channel 2");
  await expect(panel(page)).not.toHaveAttribute("aria-label", /ost/);
  await button(page, "Close").click();
  await reads(page, "mine");
});

test("a broken capture is refused, a long one can be cancelled, and the bench keeps what it had", async ({
  page,
  site,
}) => {
  await openBench(page, site, `${START}print "mine"`);
  await choose(page, "cut.sr", session(2e6).subarray(0, 900));
  await expect(page.locator(".status .error")).toContainText(/cut.sr.*cut short/);
  await choose(page, "long.sr", session(2e9));
  await expect.poll(() => page.locator("progress").evaluate((bar) => bar.value)).toBeGreaterThan(0);
  await button(page, "Cancel").click();
  await expect(page.locator("progress")).toHaveCount(0);
  await reads(page, "mine");
  await choose(page, "short.sr", session(4e6));
  await reads(page, "A long capture");
  await page.reload();
  await expect(editor(page)).toHaveValue(/mine/);
});

test("a run through the backpack is exported, and opens again with the same screen", async ({ page, site }) => {
  const script = 'panel 20x4\nbackpack 0x27\nwait 50ms\nnibble 2\ncmd 0x28 0x0C 0x01 0x94\nprint "I2C"';
  await openBench(page, site, `${script}\nbacklight off`);
  await expect(panel(page)).toHaveAttribute("aria-label", /Row 3.*I2C.*backlight is off/i);
  await button(page, "Timing").click();
  await page.locator(".timing").getByRole("button", { name: "Save" }).click();
  const buffer = await downloaded(page, button(page, "Signals (VCD)"));
  await editor(page).fill(script.replace("0x27", "0x27\ndriver 0x3F").replace("20x4", "16x2"));
  await expect(page.locator(".finding")).toHaveAttribute("data-code", "wrong-address");
  await choose(page, "run.vcd", buffer);
  await expect(panel(page)).toHaveAttribute("aria-label", /Row 3.*I2C/i);
});
