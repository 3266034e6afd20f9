import { printable } from "../../src/cli/terminal.js";
import type { Table } from "../report/report.js";

/** Keeps text from being read as markup. */
export const plain = (text: string): string => printable(text).replace(/[\\`*_[\]<>|&~]/g, "\\$&");

export function markdownTable({ head, rows }: Table): string {
  const line = (cells: readonly string[]): string => `| ${cells.map(plain).join(" | ")} |`;
  return [line(head), `|${"---|".repeat(head.length)}`, ...rows.map(line)].join("\n");
}

export const image = (name: string, description: string): string => `![${plain(description)}](charts/${name}.svg)`;

export const folded = (summary: string, markdown: string): string =>
  `<details><summary>${summary}</summary>\n\n${markdown}\n\n</details>`;

export const hasSection = (page: string, name: string): boolean => page.includes(`<!-- ${name}:start -->`);

/** Replaces what stands between an experiment's two markers. */
export function replaceSection(page: string, name: string, markdown: string): string {
  const [opening, closing] = [`<!-- ${name}:start -->`, `<!-- ${name}:end -->`];
  const [start, end] = [page.indexOf(opening), page.indexOf(closing)];
  if (start < 0 || end < start) throw new Error(`The page has no ${opening} followed by ${closing}.`);
  return `${page.slice(0, start)}${opening}\n\n${markdown}\n\n${page.slice(end)}`;
}
