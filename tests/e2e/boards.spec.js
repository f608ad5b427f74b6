import { button, downloaded, editor, expect, lineNumber, reads, test } from "./support/fixtures.js";

const program = (body) =>
  ` list p=16f84a\n include <p16f84a.inc>\n cblock 0x0C\n letter\n endc\n${body}\n include <LCD_4BIT.INC>\n include <RETARDOS.INC>\n end\n`;
const COUNTING = program(
  " call LCD_Inicializa\n movlw 'A'\n movwf letter\nloop movf letter,W\n call LCD_Caracter\n incf letter,F\n call Retardo_1s\n goto loop",
);
const value = (page, name) => page.locator(`.readings [data-name="${name}"] b`);
const next = (page) => page.locator(".line.next");
const file = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text, "latin1") });

async function openBoards(page, site, source) {
  await page.goto(`${site}#/boards`);
  await reads(page, "OK");
  if (source) await editor(page).fill(source);
}

test("a program is typed, run, stopped at a breakpoint and stepped", async ({ page, site }) => {
  await openBoards(page, site, COUNTING.replace("'A'", ""));
  await expect(page.locator(".editor-foot")).toContainText("main.asm");
  await expect(page.locator(".line.error")).toContainText("movlw");
  await button(page, "Go there").click();
  await expect(editor(page)).toBeFocused();
  await page.keyboard.press("End");
  await page.keyboard.type("'A'");
  await reads(page, "AB");

  await lineNumber(page, 10).click();
  await button(page, "Flat out").click();
  await expect(next(page)).toContainText("call LCD_Caracter");
  await expect(value(page, "W")).toHaveText("41");
  await button(page, "Step over").click();
  await expect(next(page)).toContainText("incf letter");
  await reads(page, "A");
  await button(page, "Step").click();
  await expect(value(page, "letter")).toHaveText("42");
  await button(page, "Zero").click();
  await button(page, "Step over").click();
  await expect(page.locator(".stopwatch")).toHaveAttribute("data-cycles", "1000000");

  await button(page, "Run").click();
  await expect(next(page)).toContainText("call LCD_Caracter");
  await button(page, "Step").click();
  await expect(button(page, "LCD_4BIT.INC")).toHaveAttribute("aria-pressed", "true");
  await button(page, "Reset").click();
  await expect(next(page)).toContainText("call LCD_Inicializa");
  await reads(page, "A");
});

test("a breakpoint keeps to its line, and an endless loop can be paused", async ({ page, site }) => {
  await openBoards(page, site, COUNTING);
  await page.locator(".cm-line", { hasText: "incf" }).click();
  await page.keyboard.press("F9");
  await editor(page).fill(`; one\n; two\n${COUNTING}`);
  await expect(page.locator(".line.breakpoint")).toContainText("incf");
  await editor(page).fill(" goto $\n end");
  await button(page, "Flat out").click();
  await expect(page.locator(".state")).toContainText("Running");
  await button(page, "Pause").click();
  await expect(next(page)).toContainText("goto $");
});

test("each error of a program is listed, and marked at its line", async ({ page, site }) => {
  await openBoards(page, site, " movwl 1\n goto nowhere\n goto nowhere\n bsf 3");
  await expect(page.locator(".program .line.error")).toHaveText([/movwl 1/, /goto nowhere/, /bsf 3/]);
  await expect(page.locator(".editor-foot .callout.error")).toHaveText([/movwl/, /nowhere/, /2 operands/]);
});

test("a program's files open together, and its image opens again as source", async ({ page, site }) => {
  await openBoards(page, site);
  const chooser = page.locator(".bench-bar input[type=file]");
  await chooser.setInputFiles([
    file("TEXT.INC", " movlw 'ñ'\r\n call LCD_Caracter\r\n"),
    file("go.asm", program(" call LCD_Inicializa\n include text.inc\n sleep")),
  ]);
  await reads(page, "ñ");
  const image = await downloaded(page, button(page, "Download .hex"));
  await button(page, "TEXT.INC").click();
  await editor(page).fill(" retrun");
  await expect(page.locator(".editor-foot")).toContainText(/TEXT.INC.*mean return/i);
  await chooser.setInputFiles(file("bad.hex", image.toString().replace(/..\r?\n(?=:00000001)/, "ZZ\n")));
  await expect(page.locator(".status .error")).toContainText("bad.hex");
  await chooser.setInputFiles(file("go.hex", image.toString()));
  await expect(page.locator(".status .note")).toContainText("same image");
  await page.reload();
  await reads(page, "ñ");
});

test("the doctor points at the line, and a push-button reaches the program", async ({ page, site }) => {
  await openBoards(page, site);
  await page.getByLabel("Board", { exact: true }).selectOption("pic-basic");
  await expect(page.locator(".wiring svg")).toHaveAttribute("aria-label", /RS RB4, R\/W GND, E RB5/);
  await expect(page.locator(".finding").first()).toBeVisible();
  await page.getByLabel("Board", { exact: true }).selectOption("pic16f84a");
  await editor(page).fill(
    program(" call LCD_Inicializa\n btfsc PORTA,4\n goto $-1\n movlw '!'\n call LCD_Caracter\n sleep"),
  );
  await button(page, "More settings").click();
  await page.getByLabel("Push-buttons").fill("RA4");
  await button(page, "Button on RA4").click({ delay: 150 });
  await reads(page, "!");
  await editor(page).fill(program(" call LCD_Inicializa\n return"));
  await expect(page.locator("[data-code=stack-underflow]")).toContainText("Line 7");
});

test("stepping over a call that never returns stops where the processor falls asleep", async ({ page, site }) => {
  await page.goto(`${site}#/boards`);
  await editor(page).fill(" call nap\n goto $\nnap sleep\n end");
  for (const name of ["Power on", "Step over"]) await button(page, name).click();
  await expect(page.locator(".debugger")).toContainText("Asleep");
  await expect(button(page, "Run")).toBeVisible();
});
