// The editor's look. Its colours are the page's, so it follows both themes. The style sheets colour marked lines.
import { EditorView } from "@codemirror/view";

const control = {
  minHeight: "26px",
  margin: "0",
  padding: "0 8px",
  border: "1px solid var(--edge)",
  borderRadius: "6px",
  background: "var(--paper)",
  color: "var(--ink)",
  font: "inherit",
};

export const theme = EditorView.theme({
  "&": { position: "absolute !important", inset: "1px", isolation: "isolate" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { flex: "1", minHeight: "0", overflow: "auto", font: "inherit" },
  ".cm-content": { padding: "0 0 21px", caretColor: "var(--ink) !important" },
  ".cm-line": { display: "block", padding: "0 8px 0 6px" },
  ".cm-line.breakpoint::before": { content: "none" },
  ".cm-placeholder": { color: "var(--muted)" },
  ".cm-specialChar": { color: "var(--red)" },
  ".directive": { color: "var(--violet)" },
  "&.cm-focused .cm-matchingBracket": { background: "none", outline: "1px solid var(--edge)" },
  "&.cm-focused .cm-nonmatchingBracket": { background: "none", outline: "1px dashed var(--red)" },

  ".cm-gutters": { border: "0", background: "var(--paper)", color: "var(--muted)" },
  ".cm-lineNumbers .cm-gutterElement": { position: "relative", minWidth: "40px", padding: "0 4px 0 18px" },
  "&.takes-breakpoints .cm-lineNumbers": { cursor: "pointer" },
  ".at-error": { background: "var(--red-wash)", color: "var(--red)" },
  ".at-warning": { background: "var(--amber-wash)", color: "var(--amber)" },
  ".at-breakpoint::before": {
    position: "absolute",
    inset: "6px auto auto 5px",
    border: "5px solid var(--red)",
    borderRadius: "50%",
    content: '""',
  },

  ".cm-panels": { borderColor: "var(--line)", background: "var(--well)", color: "var(--ink)" },
  ".cm-panel": { font: "12.5px system-ui, sans-serif" },
  ".cm-panel.cm-search": { padding: "4px 30px 0 8px" },
  ".cm-panel.cm-search :is(input, button, label)": { margin: "0 4px 4px 0" },
  ".cm-textfield": { ...control, width: "11em" },
  ".cm-button, .cm-button:active": control,
  ".cm-panel.cm-search label": { display: "inline-flex", alignItems: "center", minHeight: "24px", fontSize: "inherit" },
  ".cm-panel.cm-search input[type=checkbox]": { width: "16px", height: "16px", margin: "5px" },
  ".cm-panel.cm-search [name=close]": { width: "26px", minHeight: "26px", top: "4px", right: "0", fontSize: "18px" },
  // This would select every match, and the editor has one caret.
  ".cm-panel.cm-search [name=select]": { display: "none" },
  ".cm-searchMatch": { background: "var(--amber-wash)", outline: "1px solid var(--amber)" },
  ".cm-searchMatch-selected": { outlineWidth: "2px" },
});
