// What src/ui/instruments/source_editor.rs and the editor tell each other.

export interface Setup {
  /** The instructions and directives of every assembler, in small letters, with a space between them. */
  keywords: string;
  /** The outline of each mark in the margin, on a 16 by 16 grid. */
  icons: Record<string, string>;
}

export interface Settings {
  label: string;
  placeholder: string;
  /** The id of the element that tells the keys. */
  describedBy: string;
  isC: boolean;
  readOnly: boolean;
  invalid: boolean;
  takesBreakpoints: boolean;
  /** CodeMirror's own phrases, and what to say for each. */
  phrases: Record<string, string>;
}

/** A line's number, and the class that it takes. */
export type Mark = [line: number, kind: string];

export interface Shown {
  /** Each file keeps its own history under this. */
  id: string;
  settings: Settings;
  marks: Mark[];
}

/** "edit" comes with the whole text. "line" and "breakpoint" come with a line's number. */
export type Listener = (event: "edit" | "line" | "breakpoint", id: string, value: string | number) => void;
