// Works the instruments with no mouse, and gives nothing the focus but by the Tab key.
import { button, editor, expect } from "./fixtures.js";

/** Presses Tab until `target` has the focus. */
export async function tabTo(page, target) {
  await expect(target).toBeAttached();
  // Finding the element costs more than a key press, so it is found again only if the page has replaced it.
  let element = await target.elementHandle();
  for (let stops = 0; ;) {
    const { isFocused, isConnected, tabIndents } = await element.evaluate((element) => ({
      isFocused: element === document.activeElement,
      isConnected: element.isConnected,
      tabIndents: document.activeElement.matches(".cm-content"),
    }));
    if (isFocused) return;
    if (tabIndents) await page.keyboard.press("Escape");
    if (!isConnected) element = await target.elementHandle();
    else if (stops++ < 150) await page.keyboard.press("Tab");
    else throw new Error(`150 presses of Tab did not reach ${target}`);
  }
}

export async function press(page, target, ...keys) {
  await tabTo(page, target);
  for (const key of keys) await page.keyboard.press(key);
}

/** Moves the focus in a grid of `columns` to the cell `wanted`, by the arrow keys. */
export async function arrowTo(page, columns, wanted) {
  for (let at; (at = Number(await page.locator(":focus").getAttribute("data-cell"))) !== wanted;) {
    const rows = Math.floor(wanted / columns) - Math.floor(at / columns);
    await page.keyboard.press(rows ? (rows > 0 ? "ArrowDown" : "ArrowUp") : wanted > at ? "ArrowRight" : "ArrowLeft");
  }
}

export async function choose(page, select, index) {
  await tabTo(page, select);
  const chosen = () => select.evaluate((select) => select.selectedIndex);
  for (let at; (at = await chosen()) !== index;) {
    await page.keyboard.press(at < index ? "ArrowDown" : "ArrowUp");
    await expect.poll(chosen).not.toBe(at);
  }
}

async function type(page, text) {
  await press(page, editor(page), "ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

async function draw(page, hex) {
  const rows = hex.split(" ").map((row) => parseInt(row, 16));
  for (let code = 0; code < rows.length / 8; code++) {
    await press(page, button(page, `Glyph for code ${code}`), "Enter");
    await expect(button(page, `Glyph for code ${code}`)).toHaveAttribute("aria-pressed", "true");
    const lit = await page.locator(".dot").evaluateAll((dots) => dots.map((dot) => dot.ariaPressed === "true"));
    await tabTo(page, page.locator(".dot-grid [tabindex='0']"));
    for (const [dot, isLit] of lit.entries()) {
      if (isLit === Boolean(rows[8 * code + Math.floor(dot / 5)] & (16 >> (dot % 5)))) continue;
      await arrowTo(page, 5, dot);
      await page.keyboard.press("Space");
      await expect(page.locator(".dot").nth(dot)).toHaveAttribute("aria-pressed", String(!isLit));
    }
  }
}

async function moveEdges(page, cycle) {
  const edges = ["address_valid", "address_ends", "rise", "fall", "next_rise", "data", "data_ends"];
  // The next pulse goes first, to make room for the others.
  for (const edge of ["next_rise", ...edges].filter((edge) => edge in cycle)) {
    const slider = page.locator(".edge-lab [role=slider]").nth(edges.indexOf(edge));
    for (let at; (at = Number(await slider.getAttribute("aria-valuenow"))) !== cycle[edge];) {
      await press(
        page,
        slider,
        (Math.abs(cycle[edge] - at) < 100 ? "Arrow" : "Page") + (at < cycle[edge] ? "Up" : "Down"),
      );
      await expect(slider).not.toHaveAttribute("aria-valuenow", String(at));
    }
  }
}

/** Each choice trades channels with the pin that had it, so the lowest is settled first. */
async function assignChannels(page, channels) {
  expect(channels).toBe("RS=0,RW=1,E=2,DB4-7=3-6");
  for (const [channel, name] of ["RS", "R/W", "E", "DB4", "DB5", "DB6", "DB7"].entries()) {
    await choose(page, page.getByRole("combobox", { name, exact: true }), channel + 1);
  }
}

/** Lays each of `wires`, which are written as in a lesson. */
export async function layWires(page, wires) {
  for (const [pin, end] of wires.match(/\S+/g).map((wire) => wire.split("="))) {
    for (const [side, name] of [
      ["module", pin],
      ["board", end],
    ]) {
      const sockets = page.locator(`.hookup .on-${side}`);
      const cell = Number(await sockets.locator(`[data-socket="${name}"]`).getAttribute("data-cell"));
      await tabTo(page, sockets.locator("[tabindex='0']"));
      await arrowTo(page, Infinity, cell);
      await page.keyboard.press("Enter");
    }
  }
}

async function pressPin(page, header, pin) {
  const target = header.locator(`[data-pin=${pin}]`);
  await tabTo(page, header.locator("[data-pin][tabindex='0']"));
  await arrowTo(page, 8, Number(await target.getAttribute("data-cell")));
  await page.keyboard.press("Enter");
  await expect(target).toHaveAttribute("aria-pressed", "true");
}

/** Takes each of the measurements, which are written as in a lesson, on a bus of eight data lines. */
export async function measure(page, measured) {
  const outputs = ["RS", "RW", "E", "DB0", "DB1", "DB2", "DB3", "DB4", "DB5", "DB6", "DB7", "GND", "VCC"];
  for (const [pin, how, output] of measured.split(" ").map((one) => one.split(/[/=]/))) {
    const mode = page.locator(".probe .tools button").nth(how === "to" ? 1 : 0);
    await press(page, mode, "Enter");
    await expect(mode).toHaveAttribute("aria-pressed", "true");
    const place = outputs.indexOf(output);
    await choose(page, page.locator(".probe select"), { low: 1, high: 2 + place, to: place }[how] ?? 0);
    await pressPin(page, page.locator(".probe"), pin);
  }
}

/** Chooses a question's right option, or marks its faulty pins. */
export async function answer(page, question) {
  if (question.kind !== "probe") return press(page, page.locator(`[data-option=${question.answer}]`), "Enter");
  for (const pin of question.answer.split(" ")) await pressPin(page, page.locator(".task"), pin);
}

/** How each part of a step's solution is entered. */
export const ENTER = {
  script: type,
  program: type,
  glyphs: draw,
  cycle: moveEdges,
  channels: assignChannels,
  measured: measure,
};
