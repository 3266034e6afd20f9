import * as locks from "./challenges/locks.js";

const PREFIX = "group-mutex:";

/** The file that `group-mutex playground` was given. */
export interface GivenFile {
  readonly name?: string;
  readonly code?: string;
}

/** What the page keeps for its reader: drafts, the challenges won, and which code may run without asking. */
export class Shelf {
  /** The page's own code, and what the reader has written or agreed to. */
  private readonly trusted = new Set<string | undefined>(Object.values(locks));
  /** A browser may refuse storage, or have none left. Then this lasts until the page closes. */
  private readonly kept = new Map<string, string>();

  constructor(readonly file: GivenFile) {
    this.trusted.add(file.code);
    try {
      for (const [key, value] of Object.entries(localStorage)) {
        if (key.startsWith(PREFIX)) this.kept.set(key.slice(PREFIX.length), value);
      }
    } catch {}
    for (const [key, value] of this.kept) if (key.startsWith("draft:")) this.trusted.add(value);
  }

  readonly draft = (challenge?: string): string | undefined =>
    challenge === undefined
      ? (this.file.code ?? this.kept.get("draft:") ?? locks.ticketLock)
      : this.kept.get(`draft:${challenge}`);

  saveDraft(challenge: string | undefined, code: string): void {
    this.trust(code);
    this.keep(`draft:${challenge ?? ""}`, code);
  }

  trust(code: string | undefined): void {
    this.trusted.add(code);
  }

  trusts(code: string | undefined): boolean {
    return code === undefined || this.trusted.has(code);
  }

  isWon(challenge: string): boolean {
    return this.kept.has(`won:${challenge}`);
  }

  markWon(challenge: string): void {
    this.keep(`won:${challenge}`, "yes");
  }

  private keep(key: string, value: string): void {
    this.kept.set(key, value);
    try {
      localStorage.setItem(PREFIX + key, value);
    } catch {}
  }
}
