import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { faultOf, OWN_FILE, type Setup } from "./scene.js";

/** A line of a lock's source. */
export interface Place {
  /** Such as `src/algorithms/group/lease.ts`. */
  readonly file: string;
  readonly line: number;
}

/** The text of a lock, and how the stack of its running code leads there. */
export interface Sources {
  /** The file that declares the lock, which may only hand rules to code in another. */
  homeFile(setup: Setup): string | undefined;
  /** The frames of `stack` that lie in the lock, innermost first. */
  placesIn(stack: string): Place[];
  textOf(file: string): string;
}

const ALGORITHMS = "src/algorithms/";
/** Every engine ends a frame with `url:line:column`, and V8 may add a bracket. */
const FRAME = /(\S*):(\d+):(\d+)\)?$/gm;

export function ownSources(code: string): Sources {
  return {
    homeFile: () => OWN_FILE,
    placesIn: (stack) =>
      [...stack.matchAll(FRAME)].flatMap(([, url, line]) =>
        url?.endsWith(OWN_FILE) ? [{ file: OWN_FILE, line: Number(line) }] : [],
      ),
    textOf: () => code,
  };
}

function algorithmFile(source: string | null): string | undefined {
  return source?.includes(ALGORITHMS) ? source.slice(source.lastIndexOf(ALGORITHMS)) : undefined;
}

/** The worker's source map holds the TypeScript that the shipped algorithms were built from. */
export function shippedSources(sourceMap: string): Sources {
  const map = new TraceMap(sourceMap);
  const files = map.resolvedSources.map(algorithmFile);

  /** The file that sets `field` to `text`, which is how an algorithm's name or a fault's title leads to its own. */
  function fileDefining(field: string, text: string | undefined): string | undefined {
    const literal = `${field}: ${JSON.stringify(text)}`;
    return files.find((file, index) => file && map.sourcesContent?.[index]?.includes(literal));
  }

  return {
    homeFile(setup) {
      if (!setup.asPrinted) return fileDefining("name", setup.algorithm);
      const own = `${ALGORITHMS}printed/${setup.algorithm}.ts`;
      return files.includes(own) ? own : fileDefining("title", faultOf(setup)?.title);
    },
    placesIn: (stack) =>
      [...stack.matchAll(FRAME)].flatMap(([, , row, column]) => {
        const { source, line } = originalPositionFor(map, { line: Number(row), column: Number(column) - 1 });
        const file = algorithmFile(source);
        return file === undefined || line === null ? [] : [{ file, line }];
      }),
    textOf: (file) => map.sourcesContent?.[files.indexOf(file)] ?? "",
  };
}

export const baseName = (file: string): string => file.slice(file.lastIndexOf("/") + 1);
