// Commands that can be pasted. Double quotes are the only quoting that all shells share.

export const SHELLS = { posix: "zsh, bash", powershell: "PowerShell", cmd: "cmd" } as const;
export type Shell = keyof typeof SHELLS;

/** PowerShell takes a bare comma for an array, and splits a word like -x.edf. */
const BARE = /^(?!-[a-z_].*[.:])[\w./:+-]+$/i;

/** A Windows program reads \" as a quote, so a folder ends in the other slash. */
const forWindows = (word: string): string => word.replace(/\\$/, "/");

const QUOTED: Record<Shell, (word: string) => string> = {
  posix: (word) => (/["$`!]|\\(\\|\n|$)/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`),
  powershell: (word) =>
    /["$`“”„]/.test(word) ? `'${forWindows(word).replace(/['‘’‚‛]/g, "$&$&")}'` : `"${forWindows(word)}"`,
  // No variable has a quote in its name, so quotes around each % keep %NAME% as it is.
  cmd: (word) =>
    `"${forWindows(word)
      .replace(/(\\*)"/g, '$1$1""')
      .replace(/(\\*)%/g, '$1$1"%"')}"`,
};

export function commandLine(words: readonly string[], shell: Shell = "posix"): string {
  return words.map((word) => (BARE.test(word) ? word : QUOTED[shell](word))).join(" ");
}

export function suitsEveryShell(words: readonly string[]): boolean {
  return new Set(Object.keys(SHELLS).map((shell) => commandLine(words, shell as Shell))).size === 1;
}
