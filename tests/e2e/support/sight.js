import { expect } from "@playwright/test";

export const LAPTOP = { width: 1366, height: 768 };
export const PHONE = { width: 390, height: 844 };

/** A window for axe, which would take a control that is half scrolled under a phone's bar for one that is too small. */
export const wholePage = (width) => ({ width, height: width < LAPTOP.width ? 2400 : LAPTOP.height });

/** Runs in the page. Names each of `selectors` that is missing, and each match that is off screen or covered. */
export function outOfSight(selectors) {
  const fault = (element) => {
    const { left, right, top, bottom, width, height } = element.getBoundingClientRect();
    if (!width || !height) return "has no size";
    const [across, down] = [Math.min(8, width / 2), Math.min(4, height / 2)];
    for (const x of [left + across, left + width / 2, right - across]) {
      for (const y of [top + down, top + height / 2, bottom - down]) {
        const found = document.elementFromPoint(x, y);
        if (!found) return `is outside the window, at ${Math.round(top)} to ${Math.round(bottom)}`;
        if (!element.contains(found))
          return `is hidden by .${found.closest("[class]")?.getAttribute("class")} at ${Math.round(y)}`;
      }
    }
    return null;
  };
  const faults = selectors.flatMap((selector) => {
    const elements = [...document.querySelectorAll(selector)];
    if (!elements.length) return [`${selector} is missing`];
    return elements.filter(fault).map((one) => `${selector} (${one.getAttribute("class")}) ${fault(one)}`);
  });
  if (document.documentElement.scrollWidth > window.innerWidth) faults.push("the page scrolls sideways");
  return faults;
}

/** Waits until all that `selectors` match is inside the window, with nothing over it. */
export function inSight(page, selectors, message) {
  return expect.poll(() => page.evaluate(outOfSight, selectors), { message }).toEqual([]);
}

/** Runs in the page. Goes to what the step is answered with, as a student would, and marks it `data-control`. */
export function goToControl() {
  const instruments = [
    ".dot-grid",
    ".hookup .sheet",
    ".probe .header-pins",
    ".editor:has(textarea:not([readonly]), .cm-content:not([aria-readonly]))",
    ".switch-bank:has(button:enabled)",
    ".control-pad",
    ".sketch",
    ".channels",
    ".module :is(.power, .knob)",
    ".card-head ~ * :is(button, input, select)",
    ".card :is(button, input, select)",
    ".module",
  ];
  const options = [".task .option:last-of-type", ".task :is(button, input)"];
  const control = [...options, ...instruments].map((one) => document.querySelector(`.lesson ${one}`)).find(Boolean);
  control.dataset.control = "";
  (control.querySelector("button:enabled, input, textarea, [tabindex='0']") ?? control).focus({ preventScroll: true });
  control.scrollIntoView({ block: "nearest" });
}
