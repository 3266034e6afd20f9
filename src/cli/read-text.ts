import { readFileSync } from "node:fs";

/**
 * Reads a file that begins with an ASCII character, as JSON does, in whichever form of Unicode it was saved: Windows
 * PowerShell's `>` writes UTF-16, and Notepad may add a byte-order mark. Without a mark, the zero bytes tell.
 */
export function readText(file: string): string {
  const bytes = readFileSync(file);
  const start = bytes.subarray(0, 4).toString("hex");
  let text: string;
  if (/^(fffe|..00)0000/.test(start)) text = fromUtf32(bytes, "readUInt32LE");
  else if (start.startsWith("0000")) text = fromUtf32(bytes, "readUInt32BE");
  else if (/^(fffe|..00)/.test(start)) text = new TextDecoder("utf-16le").decode(bytes);
  else text = new TextDecoder(/^(feff|00)/.test(start) ? "utf-16be" : "utf-8").decode(bytes);
  // `trim` takes marks for white space. The `copy` command of cmd.exe ends a file with Ctrl-Z.
  return text.replace(/\p{Cc}{1,8}$/u, "").trim();
}

function fromUtf32(bytes: Buffer, read: "readUInt32LE" | "readUInt32BE"): string {
  return Array.from({ length: bytes.length >> 2 }, (_, index) => String.fromCodePoint(bytes[read](4 * index))).join("");
}
