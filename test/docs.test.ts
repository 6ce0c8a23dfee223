import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import * as z from "zod";
import { makeProgram } from "../src/cli/program.js";
import { LIMITS } from "../src/problems/limits.js";
import { WARNINGS } from "../src/problems/warnings.js";
import { reportSchema } from "../src/report/schema.js";
import { VERSION } from "../src/version.js";
import { BIN, projectPath, scratchFolder } from "./support/command.js";
import { isPortable, unportableIn } from "./support/portable.js";
import { save, smallEeg } from "./support/recordings.js";

const PAGES = [
  "README.md",
  ...readdirSync(projectPath("docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(projectPath(page), "utf8");
const blocksOf = (page, language) =>
  [...textOf(page).matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, "g"))].map(([, code]) => code);
const linesOf = (code) => code.split("\n").filter(Boolean);
const isPfica = (line) => line.startsWith("pfica ");
/** A bash block that does more than call pfica may fetch data, and is not run. */
const commandsOf = (page) =>
  blocksOf(page, "(?:ba)?sh")
    .filter((code) => blocksOf(page, "sh").includes(code) || linesOf(code).every(isPfica))
    .flatMap(linesOf)
    .filter(isPfica);

it("publishes the report's schema", async () => {
  // As input, so that the schema lets later releases add fields.
  const schema = z.toJSONSchema(reportSchema, { io: "input" });
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot("../docs/report.schema.json");
});

it("explains every warning and limit", async () => {
  const page = `# Warnings and limits

A warning goes to stderr with its code in brackets, and into the report's \`warnings\`. Its message names the channels or
places, and what to try. Codes never change, so scripts may test for them.

| Code | Meaning |
|---|---|
${Object.entries(WARNINGS)
  .map(([code, meaning]) => `| \`${code}\` | ${meaning} |`)
  .join("\n")}

## Limits

Past these, an input or a setting is refused at once. The length of a recording has no limit.

| What | At most |
|---|---|
| Channels | ${LIMITS.channels.toLocaleString("en")} |
| Sampling rate | ${LIMITS.rateHz.toLocaleString("en")} Hz |
| B-splines in a window | ${LIMITS.basisSize.toLocaleString("en")} |
| Values in a grid | ${LIMITS.gridSize} |
| λ | ${LIMITS.lambda.toExponential()} |
| Channels × samples in a window | ${LIMITS.windowValues.toLocaleString("en")} |
| A BrainVision header or marker file | ${LIMITS.headerBytes / 2 ** 20} MiB |
| What a compressed EEGLAB file unpacks to | ${LIMITS.unpackedRatio} times its size, or ${LIMITS.unpackedBytes / 2 ** 20} MiB if that is more |
| Levels of nesting in an EEGLAB file | ${LIMITS.nesting} |
| Events, or lines in a marker file or a sidecar table | ${LIMITS.events.toLocaleString("en")} |
| Trials, or stretches between breaks | ${LIMITS.trials.toLocaleString("en")} |

Events and their fields must also fit Node's heap. Where they do not, that file is refused with the way to enlarge it.
`;
  await expect(page).toMatchFileSnapshot("../docs/warnings.md");
});

it.each(PAGES)("links from %s to files that exist", (page) => {
  const targets = [...textOf(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(dirname(projectPath(page)), target)))).toEqual([]);
});

// Those who work on pfica have bash, as .ci/run needs it.
it.each(PAGES.filter((page) => page !== "docs/architecture.md"))(
  "has in %s only commands that cmd, PowerShell and zsh take alike, or says for which shell they are",
  (page) => expect(unportableIn(textOf(page))).toEqual([]),
);

it.each([
  "npm install --global ./pfica-*.tgz",
  "npm ci && npm test",
  "npm run quality -- FOLDER --each",
  "pfica clean a.edf # cleans",
  "pfica clean 'a b.edf'",
  "pfica clean data\\a.edf",
  'pfica clean "my data\\"',
  'pfica clean "$HOME"',
  'pfica clean "%TEMP%"',
  "pfica clean ~/a.edf",
  "pfica clean a.edf --bad T7,T8",
  "pfica clean a.edf --channels #3",
  "pfica simulate -o=a.edf",
  "pfica fit a.edf | pfica tune",
  "pfica simulate > a.edf",
  "PFICA_DEBUG=1 pfica clean a.edf",
  "export PFICA_DEBUG=1",
])("would find `%s` in a page", (line) => {
  for (const text of [
    `Run \`${line}\`.`,
    ...["sh", "", "bash"].map((tag) => `Run:\n\n\`\`\`${tag}\n${line}\n\`\`\`\n`),
  ]) {
    expect(unportableIn(text)).toEqual([line]);
  }
  expect(unportableIn(`In bash:\n\n\`\`\`bash\n${line}\n\`\`\`\n`)).toEqual([]);
});

