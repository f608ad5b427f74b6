// The editor for sketches and assembly. src/ui/instruments/source_editor.rs calls it.
import { EditorView } from "@codemirror/view";
import { Editor } from "./editor.js";

Object.assign(globalThis, {
  "lcd-tutor-editor": {
    /** @param {HTMLElement} parent @param {string} setup @param {import("./types.js").Listener} listener */
    create: (parent, setup, listener) => new Editor(parent, JSON.parse(setup), listener),
    // Only the lines in view are in the page, so tests and benchmarks reach the whole text through this.
    viewOf: EditorView.findFromDOM,
  },
});
