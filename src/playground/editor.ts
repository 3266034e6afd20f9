import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { javascript } from "@codemirror/lang-javascript";
import { bracketMatching, indentOnInput, syntaxHighlighting } from "@codemirror/language";
import {
  Annotation,
  Compartment,
  EditorState,
  type Extension,
  Facet,
  type Line,
  type Range,
  RangeSet,
  type Text,
  Transaction,
} from "@codemirror/state";
import {
  Decoration,
  EditorView,
  GutterMarker,
  gutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { reveal } from "./reveal.js";

/** Where a thread is: at its next access, or if `hollow` at a call that it is inside. */
export interface ThreadMark {
  readonly line: number;
  readonly thread: number;
  readonly hollow: boolean;
}

/** All that the editor shows. */
export interface Sheet {
  readonly text: string;
  readonly editable: boolean;
  readonly marks: readonly ThreadMark[];
  readonly errorLine: number | undefined;
}

class Badges extends GutterMarker {
  constructor(private readonly marks: readonly ThreadMark[]) {
    super();
  }

  override toDOM(): Node {
    const badges = this.marks.map(({ thread, hollow }) =>
      Object.assign(document.createElement("span"), {
        className: `badge thread-${thread}${hollow ? " hollow" : ""}`,
        textContent: `${thread}`,
      }),
    );
    const box = Object.assign(document.createElement("span"), { className: "marks" });
    box.append(...badges);
    return box;
  }
}

const ACCESS = Decoration.mark({ class: "access" });
const fromPage = Annotation.define<true>();
const sheetFacet = Facet.define<Sheet, Sheet | undefined>({ combine: ([sheet]) => sheet });

function linesOf(doc: Text): Line[] {
  return Array.from({ length: doc.lines }, (_, index) => doc.line(index + 1));
}

const decorations = EditorView.decorations.compute(["doc", sheetFacet], (state) => {
  const { marks = [], errorLine } = state.facet(sheetFacet) ?? {};
  const ranges = linesOf(state.doc).flatMap(({ from, number, text }): Range<Decoration>[] => {
    const isNext = marks.some(({ line, hollow }) => line === number && !hollow);
    // A line that wraps goes on below its own indentation.
    const hang = text.search(/[^ ]|$/) + 2;
    const attributes = {
      class: number === errorLine ? "is-wrong" : isNext ? "is-next" : "",
      style: `padding-left: ${hang + 0.5}ch; text-indent: -${hang}ch`,
      "data-line": `${number}`,
    };
    // Calls on `memory` stand out, since they are the steps.
    const calls = Array.from(text.matchAll(/(?<=\bmemory\.)\w+/g), ({ index, 0: name }) =>
      ACCESS.range(from + index, from + index + name.length),
    );
    return [Decoration.line({ attributes }).range(from), ...calls];
  });
  return Decoration.set(ranges);
});

const threadGutter = gutter({
  class: "thread-gutter",
  markers: ({ state }) =>
    RangeSet.of(
      linesOf(state.doc).flatMap(({ from, number }) => {
        const here = state.facet(sheetFacet)?.marks.filter(({ line }) => line === number) ?? [];
        return here.length > 0 ? [new Badges(here).range(from)] : [];
      }),
    ),
});

/** CodeMirror's own scrolling would move the page too, and the step buttons with it. */
const scrollsAlone = EditorView.scrollHandler.of((view, { head }, { y }) => {
  const { node } = view.domAtPos(head);
  const line = (node instanceof Element ? node : node.parentElement)?.closest(".cm-line");
  if (y !== "center" || !line) return false;
  reveal(view.scrollDOM, line);
  return true;
});

/** The source of a lock in CodeMirror, with each thread's line marked. */
export class Editor {
  private readonly view: EditorView;
  private readonly settings = new Compartment();

  constructor(parent: Element, onEdit: (text: string) => void) {
    const extensions: Extension = [
      threadGutter,
      lineNumbers(),
      // Shows the characters with which code from a link could read as other than it runs.
      highlightSpecialChars(),
      history(),
      indentOnInput(),
      bracketMatching(),
      // Tab is left to move the focus.
      keymap.of([...defaultKeymap, ...historyKeymap]),
      javascript({ typescript: true }),
      syntaxHighlighting(classHighlighter),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "The lock's code", tabindex: "0" }),
      decorations,
      scrollsAlone,
      this.settings.of([]),
      EditorView.updateListener.of(({ transactions, state }) => {
        if (transactions.some((each) => each.docChanged && !each.annotation(fromPage))) onEdit(state.doc.toString());
      }),
    ];
    this.view = new EditorView({ parent, extensions });
  }

  show(sheet: Sheet): void {
    const { state } = this.view;
    const text = state.toText(sheet.text);
    // The text that an editor opens with is not an edit to undo.
    const addToHistory = Transaction.addToHistory.of(state.doc.length > 0);
    this.view.dispatch({
      changes: text.eq(state.doc) ? [] : { from: 0, to: state.doc.length, insert: text },
      annotations: [fromPage.of(true), addToHistory],
      effects: this.settings.reconfigure([
        sheetFacet.of(sheet),
        EditorView.editable.of(sheet.editable),
        EditorState.readOnly.of(!sheet.editable),
      ]),
    });
  }

  scrollTo(line: number): void {
    const { doc } = this.view.state;
    if (Number.isInteger(line) && line >= 1 && line <= doc.lines) {
      this.view.dispatch({ effects: EditorView.scrollIntoView(doc.line(line).from, { y: "center" }) });
    }
  }

  destroy(): void {
    this.view.destroy();
  }
}
