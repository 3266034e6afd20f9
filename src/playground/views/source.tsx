import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { isRepair } from "../challenges/challenge.js";
import { challengeOf } from "../challenges/index.js";
import { Editor, type Sheet } from "../editor.js";
import { baseName, type Place, type Sources } from "../sources.js";
import type { Stage } from "../stage.js";
import { Diff } from "./diff.js";
import { Badge, Notice, Panel } from "./parts.js";

interface CodeProps extends Sheet {
  /** Is brought into view whenever `moment` changes. */
  readonly line: number | undefined;
  readonly moment: unknown;
  readonly onEdit: (text: string) => void;
}

function Code({ line, moment, onEdit, ...sheet }: CodeProps): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const editor = useRef<Editor | undefined>(undefined);
  useLayoutEffect(() => {
    editor.current = new Editor(box.current as Element, onEdit);
    return () => editor.current?.destroy();
  }, []);
  useLayoutEffect(() => editor.current?.show(sheet));
  useLayoutEffect(() => {
    // Whoever is typing keeps their place.
    const isTyping = sheet.editable && box.current?.contains(document.activeElement);
    if (line !== undefined && !isTyping) editor.current?.scrollTo(line);
  }, [line, moment]);
  return <div class="listing" ref={box} />;
}

function download(name: string, code: string): void {
  const href = URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href));
}

function Consent({ stage }: { readonly stage: Stage }): JSX.Element {
  return (
    <Notice tone="neutral">
      <strong>This code came in a link, and has not run.</strong> Read it first. It will run apart from this page, with
      no network.{" "}
      <button type="button" class="primary" onClick={() => stage.agree()}>
        Run this code
      </button>
    </Notice>
  );
}

/** A printed form may have the same file name as its repair. */
const tabName = (file: string): string => (file.includes("/printed/") ? "printed/" : "") + baseName(file);

interface Props {
  readonly stage: Stage;
  readonly sources: Sources | undefined;
  /** By thread: its next access, then the calls that it is inside. */
  readonly places: readonly (readonly Place[])[];
  readonly followed: number;
  /** Whenever this changes, the view goes back to the followed thread. */
  readonly moment: unknown;
}

export function SourcePanel({ stage, sources, places, followed, moment }: Props): JSX.Element {
  const { scene, trouble } = stage.shown;
  const { setup } = scene;
  const { code, threads, sessions, memory } = setup;
  const challenge = challengeOf(setup);
  const isPuzzle = challenge !== undefined && !isRepair(challenge);
  const editable = code !== undefined && !isPuzzle && stage.mayRun;

  // Any other file gets its tab when a thread first runs it.
  const files = useMemo(() => new Set([sources?.homeFile(setup) ?? []].flat()), [sources, stage.opened]);
  for (const place of places.flatMap((stack) => stack.toReversed())) files.add(place.file);
  const [chosen, setChosen] = useState<{ file: string; moment: unknown }>();
  const file = (chosen?.moment === moment ? chosen?.file : places[followed]?.[0]?.file) ?? [...files][0] ?? "";

  const marks = places.flatMap((stack, thread) =>
    stack.flatMap(({ line }, depth) => {
      const isInnermost = stack.findIndex((place) => place.file === file && place.line === line) === depth;
      return isInnermost ? [{ line, thread, hollow: depth > 0 }] : [];
    }),
  );
  const line =
    trouble?.line ?? [...(places[followed] ?? []), ...places.flat()].find((place) => place.file === file)?.line;

  const aside = (
    <>
      <p class="hint legend">
        <span>
          <Badge thread={0} /> runs this next
        </span>
        {marks.some(({ hollow }) => hollow) && (
          <span>
            <Badge thread={0} hollow /> is inside this call
          </span>
        )}
      </p>
      {code !== undefined && isPuzzle && (
        <button type="button" class="link" onClick={() => stage.visit({ code, threads, sessions, memory })}>
          Edit a copy
        </button>
      )}
      {editable && (
        <button type="button" class="link" onClick={() => download(stage.shelf.file.name ?? "lock.mjs", code)}>
          Download
        </button>
      )}
    </>
  );

  return (
    <Panel title={editable ? "Your code" : "Source"} name={code === undefined ? "source" : "source own"} aside={aside}>
      {!stage.mayRun && <Consent stage={stage} />}
      {sources && setup.fault !== undefined && !challenge && <Diff fault={setup.fault} sources={sources} />}
      {code === undefined && (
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
      )}
      <Code
        // Undo must not bring back another lock's text, least of all one that the reader never agreed to run.
        key={`${setup.challenge} ${file} ${editable}`}
        text={sources?.textOf(file) ?? ""}
        editable={editable}
        marks={marks}
        errorLine={trouble?.line}
        line={line}
        moment={moment}
        onEdit={(text) => stage.edit(text)}
      />
      <div role="alert" class="trouble">
        {trouble && (
          <Notice tone="bad">
            {trouble.line !== undefined && <strong>Line {trouble.line}: </strong>}
            {trouble.message}
          </Notice>
        )}
      </div>
    </Panel>
  );
}
