// The release that this code is timed against, built from the repository's own history.
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { projectPath, run } from "./measure.mjs";

export const RELEASE = { version: "1.1.0", commit: "1baeb23" };

/** The path of its command. It is built once, and kept among the dependencies' caches. */
export function releasedCommand() {
  const folder = projectPath(`node_modules/.cache/pfica-${RELEASE.commit}`);
  if (!existsSync(folder)) {
    const draft = `${folder}.draft`;
    rmSync(draft, { recursive: true, force: true });
    mkdirSync(draft, { recursive: true });
    run(["git", "-C", projectPath(""), "archive", "--output", join(draft, "source.tar"), RELEASE.commit]);
    run(["tar", "-xf", join(draft, "source.tar"), "-C", draft]);
    run(["npm", "ci", "--prefix", draft]);
    renameSync(draft, folder);
  }
  return join(folder, "bin/pfica.js");
}
