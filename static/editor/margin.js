// The lines' numbers, and the marks that the page puts on lines.
import { RangeSet, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, GutterMarker, lineNumberMarkers, lineNumbers } from "@codemirror/view";

/** @import { EditorState, RangeValue, StateEffectType } from "@codemirror/state" */
/** @import { Mark } from "./types.js" */

const SVG = "http://www.w3.org/2000/svg";

/** @type {StateEffectType<Mark[]>} */
export const setMarks = StateEffect.define();

const marks = StateField.define({
  create: () => /** @type {Mark[]} */ ([]),
  update: (old, { effects }) => effects.find((effect) => effect.is(setMarks))?.value ?? old,
});

/** Gives a line's number a class. */
class Marker extends GutterMarker {
  /** @param {string} kind @param {string | undefined} outline Of an icon that stands in place of the number. */
  constructor(kind, outline) {
    super();
    this.elementClass = `at-${kind}`;
    if (outline) this.toDOM = () => icon(outline);
  }

  /** @param {Marker} other */
  eq(other) {
    return other.elementClass === this.elementClass;
  }
}

/** @param {string} outline */
function icon(outline) {
  const picture = document.createElementNS(SVG, "svg");
  picture.setAttribute("class", "icon");
  picture.setAttribute("viewBox", "0 0 16 16");
  picture.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", outline);
  return picture;
}

/** @template {RangeValue} T @param {EditorState} state @param {(kind: string) => T} make @returns {RangeSet<T>} */
function atMarkedLines(state, make) {
  const present = state.field(marks).filter(([line]) => line >= 1 && line <= state.doc.lines);
  return RangeSet.of(
    present.map(([line, kind]) => make(kind).range(state.doc.line(line).from)),
    true,
  );
}

/**
 * @param {Record<string, string>} icons @param {(line: number) => boolean} onclick
 * @returns {import("@codemirror/state").Extension}
 */
export function margin(icons, onclick) {
  return [
    marks,
    lineNumbers({ domEventHandlers: { click: ({ state }, { from }) => onclick(state.doc.lineAt(from).number) } }),
    lineNumberMarkers.compute([marks, "doc"], (state) => atMarkedLines(state, (kind) => new Marker(kind, icons[kind]))),
    EditorView.decorations.compute([marks, "doc"], (state) =>
      atMarkedLines(state, (kind) => Decoration.line({ class: `line ${kind}` })),
    ),
  ];
}
