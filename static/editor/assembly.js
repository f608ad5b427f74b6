// Assembly for any family: its colours, its comments and its indentation.
import { StreamLanguage, indentService, indentUnit } from "@codemirror/language";
import { EditorState, countColumn } from "@codemirror/state";

const TAB_WIDTH = 8;

/** @param {string} keywords @returns {import("@codemirror/state").Extension} */
export function assembly(keywords) {
  const known = new Set(keywords.split(" "));
  /** @param {string} word */
  const isKeyword = (word) => known.has(word.replace(/^[#$.]+/, "").toLowerCase());

  const language = StreamLanguage.define({
    startState: () => ({ hasOperation: false }),
    token(stream, state) {
      if (stream.sol()) state.hasOperation = false;
      if (stream.match(stream.sol() ? /^\s*[;*].*/ : /^;.*/)) return "comment";
      // This is a number, such as b'0101'.
      if (stream.match(/^[a-z]'[^']*'/i)) return null;
      if (stream.match(/^('''|"(\\.|[^"])*"?|'(\\.|[^'])*'?)/)) return "string";
      if (!stream.match(/^[#$.]?[\p{L}\d_]+/u)) stream.next();
      if (state.hasOperation || !isKeyword(stream.current())) return null;
      state.hasOperation = true;
      return "keyword";
    },
    languageData: { commentTokens: { line: ";" } },
  });

  // A new line begins under the operation of the line above, even where a label stands before that.
  const indentation = indentService.of((context, position) => {
    const above = context.lineAt(position, -1);
    if (context.simulatedBreak !== position) return null;
    const [start, label] = /^([\p{L}_][\p{L}\d_]*):?\s*/u.exec(above.text) ?? [];
    if (!start || isKeyword(label)) return null;
    const rest = above.text.slice(start.length);
    if (/^(equ|set)\b|^=/i.test(rest)) return 0;
    return /^[^;]/.test(rest) ? countColumn(start, TAB_WIDTH) : TAB_WIDTH;
  });

  return [language, indentation, indentUnit.of(" ".repeat(TAB_WIDTH)), EditorState.tabSize.of(TAB_WIDTH)];
}
