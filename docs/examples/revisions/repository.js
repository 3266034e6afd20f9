import { execFileSync } from "node:child_process";
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Runs git in `tree` with none of the user's settings, some of which would point it at another repository. */
export function git(tree, ...args) {
  const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: "1" };
  const author = ["-c", "user.name=example", "-c", "user.email=example@example.invalid"];
  return execFileSync("git", [...author, ...args], { cwd: tree, env, encoding: "utf8", stdio: "pipe" });
}

/** Makes a repository in a temporary folder, with a tagged commit for each revision, and returns its working tree. */
export function createRepository(filesByRevision) {
  const tree = mkdtempSync(join(tmpdir(), "group-mutex-revisions-"));
  git(tree, "init");
  for (const [revision, files] of Object.entries(filesByRevision)) {
    for (const [file, text] of Object.entries(files)) writeFileSync(join(tree, file), text);
    git(tree, "add", ".");
    git(tree, "commit", "--message", revision);
    git(tree, "tag", revision);
  }
  return tree;
}
