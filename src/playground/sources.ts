import { originalPositionFor, sourceContentFor, TraceMap } from "@jridgewell/trace-mapping";

/** A line of an algorithm's TypeScript source. */
export interface Place {
  /** Such as `src/algorithms/group/lease.ts`. */
  readonly file: string;
  readonly line: number;
}

const ALGORITHMS = "src/algorithms/";
/** Every engine ends a frame with `url:line:column`, and V8 may add a bracket. */
const FRAME_POSITION = /:(\d+):(\d+)\)?$/gm;

function algorithmFile(source: string): string | undefined {
  return source.includes(ALGORITHMS) ? source.slice(source.lastIndexOf(ALGORITHMS)) : undefined;
}

/** The page's own source map, which turns a stack of the running code into lines of the files that it was built from. */
export class Sources {
  private readonly map: TraceMap;

  constructor(sourceMap: string) {
    this.map = new TraceMap(sourceMap);
  }

  /** The frames of `stack` that lie in an algorithm, innermost first. */
  placesIn(stack: string): Place[] {
    return [...stack.matchAll(FRAME_POSITION)].flatMap((frame) => {
      const { source, line } = originalPositionFor(this.map, { line: Number(frame[1]), column: Number(frame[2]) - 1 });
      if (source === null) return [];
      const file = algorithmFile(source);
      return file === undefined ? [] : [{ file, line }];
    });
  }

  /** The file that sets `field` to `text`, which is how an algorithm's name or a fault's title leads to its own. */
  fileDefining(field: string, text: string): string | undefined {
    const literal = `${field}: ${JSON.stringify(text)}`;
    const { resolvedSources, sourcesContent } = this.map;
    return resolvedSources.map(algorithmFile).find((file, index) => file && sourcesContent?.[index]?.includes(literal));
  }

  textOf(file: string): string {
    const source = this.map.resolvedSources.find((each) => each.endsWith(file));
    return (source && sourceContentFor(this.map, source)) ?? "";
  }
}

export const baseName = (file: string): string => file.slice(file.lastIndexOf("/") + 1);
