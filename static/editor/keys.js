// The editor's keys. Tab indents, except straight after Escape, so that a keyboard can always leave.
import { defaultKeymap, historyKeymap, indentLess, indentMore, redo } from "@codemirror/commands";
import { getIndentUnit } from "@codemirror/language";
import { openSearchPanel, searchKeymap } from "@codemirror/search";
import { countColumn } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";

/** @import { Command } from "@codemirror/view" */

/** Moves on to the next tab stop, or indents the lines that are selected. @type {Command} */
function indent(view) {
  const { state } = view;
  const { empty, head } = state.selection.main;
  if (state.readOnly || !empty) return indentMore(view);
  const [line, unit] = [state.doc.lineAt(head), getIndentUnit(state)];
  const spaces = " ".repeat(unit - (countColumn(line.text, state.tabSize, head - line.from) % unit));
  view.dispatch(state.replaceSelection(spaces), { scrollIntoView: true, userEvent: "input" });
  return true;
}

/** @type {Command} */
function openReplace(view) {
  openSearchPanel(view);
  /** @type {HTMLElement | null} */ (view.dom.querySelector("input[name=replace]"))?.focus();
  return true;
}

/** @param {(line: number) => boolean} toggleBreakpoint @returns {import("@codemirror/state").Extension} */
export function keys(toggleBreakpoint) {
  // CodeMirror's own way out lasts two seconds, and does not open if Escape had a selection to drop.
  let isLeaving = false;
  const watch = EditorView.domEventObservers({
    keydown({ key }) {
      if (key !== "Tab" && key !== "Shift") isLeaving = key === "Escape";
    },
    blur: () => void (isLeaving = false),
    mousedown: () => void (isLeaving = false),
  });
  return [
    watch,
    keymap.of([
      { key: "Tab", run: (view) => !isLeaving && indent(view), shift: (view) => !isLeaving && indentLess(view) },
      { key: "F9", run: ({ state }) => toggleBreakpoint(state.doc.lineAt(state.selection.main.head).number) },
      { key: "Ctrl-h", mac: "Mod-Alt-f", run: openReplace, scope: "editor search-panel" },
      { key: "Mod-Shift-z", run: redo },
      ...searchKeymap,
      ...historyKeymap,
      ...defaultKeymap,
    ]),
  ];
}