it("installs this version's tarball", () => {
  expect(textOf("README.md").match(/pfica-.*\.tgz/g)).toEqual([`pfica-${VERSION}.tgz`]);
});

it("has in the help only examples that every shell takes, or says where one fails", () => {
  const program = makeProgram(() => {});
  let help = "";
  for (const command of [program, ...program.commands]) {
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  }
  const examples = help.match(/(?<!^Not in PowerShell.*\n *)(?<=^ {2})pfica .*/gm);
  expect(examples.length).toBeGreaterThan(program.commands.length);
  expect(examples.filter((line) => !isPortable(line))).toEqual([]);
});

it("suggests in no message a bare list, or a variable in one shell's way", () => {
  const lines = readdirSync(projectPath("src"), { recursive: true })
    .filter((name) => /(?<!generated)\.ts$/.test(name))
    .flatMap((name) => textOf(`src/${name}`).split("\n"))
    .filter((line) => !/^\s*(\/\/|\/?\*)/.test(line));
  const unportable = /--([a-z-]+|\$\{\w+\}) ([\w.]+,\w|\$\{\w+\.join\(","\))|\b[A-Z]+_[A-Z_]+=/;
  expect(lines.length).toBeGreaterThan(1000);
  expect(lines.filter((line) => unportable.test(line))).toEqual([]);
});

it.each(readdirSync(projectPath("examples")))("says for which shell examples/%s is", (name) => {
  expect(textOf(`examples/${name}`)).toMatch(/^#!.*sh\n# .*\b(bash|POSIX shell)\b/);
});

/** A folder in which pfica is installed, with the files that the manual speaks of. */
async function readersFolder(page) {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "node_modules/.bin"), { recursive: true });
  symlinkSync(BIN, join(cwd, "node_modules/.bin/pfica"));
  symlinkSync(projectPath(""), join(cwd, "node_modules/pfica"));
  if (!commandsOf(page).some((line) => line.startsWith("pfica simulate"))) {
    for (const name of ["trial.edf", "trial.csv", "recordings/a.edf"]) await save(cwd, name, smallEeg({ seconds: 20 }));
  }
  return {
    cwd,
    encoding: "utf8",
    env: { ...process.env, PATH: `${join(cwd, "node_modules/.bin")}:${process.env.PATH}` },
  };
}

it.each(PAGES.filter((page) => commandsOf(page).length > 0))("runs the commands of %s in their order", async (page) => {
  const options = await readersFolder(page);
  for (const line of commandsOf(page)) {
    const { status, stderr } = spawnSync("bash", ["-o", "pipefail", "-c", `${line}\n`], {
      ...options,
      stdio: ["ignore", "ignore", "pipe"],
    });
    expect(status, `${line}\n${stderr}`).toBe(0);
  }
});

it("runs the library's examples", async () => {
  const options = await readersFolder("docs/library.md");
  const runs = blocksOf("docs/library.md", "js").map((code) =>
    spawnSync(process.execPath, ["--input-type=module", "-e", code], options),
  );
  expect(runs.map(({ status, stderr }) => [status, stderr])).toEqual(Array(3).fill([0, ""]));
});
