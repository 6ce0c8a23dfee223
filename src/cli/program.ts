import { Command, Option } from "commander";
import type { WindowStage } from "../cleaning/stages.js";
import { VERSION } from "../version.js";
import type { CommandName } from "./dispatch.js";
import {
  batchFlags,
  cleaningFlags,
  fileFlags,
  group,
  jobsFlag,
  jsonFlag,
  list,
  logFlags,
  montageFlag,
  numeric,
  parseNumber,
  resultFlags,
  settingFlags,
} from "./flags.js";

interface Definition {
  readonly name: CommandName;
  readonly operands: string;
  readonly summary: string;
  readonly flags: readonly Option[];
  readonly examples: readonly string[];
}

const PIPE = `
Not in PowerShell, whose pipes change bytes; there, pass files with -o:
  pfica fit trial.edf | pfica tune | pfica decompose | pfica select | pfica subtract -o out.edf`;

const stageFlags = (): Option[] => [
  ...cleaningFlags(),
  ...settingFlags("Model"),
  ...settingFlags("Reading"),
  jobsFlag(),
];

function stage(name: WindowStage, summary: string, examples: readonly string[]): Definition {
  return {
    name,
    operands: "[input]",
    summary,
    flags: [
      ...stageFlags(),
      ...fileFlags("write the stream to a file"),
      jsonFlag("print the report so far, not the stream"),
      new Option("--table", "print the table that a terminal gets, not the stream")
        .conflicts("json")
        .helpGroup("Presentation:"),
    ],
    examples: [...examples, PIPE],
  };
}

const definitions = (): Definition[] => [
  {
    name: "clean",
    operands: "[inputs...]",
    summary: "Remove artifacts from recordings, folders of them, or a BIDS dataset",
    flags: [...resultFlags(), ...stageFlags(), ...batchFlags(), jsonFlag("print each report to stdout")],
    examples: [
      "pfica clean trial.edf --html",
      "pfica clean trials/ --out-dir cleaned/ --pool",
      "pfica clean trial.edf --epochs target --tmin -0.5 --tmax 2.5 --force",
      "pfica clean trial.csv --method paper --lambda 400 --q 3 -o out.csv --report out.json",
    ],
  },
  {
    name: "info",
    operands: "[input]",
    summary: "Show what is understood of a file: rate, length, each channel's role, events",
    flags: [...settingFlags("Reading"), jsonFlag("print JSON")],
    examples: ["pfica info trial.edf", "pfica info trial.csv --rate 250 --json"],
  },
  stage("fit", "Stage 1: fit B-splines to each window", ["pfica fit trial.edf --basis 120 -o trial.ndjson"]),
  stage("tune", "Stage 2: choose λ and q by the j0 rule and baseline cross-validation", [
    "pfica tune --grid trial.edf",
    "pfica tune trial.edf --method paper --grid 1:1e6:7",
  ]),
  stage("decompose", "Stage 3: find the independent components", ["pfica decompose trial.edf --json"]),
  stage("select", "Stage 4: give each component a verdict", ["pfica select trial.edf --keep muscle"]),
  {
    name: "subtract",
    operands: "[input]",
    summary: "Stage 5: subtract the selected components, and write the result",
    flags: [...resultFlags(), ...stageFlags(), jsonFlag("print the report to stdout")],
    examples: ["pfica subtract trial.ndjson -o out.edf", PIPE],
  },
  {
    name: "report",
    operands: "<recording> [report]",
    summary: "Make the page that shows what was removed, after the fact",
    flags: [
      ...fileFlags("the page (default: beside the report)"),
      montageFlag(),
      new Option("--cleaned <file>", "the cleaned file, where it is not beside the report").helpGroup("Reading:"),
    ],
    examples: ["pfica report trial.edf trial.clean.json"],
  },
  {
    name: "summarize",
    operands: "<reports...>",
    summary: "Make one table and one page from many reports",
    flags: [
      ...fileFlags("the table, with the page beside it; - is stdout (default: summary.csv in the folder)"),
      new Option("--out-dir <folder>", "write summary.csv and summary.html here")
        .conflicts("output")
        .helpGroup("Outputs:"),
      jsonFlag("print the rows to stdout"),
    ],
    examples: ["pfica summarize cleaned/"],
  },
  {
    name: "verify",
    operands: "[inputs...]",
    summary: "Measure how much brain activity survives cleaning, in your own recordings",
    flags: [
      ...group("Planting:", [
        new Option("--seconds <s>", "use this much from the start of each recording, or all (default: 600)").argParser(
          (text) => (text === "all" ? Number.POSITIVE_INFINITY : parseNumber(text)),
        ),
        numeric("--seed <n>", "another seed plants other sources (default: 1)"),
        list(
          "--recorded-reference <names>",
          "the reference that the input has, like Cz (default: average if it looks so, or else M1 and M2)",
        ),
      ]),
      ...stageFlags(),
      ...batchFlags().filter(({ long }) => long === "--pool"),
      ...fileFlags("also write the table as CSV; - is stdout"),
      jsonFlag("print JSON"),
    ],
    examples: ["pfica verify trial.edf", "pfica verify trial.edf --method paper", "pfica verify study/ -o kept.csv"],
  },
  {
    name: "simulate",
    operands: "",
    summary: "Write seeded synthetic EEG with artifacts",
    flags: [
      numeric("--seed <n>", "the same seed gives the same file (default: 1)"),
      numeric("--seconds <s>", "the length (default: 60)"),
      numeric("--rate <hz>", "the sampling rate (default: 250)"),
      numeric("--channels <n>", "the number of channels (default: 32)"),
      list(
        "--artifacts <kinds>",
        "blink, eye-movement, movement, electrode, muscle (the default); hum, heartbeat, gaze, tension; or none for the EEG beneath them",
      ),
      ...fileFlags("the file; its extension picks the format (default: EDF to stdout)"),
    ],
    examples: ["pfica simulate -o demo.edf", "pfica simulate --seconds 3 --artifacts blink -o trial.csv"],
  },
];

const examplesText = (examples: readonly string[]): string =>
  `\nExamples:\n  ${examples.join("\n  ").replace("  \n", "\n")}`;

/** Commander's complaint as one line, with where to look. */
function oneLine(complaint: string, command: string): string {
  const text = complaint
    .trim()
    .replace(/^error: /, "")
    .replace(/\s*\n\((.*)\)/, ". $1")
    .replace(/\s*\n\s*/g, " ");
  return `${text}${/[.?]$/.test(text) ? "" : "."} See ${command} --help.`;
}

/** `complain` is given what is wrong with the arguments, and the operands among them. */
export function makeProgram(complain: (line: string, operands: readonly string[]) => void): Command {
  const program = new Command("pfica")
    .description("Removes eye, movement, muscle, heart and mains artifacts from EEG, by bi-smoothed functional ICA.")
    .version(VERSION)
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .exitOverride()
    .configureOutput({ outputError: (complaint) => complain(oneLine(complaint, "pfica"), []) })
    .addHelpText("after", examplesText(["pfica simulate -o trial.edf", "pfica clean trial.edf --html", PIPE]));
  for (const { name, operands, summary, flags, examples } of definitions()) {
    const command = program
      .command(`${name} ${operands}`.trim())
      .description(summary)
      .addHelpText("after", examplesText(examples));
    command.configureOutput({
      outputError: (complaint) => complain(oneLine(complaint, `pfica ${name}`), command.args),
    });
    for (const option of [...flags, ...logFlags()]) command.addOption(option);
    command.action(async () => (await import("./dispatch.js")).dispatch(name, command.args, command.opts()));
  }
  return program;
}
