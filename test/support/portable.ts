// What cmd, PowerShell 5.1 and 7, an interactive zsh and bash all take as the same words.
// It lists what is allowed, so a character that nobody thought of is refused.

/** PowerShell splits a word like -o=a.edf. */
const BARE = /(?!-[a-z]\S*[.:])[\w./:+-][\w./:+=-]*/;
/** Some shell expands $ ` % ! between double quotes, and reads \\ and \" as escapes. */
const QUOTED = /"(?:[^"$`%!“”„\\]|\\(?![\\"]))+"/;
const WORD = `(?:${BARE.source}|${QUOTED.source})`;
/** A variable in front or by a shell's own word, and flags behind a --, which PowerShell drops. */
const OF_ONE_SHELL = /^(\w+=|(export|set|source) )| -- (.* )?-/;

export const isPortable = (line) => new RegExp(`^${WORD}( +${WORD})*$`).test(line) && !OF_ONE_SHELL.test(line);

const COMMAND = /^((pfica|npm|npx|node|pip3?|python3?|git|curl|export) |[A-Z_]+=\S+ \S|--[a-z-]+[ =])/;
const SHELL_NAMES = { bash: /\bbash\b/, zsh: /\bzsh\b/, powershell: /\bPowerShell\b/, bat: /\bcmd\b/ };
const FENCED = /^ *```(\w*)\n([\s\S]*?)^ *```/gm;

/**
 * The commands of a page that not every shell takes. Those for one shell are spared where the page names it: in the
 * paragraph before a block that is tagged with it, or in the line that holds the code.
 */
export function unportableIn(markdown) {
  const inBlocks = [...markdown.matchAll(FENCED)].flatMap(({ 1: tag, 2: code, index }) => {
    if (SHELL_NAMES[tag]?.test(markdown.slice(0, index).trimEnd().split("\n\n").at(-1))) return [];
    const isShell = tag in SHELL_NAMES || /^(sh|shell|console|cmd)$/.test(tag);
    const lines = code.split("\n").map((line) => line.trim());
    return lines.filter((line) => line !== "" && (isShell || (/^(text)?$/.test(tag) && COMMAND.test(line))));
  });
  const inProse = markdown
    .replace(FENCED, "")
    .split("\n")
    .filter((line) => !Object.values(SHELL_NAMES).some((name) => name.test(line)))
    .flatMap((line) => [...line.matchAll(/`([^`]+)`/g)].map(([, code]) => code))
    .filter((code) => COMMAND.test(code));
  // In a table, on\|off is a choice of values.
  return [...inBlocks, ...inProse].filter((line) => !isPortable(line.replace(/(?<=\w)\\\|(?=\w)| …$/g, "")));
}
