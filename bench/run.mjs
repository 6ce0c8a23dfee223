// Measures every figure of docs/benchmarks.md. Name sections to run only those: npm run bench -- hour short
import { rmSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { baseline, converted, recording, resized, simulated } from "./inputs.mjs";
import { clean, inTurns, median, pfica, run, scratch } from "./measure.mjs";
import { RELEASE, releasedCommand } from "./release.mjs";

const EVERY_STEP = "--highpass 0.1 --lowpass 40 --repair --reference average --annotate --html".split(" ");
const paperSize = () => recording("reference/paper-size.edf", 64, 1000, 30);
const lasting = (seconds) => resized(paperSize(), seconds, `long-${seconds}.edf`);
const twoMinutes = () => recording("quality/real/S010R03.edf", 64, 160, 123);

const inMs = (seconds) => `${(1000 * seconds).toFixed(1)} ms`;
const inSeconds = (seconds) => `${seconds.toFixed(seconds < 1 ? 3 : 2)} s`;
const cost = ({ seconds, megabytes }) => `${inSeconds(seconds)}${megabytes ? `, ${megabytes.toFixed(0)} MB` : ""}`;
const show = (what, ours, beside = "") => console.log(`  ${what.padEnd(52)} ${ours.padEnd(20)} ${beside}`.trimEnd());
const versus = (name, theirs, ours) =>
  `${name} ${cost(theirs)}: ${(theirs.seconds / ours.seconds).toFixed(2)} times as long`;

const alone = (what, command) => show(what, cost(inTurns([command])[0]));

function againstRelease(what, command, rounds) {
  const [ours, theirs] = inTurns([command, command.with(1, releasedCommand())], rounds);
  show(what, cost(ours), versus(RELEASE.version, theirs, ours));
}

/** A baseline with a modern kernel, as Debian's OpenBLAS may pick an old one, and on one thread and on two. */
function atTheirBest(command) {
  const kernel = process.arch === "x64" ? ["OPENBLAS_CORETYPE=Haswell"] : [];
  const threaded = (count) => ["env", ...kernel, `OPENBLAS_NUM_THREADS=${count}`, `OMP_NUM_THREADS=${count}`];
  return command ? [1, 2].map((count) => [...threaded(count), ...command]) : [];
}

const SECTIONS = {
  hour() {
    againstRelease("an hour, 64 channels, 1 kHz", clean(lasting(3600)), 3);
  },

  "all-steps"() {
    againstRelease("the hour with every step and the page", clean(lasting(3600), ...EVERY_STEP), 3);
  },

  night() {
    const night = lasting(8 * 3600);
    alone("eight hours, 64 channels, 1 kHz", clean(night));
    rmSync(night);
  },

  "256-channels"() {
    againstRelease("120 s, 256 channels, 1 kHz", clean(simulated(256, 1000, 120)), 3);
  },

  short() {
    againstRelease("123 s, 64 channels, 160 Hz", clean(twoMinutes()), 15);
    againstRelease("one trial of 3 s, 64 channels, 1 kHz", clean(lasting(3)), 25);
    againstRelease("the same, --method paper", clean(lasting(3), "--method", "paper"), 25);
    const [node, help] = inTurns([[process.execPath, "-e", ""], pfica("--help")], 15);
    show("--help", inSeconds(help.seconds), `Node alone ${inSeconds(node.seconds)}`);
  },

  batch() {
    for (let k = 0; k < 200; k++) resized(twoMinutes(), 123, `study/${k % 2}/${k}.edf`);
    const halves = ["0", "1"].map((half) => clean(join(scratch, "study", half), "--jobs", "1"));
    const together = halves.map((half) => `${half.map((word) => JSON.stringify(word)).join(" ")} & p="$p $!"`);
    const separate = ["bash", "-ec", `${together.join("; ")}; for one in $p; do wait $one; done`];
    const [workers, processes] = inTurns([clean(join(scratch, "study"), "--jobs", "2"), separate], 3);
    show("200 files of 123 s, --jobs 2", cost(workers), versus("two processes", processes, workers));
  },

  peers() {
    const [ours, ...mne] = inTurns([clean(twoMinutes()), ...atTheirBest(baseline("mne_ica.py", twoMinutes()))], 7);
    const [quicker] = mne.sort((a, b) => a.seconds - b.seconds);
    show("123 s, 64 channels, 160 Hz", cost(ours), quicker && versus("mne_ica.py", quicker, ours));

    const commands = [30, 300].map((seconds) => clean(lasting(seconds), "--method", "paper", "--jobs", "1"));
    const [short, long] = inTurns(commands, 7);
    const further = (3 * (long.seconds - short.seconds)) / 270;
    const trialSeconds = (command) => Number(/mean ([\d.]+) ms/.exec(run(command).stdout)[1]) / 1000;
    const numpy = atTheirBest(baseline("paper.py", paperSize())).map((one) =>
      median([one, one, one].map(trialSeconds)),
    );
    const trial = Math.min(...numpy);
    const beside = `paper.py ${inMs(trial)}: ${(trial / further).toFixed(2)} times as long`;
    show("--method paper, each further 3 s", inMs(further), numpy.length > 0 ? beside : "");
  },

  ways() {
    alone("an hour, --jobs 1", clean(lasting(3600), "--jobs", "1"));
    alone("an hour, --method paper", clean(lasting(3600), "--method", "paper"));
    alone("15 minutes of CSV", clean(converted(lasting(900), "quarter.csv")));
    const pipe =
      'i=$1; o=$2; shift 2; "$@" fit "$i" | "$@" tune | "$@" decompose | "$@" select | "$@" subtract -o "$o"';
    const stages = ["bash", "-o", "pipefail", "-c", pipe, "bash", lasting(900), join(scratch, "piped.edf"), ...pfica()];
    alone("15 minutes through five piped stages", stages);
  },

  formats() {
    const names = { BrainVision: "hour.vhdr", EEGLAB: "hour.set", FIF: "hour_raw.fif" };
    const files = [lasting(3600), ...Object.values(names).map((name) => converted(lasting(3600), name))];
    const [edf, ...others] = inTurns(
      files.map((file) => clean(file)),
      3,
    );
    show("an hour as EDF", cost(edf));
    for (const [k, format] of Object.keys(names).entries()) {
      show(`an hour as ${format}`, cost(others[k]), `${(others[k].seconds / edf.seconds).toFixed(2)} times EDF`);
    }
  },
};

const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
const unknown = asked.find((name) => !(name in SECTIONS));
if (unknown) {
  console.error(`There is no section "${unknown}". Name some of ${Object.keys(SECTIONS).join(", ")}.`);
  process.exit(2);
}
console.log(`${cpus()[0].model.trim()}, ${availableParallelism()} cores, Node ${process.versions.node}`);
for (const name of asked) {
  console.log(name);
  SECTIONS[name]();
}
