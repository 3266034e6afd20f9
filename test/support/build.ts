import { execFileSync } from "node:child_process";

/** Workers and child processes load `dist`, so it must match the source under test. */
export default function build() {
  execFileSync("npx", ["tsup", "--silent"], { env: { ...process.env, SKIP_TYPES: "1" }, stdio: "inherit" });
}
