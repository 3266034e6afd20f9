import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { highlight } from "../highlight.js";
import type { Setup } from "../scene.js";
import { baseName, type Place, type Sources } from "../sources.js";
import { Badge, Panel, useFollow } from "./parts.js";

interface Props {
  readonly sources: Sources;
  readonly setup: Setup;
  /** By thread: its next access, then the calls that it is inside. */
  readonly places: readonly (readonly Place[])[];
  readonly followed: number;
  /** Whenever this changes, the view goes back to the followed thread. */
  readonly moment: unknown;
}

/** A printed form may have the same file name as its repair. */
const tabName = (file: string): string => (file.includes("/printed/") ? "printed/" : "") + baseName(file);

function colour(source: string): JSX.Element[] {
  return highlight(source).map((spans, line) => {
    // A line that wraps goes on below its own indentation.
    const hang = (spans[0]?.text.search(/\S|$/) ?? 0) + 4;
    return (
      <code key={line} style={{ paddingLeft: `${hang}ch`, textIndent: `-${hang}ch` }}>
        {spans.map(({ kind, text }, index) => (
          <span key={index} class={kind}>
            {text}
          </span>
        ))}
      </code>
    );
  });
}

/** The files that declare the algorithm and its printed form, which may only hand rules to code in another. */
function homeFiles(sources: Sources, { entry, erratum }: Setup): Set<string> {
  const printed = erratum?.asPrinted ? sources.fileDefining("title", erratum.fault.title) : undefined;
  return new Set([sources.fileDefining("name", entry.name), printed].filter((file) => file !== undefined));
}

export function SourcePanel({ sources, setup, places, followed, moment }: Props): JSX.Element {
  // Any other file gets its tab when a thread first runs it.
  const files = useMemo(() => homeFiles(sources, setup), []);
  for (const place of places.flatMap((stack) => stack.toReversed())) files.add(place.file);

  const [chosen, setChosen] = useState<{ file: string; moment: unknown }>();
  const file = (chosen && chosen.moment === moment ? chosen.file : places[followed]?.[0]?.file) ?? [...files][0] ?? "";
  const lines = useMemo(() => colour(sources.textOf(file)), [file]);
  const currentLine = [...(places[followed] ?? []), ...places.flat()].find((place) => place.file === file)?.line;
  const box = useFollow(file, moment);

  const badges = (isHere: (place: Place) => boolean): JSX.Element[] =>
    places.flatMap((stack, thread) => {
      const depth = stack.findIndex(isHere);
      return depth < 0 ? [] : [<Badge key={thread} thread={thread} hollow={depth > 0} />];
    });
  const legend = (
    <p class="hint">
      <Badge thread={0} /> runs this next <Badge thread={0} hollow /> is inside this call
    </p>
  );

  return (
    <Panel title="Source" name="source" aside={legend}>
      <div class="tabs">
        {[...files].map((each) => (
          <button
            type="button"
            key={each}
            title={each}
            aria-pressed={each === file}
            onClick={() => setChosen({ file: each, moment })}
          >
            {tabName(each)}
          </button>
        ))}
      </div>
      <div class="scroller listing" ref={box}>
        {lines.map((code, index) => {
          const line = index + 1;
          const isHere = (place: Place | undefined): boolean => place?.file === file && place.line === line;
          const isNext = places.some((stack) => isHere(stack[0]));
          return (
            <div key={line} class={`line${isNext ? " is-next" : ""}${line === currentLine ? " current" : ""}`}>
              <span class="marks">{badges(isHere)}</span>
              <span class="number">{line}</span>
              {code}
            </div>
          );
        })}
      </div>
    </Panel>
  );
}
