import { type AnyNode, type Program, parse } from "acorn";
import { ABORTED, EXCLUSIVE_SESSION, EXHAUSTED } from "../../algorithms/algorithm.js";
import { GAVE_UP, TIMED_OUT, WOKEN } from "../../memory/memory.js";
import { ModelError } from "../../model/errors.js";
import { OWN_FILE } from "../scene.js";
import { LockTrouble } from "./reply.js";

const MODEL_ENTRY = "group-mutex/model";
const CONSTANTS = { ABORTED, EXCLUSIVE_SESSION, EXHAUSTED, GAVE_UP, TIMED_OUT, WOKEN };
const MOST_ROUNDS = 1_000_000;
const LOOPS = ["WhileStatement", "DoWhileStatement", "ForStatement", "ForOfStatement", "ForInStatement"];

/** How the user's module, which can import nothing of ours, reaches these. */
const host = {
  constants: CONSTANTS,
  stopLoop(): never {
    throw new ModelError(
      `This loop went round ${MOST_ROUNDS.toLocaleString("en")} times without touching shared memory, so no other ` +
        "thread could end it. To wait, read a cell inside memory.until.",
    );
  },
};
Object.assign(globalThis, { $playground: host });

/** Replaces the text from `start` to `end`. No edit moves a line. */
type Edit = readonly [start: number, end: number, text: string];

const moduleUrl = (code: string): string => `data:text/javascript,${encodeURIComponent(code)}`;

function parseModule(code: string): Program {
  try {
    return parse(code, { ecmaVersion: "latest", sourceType: "module", locations: true });
  } catch (thrown) {
    const { message, loc } = thrown as SyntaxError & { loc?: { line: number } };
    throw new LockTrouble(`${message.replace(/ \(\d+:\d+\)$/, "")}.`, loc?.line);
  }
}

function importEdits({ body }: Program): Edit[] {
  const names = Object.keys(CONSTANTS);
  const url = moduleUrl(`export const { ${names} } = $playground.constants;`);
  return body.flatMap((node): Edit[] => {
    if (!("source" in node) || !node.source) return [];
    const isConstant = (each: AnyNode): boolean =>
      !("imported" in each) || names.includes((each.imported as { name: string }).name);
    if (node.source.value === MODEL_ENTRY && "specifiers" in node && node.specifiers.every(isConstant)) {
      return [[node.source.start, node.source.end, JSON.stringify(url)]];
    }
    throw new LockTrouble(
      `Here a lock can import only ${names.join(", ")} from "${MODEL_ENTRY}".`,
      node.loc?.start.line,
    );
  });
}

/** Makes each loop count its rounds, so that an endless one stops with its own line. */
function loopEdits(node: AnyNode, labelled: AnyNode = node): Edit[] {
  const children = Object.values(node).flat() as (AnyNode | null | undefined)[];
  const outer = (child: AnyNode): AnyNode => (node.type === "LabeledStatement" ? labelled : child);
  const inner = children.flatMap((child) => (typeof child?.type === "string" ? loopEdits(child, outer(child)) : []));
  if (!LOOPS.includes(node.type)) return inner;
  const { body } = node as { body: AnyNode };
  const insert = (at: number, text: string): Edit => [at, at, text];
  return [
    insert(labelled.start, "{let $rounds=0;"),
    insert(body.start, `{if(++$rounds>${MOST_ROUNDS})$playground.stopLoop();`),
    ...inner,
    insert(body.end, "}"),
    insert(node.end, "}"),
  ];
}

function applyEdits(code: string, edits: readonly Edit[]): string {
  let [text, from] = ["", 0];
  for (const [start, end, replacement] of edits.toSorted(([first], [second]) => first - second)) {
    text += code.slice(from, start) + replacement;
    from = end;
  }
  return text + code.slice(from);
}

/** The default export of a user's module. On real threads a loop may rightly go round any number of times. */
export async function loadCode(code: string, loops: "counted" | "free"): Promise<unknown> {
  const program = parseModule(code);
  const edited = applyEdits(code, [...importEdits(program), ...(loops === "counted" ? loopEdits(program) : [])]);
  // A stack frame has either this name or the whole address. Both end as a frame of OWN_FILE does in Firefox.
  const { default: exported } = await import(`${moduleUrl(`${edited}\n//# sourceURL=`)}@${OWN_FILE}`);
  if (exported !== undefined) return exported;
  throw new LockTrouble("The code has no default export. Write export default { name, kind, cells, protocol }.");
}
