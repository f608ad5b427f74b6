// One view, which shows one file at a time and keeps the others' histories.
import { history, isolateHistory, toggleComment } from "@codemirror/commands";
import { bracketMatching, indentOnInput } from "@codemirror/language";
import { openSearchPanel, search } from "@codemirror/search";
import { Annotation, Compartment, EditorState } from "@codemirror/state";
import { EditorView, highlightSpecialChars, placeholder } from "@codemirror/view";
import { assembly } from "./assembly.js";
import { difference } from "./difference.js";
import { keys } from "./keys.js";
import { c, colours } from "./languages.js";
import { margin, setMarks } from "./margin.js";
import { theme } from "./theme.js";

/** @import { Listener, Settings, Setup, Shown } from "./types.js" */

/** Marks a change that the page made, and so need not hear of. */
const fromPage = Annotation.define();
const configuration = new Compartment();
/** The page says which language a file is in, but typing may be ahead of it. No assembly has a line like this. */
const OPENS_BLOCK = /^\w[\w \t*&]*\([^;\n]*\)\s*\{/m;

export class Editor {
  /** The files that are not on show. @type {Map<string, { state: EditorState, top: number }>} */
  #others = new Map();
  /** @type {Shown | undefined} */
  #shown;
  #view;
  #listener;
  #assembly;
  #extensions;
  #isC = false;
  /** Those in force. @type {Settings | undefined} */
  #settings;

  /** @param {HTMLElement} parent @param {Setup} setup @param {Listener} listener */
  constructor(parent, { keywords, icons }, listener) {
    /** @param {number} line */
    const toggleBreakpoint = (line) => {
      if (this.#shown?.settings.takesBreakpoints) this.#tell("breakpoint", line);
      return Boolean(this.#shown?.settings.takesBreakpoints);
    };
    this.#listener = listener;
    this.#assembly = assembly(keywords);
    this.#extensions = [
      history(),
      search({ top: true }),
      indentOnInput(),
      bracketMatching(),
      highlightSpecialChars(),
      colours,
      theme,
      keys(toggleBreakpoint),
      margin(icons, toggleBreakpoint),
      // The page opens a dropped file. CodeMirror would paste its text as well.
      EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
      EditorState.transactionExtender.of(({ docChanged, newDoc }) => {
        if (!docChanged || this.#isC || !this.#settings || !OPENS_BLOCK.test(newDoc.toString())) return null;
        // Given another object for its phrases, CodeMirror would start afresh and not report this edit.
        return { effects: this.#configure(this.#settings, newDoc.toString()) };
      }),
      EditorView.updateListener.of((update) => this.#report(update)),
    ];
    this.#view = new EditorView({ parent });
  }

  /** @param {string} json A {@link Shown}. @param {string} text */
  show(json, text) {
    /** @type {Shown} */
    const shown = JSON.parse(json);
    const isOtherFile = shown.id !== this.#shown?.id;
    const effects = [/** @type {import("@codemirror/state").StateEffect<unknown>} */ (setMarks.of(shown.marks))];
    const hasNewSettings = JSON.stringify(shown.settings) !== JSON.stringify(this.#shown?.settings);
    if (isOtherFile || hasNewSettings || this.#isC !== shown.settings.isC) {
      effects.push(this.#configure(shown.settings, text));
    }
    if (isOtherFile) this.#open(shown.id, text);
    this.#shown = shown;
    const changes = difference(this.#view.state.doc.toString(), text.replace(/\r\n?/g, "\n"));
    const annotations = changes ? [fromPage.of(true), isolateHistory.of("full")] : [];
    this.#view.dispatch({ changes, effects, annotations });
  }

  /** Brings a line into view, and leaves the page around the editor where it is. @param {number} number */
  reveal(number) {
    this.#view.requestMeasure({
      read: (view) => view.lineBlockAt(this.#line(number).from),
      write: ({ top, bottom, height }, { scrollDOM }) => {
        const lowest = bottom + height - scrollDOM.clientHeight;
        scrollDOM.scrollTop = Math.max(Math.min(scrollDOM.scrollTop, top - height), lowest);
      },
    });
  }

  /** Puts the caret before a line's first word. @param {number} number */
  goTo(number) {
    const { from, text } = this.#line(number);
    const anchor = from + text.length - text.trimStart().length;
    this.#view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { yMargin: 42 }) });
    this.#view.focus();
  }

  find() {
    openSearchPanel(this.#view);
  }

  comment() {
    toggleComment(this.#view);
    this.#view.focus();
  }

  destroy() {
    this.#view.destroy();
  }

  /** @param {number} number */
  #line(number) {
    const { doc } = this.#view.state;
    return doc.line(Math.max(1, Math.min(number, doc.lines)));
  }

  /** @param {string} id @param {string} doc */
  #open(id, doc) {
    const view = this.#view;
    if (this.#shown) this.#others.set(this.#shown.id, { state: view.state, top: view.scrollDOM.scrollTop });
    const known = this.#others.get(id);
    view.setState(known?.state ?? EditorState.create({ doc, extensions: [this.#extensions, configuration.of([])] }));
    view.requestMeasure({ read: () => known?.top ?? 0, write: (top) => (view.scrollDOM.scrollTop = top) });
  }

  /** @param {Settings} settings @param {string} text */
  #configure(settings, text) {
    this.#settings = settings;
    this.#isC = settings.isC || OPENS_BLOCK.test(text);
    return configuration.reconfigure([
      this.#isC ? c : this.#assembly,
      EditorState.readOnly.of(settings.readOnly),
      EditorState.phrases.of(settings.phrases),
      settings.readOnly ? [] : placeholder(settings.placeholder),
      EditorView.editorAttributes.of({ class: settings.takesBreakpoints ? "takes-breakpoints" : "" }),
      EditorView.contentAttributes.of({
        "aria-label": settings.label,
        "aria-invalid": String(settings.invalid),
        tabindex: "0",
        ...(settings.readOnly ? { inputmode: "none" } : { "aria-describedby": settings.describedBy }),
      }),
    ]);
  }

  /** @param {import("@codemirror/view").ViewUpdate} update */
  #report({ docChanged, state, transactions }) {
    const { empty, head } = state.selection.main;
    if (transactions.some((one) => one.docChanged && !one.annotation(fromPage))) {
      this.#tell("edit", state.doc.toString());
    } else if (!docChanged && empty && transactions.some((one) => one.isUserEvent("select"))) {
      this.#tell("line", state.doc.lineAt(head).number);
    }
  }

  /** @param {Parameters<Listener>[0]} event @param {string | number} value */
  #tell(event, value) {
    if (this.#shown) this.#listener(event, this.#shown.id, value);
  }
}
