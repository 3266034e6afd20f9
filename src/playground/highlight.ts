import jsTokens, { type Token } from "js-tokens";

export interface Span {
  readonly kind: "plain" | "keyword" | "literal" | "comment" | "access";
  readonly text: string;
}

const KEYWORDS =
  /^(?:as|break|case|const|continue|do|else|export|for|from|function|if|import|interface|let|new|of|readonly|return|switch|throw|type|typeof|while)$/;

function kindOf(token: Token, isMemoryCall: boolean): Span["kind"] {
  if (token.type.endsWith("Comment")) return "comment";
  if (token.type.includes("Literal") || token.type.includes("Template")) return "literal";
  if (isMemoryCall) return "access";
  return KEYWORDS.test(token.value) ? "keyword" : "plain";
}

/** Splits TypeScript into lines of spans to colour. Calls on `memory` stand out, since they are the steps. */
export function highlight(source: string): Span[][] {
  const tokens = [...jsTokens(source.trimEnd())];
  const lines: Span[][] = [[]];
  tokens.forEach((token, index) => {
    const kind = kindOf(token, tokens[index - 2]?.value === "memory" && tokens[index - 1]?.value === ".");
    token.value.split(/\r?\n/).forEach((text, part) => {
      if (part > 0) lines.push([]);
      if (text !== "") lines.at(-1)?.push({ kind, text });
    });
  });
  return lines;
}
