import { diffWordsWithSpace, structuredPatch } from "diff";
import type { JSX } from "preact";
import { misprints } from "../misprints.js";
import { baseName, type Sources } from "../sources.js";

const SIGNS = { "-": "printed", "+": "repaired", " ": "both" } as const;

/** `text`, with the words that `other` lacks marked. */
function Words({ text, other }: { readonly text: string; readonly other: string | undefined }): JSX.Element {
  const parts = diffWordsWithSpace(other ?? text, text).filter(({ removed }) => !removed);
  return <code>{parts.map(({ value, added }, index) => (added ? <mark key={index}>{value}</mark> : value))}</code>;
}

function Hunk({ lines }: { readonly lines: readonly string[] }): JSX.Element {
  const indent = Math.min(...lines.map((line) => line.slice(1).search(/\S/)).filter((column) => column >= 0));
  const textOf = (line: string): string => line.slice(1 + indent);
  const signed = (sign: string): string[] => lines.filter((line) => line[0] === sign).map(textOf);
  // Words are compared only where one line took the place of one line.
  const isPair = signed("-").length === 1 && signed("+").length === 1;
  return (
    <div class="hunk">
      {lines.map((line, index) => {
        const sign = line[0] as keyof typeof SIGNS;
        const other = isPair && sign !== " " ? signed(sign === "-" ? "+" : "-")[0] : undefined;
        return (
          <div key={index} class={SIGNS[sign]}>
            <span>{sign === "-" ? "−" : sign}</span>
            <Words text={textOf(line)} other={other} />
          </div>
        );
      })}
    </div>
  );
}

/** A fault in print against its repair. */
export function Diff({ fault, sources }: { readonly fault: string; readonly sources: Sources }): JSX.Element {
  const { file, edits } = misprints[fault] ?? { file: "", edits: [] };
  const repaired = sources.textOf(file);
  const printed = edits.reduce((text, [repair, misprint]) => text.replace(repair, () => misprint), repaired);
  const { hunks } = structuredPatch(file, file, printed, repaired, "", "", { context: 1 });
  return (
    <details class="diff" open>
      <summary>
        <span class="side printed">− as printed</span> <span class="side repaired">+ repaired</span>{" "}
        <span class="hint">in {baseName(file)}</span>
      </summary>
      <div class="scroller">
        {hunks.map(({ oldStart, lines }) => (
          <Hunk key={oldStart} lines={lines} />
        ))}
      </div>
    </details>
  );
}
