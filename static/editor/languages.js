// C and C++, and the colours that assembly shares with them.
import { StreamLanguage, indentUnit, syntaxHighlighting } from "@codemirror/language";
import { cpp } from "@codemirror/legacy-modes/mode/clike";
import { EditorState } from "@codemirror/state";
import { tagHighlighter, tags } from "@lezer/highlight";

/** Two spaces to a level, as in the Arduino IDE. */
export const c = [StreamLanguage.define(cpp), indentUnit.of("  "), EditorState.tabSize.of(4)];

/** The first three classes are the page's own, which its listings use too. */
export const colours = syntaxHighlighting(
  tagHighlighter([
    { tag: [tags.keyword, tags.typeName, tags.atom], class: "keyword" },
    { tag: tags.string, class: "string" },
    { tag: tags.comment, class: "comment" },
    { tag: tags.meta, class: "directive" },
  ]),
);
