import { readFileSync } from "node:fs";

/** The JavaScript blocks of a page. `file` is set if a comment before the block says that it quotes one. */
export function codeBlocks(page) {
  const blocks = readFileSync(page, "utf8").matchAll(/^(?:<!-- file: (\S+) -->\n)?```js\n([\s\S]*?)^```$/gm);
  return Array.from(blocks, ([, file, code]) => ({ file, code }));
}
