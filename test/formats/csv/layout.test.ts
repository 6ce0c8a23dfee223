import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { Random } from "../../../src/simulation/random.js";
import { eegOf, openTable, series, textOf, transposed, waves } from "../../support/tables.js";

const signals = waves(3, 40);
const samples = transposed(signals);
const timed = samples.map((row, i) => [(i / 250).toFixed(3), ...row]);
const indexed = (first) => samples.map((row, i) => [i + first, ...row]);
const HEADER = "time,Fp1,Cz,O2\n";
const NAMES = ["Fp1", "Cz", "O2"];
const eegLabels = ({ channels, eegChannels }) => eegChannels.map((index) => channels[index].label);
const withLine = (index, line) => HEADER + textOf(timed.with(index, [line]));

describe("the lines above the numbers", () => {
  it.each([
    ["a units row", `${HEADER}s,µV,µV,µV\n${textOf(timed)}`, NAMES, "uV"],
    ["units in brackets below", `${HEADER}[s],[mV],[mV],[mV]\n${textOf(timed)}`, NAMES, "mV"],
    ["dashes for units", `${HEADER}-,-,-,-\n${textOf(timed)}`, NAMES, ""],
    ["a row of types", `${HEADER}Time,EEG,EEG,EEG\n${textOf(timed)}`, NAMES, ""],
    ["a row of groups", `Clock,Front,Middle,Back\n${HEADER}${textOf(timed)}`, NAMES, ""],
    ["units in the names", `Time (s),Fp1 (µV),Cz [uV],O2_uV\n${textOf(timed)}`, NAMES, "uV"],
    ["units in names between spaces", `Time (s) Fp1 (V) Cz (V) O2 (V)\n${textOf(timed, " ")}`, NAMES, "V"],
    ["a unit in a title", `# values in microvolts\n${HEADER}${textOf(timed)}`, NAMES, "uV"],
    [
      "a unit among statements",
      `# Filter_Delay_(ms) =,53,,\n# Sensor_Data_Units =,uV,,\n${HEADER}${textOf(timed)}`,
      NAMES,
      "uV",
    ],
    ["other sensors' units", `# Battery in V\n# Accel units: g\n# EEG [mV]\n${HEADER}${textOf(timed)}`, NAMES, "mV"],
    ["titles padded by a spreadsheet", `Subject,7,,\nAge,31,,\n,,,\n${HEADER}${textOf(timed)}`, NAMES, ""],
    ["a title that is mostly numbers", `Date,2020,12,1\n${HEADER}${textOf(timed)}`, NAMES, ""],
    ["NumPy's header in a comment", `# time Fp1 Cz O2\n${textOf(timed, " ")}`, NAMES, ""],
    ["a comment below the header", `${HEADER}# a,b,c,d\n${textOf(timed)}`, NAMES, ""],
    ["names in a title", `title:x, labels:time Fp1 Cz O2, chan:4\n${textOf(timed)}`, NAMES, ""],
    ["a comment with a word for each column", `# EEG data export\n${textOf(samples, " ")}`, ["#1", "#2", "#3"], ""],
    ["a statement for each column", `title:x, chan:3, units:mV\n${textOf(samples)}`, ["#1", "#2", "#3"], "mV"],
    ["a code fence", `\`\`\`csv\n${HEADER}${textOf(timed)}\`\`\`\n`, NAMES, ""],
    ["a title and no header", `Resting state\n${textOf(timed)}`, ["#2", "#3", "#4"], ""],
    [
      "a title and no header, with spaces",
      `Resting state, eyes open and closed\n${textOf(timed, " ")}`,
      ["#2", "#3", "#4"],
      "",
    ],
    ["pandas' numbers for names", `0,1,2\n${textOf(samples)}`, ["0", "1", "2"], ""],
    ["pandas' numbers and index", `,0,1,2\n${textOf(indexed(0))}`, ["0", "1", "2"], ""],
    ["numbers for names beside the time", `time,1,2,3\n${textOf(timed)}`, ["1", "2", "3"], ""],
    ["R's write.table", `"Fp1" "Cz" "O2"\n${textOf(indexed(1), " ").replace(/^\d+/gm, '"$&"')}`, NAMES, ""],
    ["R's write.csv2", `"";"V1";"V2";"V3"\n${textOf(indexed(1), ";").replaceAll(".", ",")}`, ["V1", "V2", "V3"], ""],
    ["a separator after the rows alone", HEADER + textOf(timed).replaceAll("\n", ",\n"), NAMES, ""],
    [
      "PhysioNet's single quotes",
      `'Elapsed time','Fp1','Cz','O2'\n'hh:mm:ss.mmm','uV','uV','uV'\n${textOf(timed).replace(/^[\d.]+/gm, "'[12:00:0$&]'")}`,
      NAMES,
      "uV",
    ],
    ["a typographic minus", HEADER + textOf(timed).replaceAll("-", "−"), NAMES, ""],
    ["bare separators below", `Fp1,Cz,O2\n${textOf(samples)},,\n,,\n`, NAMES, ""],
  ])("may hold %s", async (_, text, labels, unit) => {
    const recording = await openTable(text, { rateHz: 250 });
    expect(eegOf(recording)).toEqual(signals);
    expect(eegLabels(recording)).toEqual(labels);
    expect([recording.channels.at(-1).unit, recording.warnings]).toEqual([unit, []]);
  });

  it.each([
    ["%Sample Rate = 250.0 Hz", 250],
    ["# fs=512", 512],
    ["Sampling frequency (Hz);256,5", 256.5],
    ["Sample rate,500,", 500],
    ["# sampling_rate: 2 kHz", 2000],
    ["Sampling rate: 1,000 Hz", 1000],
    ["title:x, sampling rate:eeg_128;mot_32, samples:40", 128],
    ["# Accelerometer sample rate: 25 Hz\n# EEG sample rate: 200 Hz", 200],
    ["Channels= 3 SamplingInterval[ms]= 4.000 Bins/uV= 1.000", 250],
    ["# sample period: 500 us", 2000],
    ["# downsampled to 125 Hz", 125],
    ["# Heart rate: 62\n# Subject 3, 160 Hz\n# Low-pass 100 Hz", 160],
  ])("may state the rate: %j", async (title, rateHz) => {
    expect((await openTable(`${title}\nFp1,Cz,O2\n${textOf(samples)}`)).rateHz).toBe(rateHz);
  });

  it.each([
    "# Notch 120 Hz",
    "# sampling: 4 ms",
    "# SamplingInterval=4000",
    "# Sampling rate 1000 Hz, resampled to 250 Hz",
    "# Baud rate: 115200",
    "# 40 Hz ASSR",
    "# Original sample rate: 1000\n# Sample rate: 250",
  ])("state no rate in %j", (title) =>
    expect(openTable(`${title}\nFp1,Cz,O2\n${textOf(samples)}`)).rejects.toThrow("--rate"),
  );

  it("are read as Windows-1252 where they are no UTF-8", async () => {
    const recording = await openTable(Buffer.from(`time,Fp1\x96Cz,Cz \xb5V,\x8a\n${textOf(timed)}`, "latin1"));
    expect(recording.channels.map(({ label }) => label)).toEqual(["time", "Fp1–Cz", "Cz", "Š"]);
  });
});

describe("channels in rows", () => {
  const rows = (labels) => signals.map((values, index) => [labels[index], ...values]);
  it.each([
    ["labels", textOf(rows(NAMES)), NAMES],
    ["labels with spaces", textOf(rows(["EEG Fp1", "Cz", "EEG O2"]), " "), ["EEG Fp1", "Cz", "EEG O2"]],
    ["a column of units", textOf(rows(NAMES.map((name) => `${name},uV`))), NAMES],
    ["no labels", textOf(signals), ["#1", "#2", "#3"]],
    ["pandas' numbers", textOf([["", ...series(40, (i) => i)], ...rows([0, 1, 2])]), ["0", "1", "2"]],
    ["R's names", textOf([['""', ...series(40, (i) => `"V${i + 1}"`)], ...rows([1, 2, 3])]), ["1", "2", "3"]],
    ["a row of times without a label", textOf([[" ", ...series(40, (i) => 4 * i - 20)], ...rows(NAMES)], "\t"), NAMES],
  ])("are found with %s", async (_, text, labels) => {
    const recording = await openTable(text, { rateHz: 250 });
    expect(eegOf(recording)).toEqual(signals);
    expect(eegLabels(recording)).toEqual(labels);
  });

  it("are told from columns by smoothness where the shape does not tell", async () => {
    const square = waves(60, 50);
    for (const table of [square, transposed(square)]) {
      expect(eegOf(await openTable(textOf(table), { rateHz: 100 }))).toEqual(square);
    }
  });

  it("are not mistaken for samples because they are numbered", async () => {
    const many = waves(20, 100);
    const text = textOf(many.map((values, index) => [index + 1, ...values]));
    expect(eegOf(await openTable(text, { rateHz: 100 }))).toEqual(many);
  });

  it("need --layout where nothing tells", async () => {
    const random = new Random(1);
    const noise = series(50, () => series(60, () => random.normal()));
    await expect(openTable(textOf(noise), { rateHz: 100 })).rejects.toThrow("--layout columns or --layout rows");
    expect(eegOf(await openTable(textOf(noise), { rateHz: 100, layout: "rows" }))).toEqual(noise);
    expect(eegOf(await openTable(textOf(noise), { rateHz: 100, layout: "columns" }))).toEqual(transposed(noise));
  });
});

describe("missing samples", () => {
  it.each(["", "NaN", "nan", "NA", "#N/A", "-inf", "Infinity", "1e999", '""'])(
    "are NaN where a cell is %j",
    async (cell) => {
      for (const index of [0, 20, 39]) {
        const recording = await openTable(withLine(index, `${timed[index][0]},${cell},${cell},5`));
        expect(transposed(eegOf(recording))).toEqual(samples.with(index, [Number.NaN, Number.NaN, 5]));
      }
    },
  );

  it("may be a whole row, in a table without stamps", async () => {
    const recording = await openTable(`Fp1,Cz,O2\n${textOf(samples.with(7, ["", "", ""]))}`, { rateHz: 250 });
    expect(transposed(eegOf(recording))).toEqual(samples.with(7, Array(3).fill(Number.NaN)));
  });

  it("keep their row beside a condition", async () => {
    const rows = timed.with(7, [timed[7][0], "", "", ""]).map((row) => [...row, "rest"]);
    expect((await openTable(`time,Fp1,Cz,O2,condition\n${textOf(rows)}`)).sampleCount).toBe(40);
  });
});

describe("a damaged table", () => {
  it.each([
    [withLine(9, "0.036,1,2"), "line 11, column 4: the row has 3 cells, but the others have 4"],
    [withLine(0, "0.000,1"), "line 2, column 3: the row has 2 cells"],
    [withLine(39, "0.156,1,2,3,4"), "line 41, column 5: the row has 5 cells"],
    [
      textOf(indexed(0).map((row) => row.map((value, k) => (k ? value.toFixed(2).replace(".", ",") : value)))),
      "both the separator",
    ],
    [
      textOf(
        samples.map((row) => row.map((value) => (value + 4050).toLocaleString("en", { minimumFractionDigits: 2 }))),
      ),
      "thousands",
    ],
    [HEADER + textOf(timed.map((row, i) => (i % 8 === 5 ? row.with(1, "1,234.56") : row))), "line 7, column 5"],
    [HEADER + textOf(timed.map((row, i) => (i % 8 === 5 ? row.slice(0, 3) : row))), "line 7, column 4"],
    [withLine(9, "0.036,1,oops,3"), 'line 11, column 3: "oops" is not a number'],
    [withLine(0, "0.000,1,#DIV/0!,3"), 'line 2, column 3: "#DIV/0!" is not a number'],
    [withLine(0, "about 0,1,2,3"), 'line 2, column 1: "about 0" is not a number'],
    [withLine(9, "0.036,1,12:30,3"), 'line 11, column 3: "12:30" is not a number'],
    [withLine(9, "0.036,0x10,2,3").replaceAll("\n", "\r\n\r\n"), 'line 21, column 2: "0x10"'],
    [withLine(9, HEADER.trim()), 'line 11, column 1: "time" is not a number'],
    [withLine(1, "paused"), 'line 3, column 1: "paused" is not a number'],
    [textOf(timed.with(0, ["0", "x", 2, 3])), 'line 1, column 2: "x" is not a number'],
    [textOf(timed.with(0, ["0", "x", "y", 3])), 'line 1, column 2: "x" is not a number'],
    [textOf(timed.with(0, ["0", 1.5])), "line 1, column 3: the row has 2 cells"],
    [HEADER + textOf(timed).replace(/-([\d.]+)/g, "($1)"), "is not a number"],
    [HEADER + textOf(timed.map((row) => row.with(2, `${row[2]} uV`))), "line 2, column 3"],
    [
      HEADER + textOf(timed.map((row) => row.map((cell) => Number(cell).toFixed(3)))).replaceAll(".", ","),
      "the header has 4 names",
    ],
    [
      `time;Fp1;Cz;O2\n${textOf(timed.with(9, ["0.036;1;2,5;3"]), ";")}`,
      'line 11, column 3: "2,5" has another decimal mark',
    ],
    [`Fp1\tCz\n${"1,234\t5\n987\t6\n".repeat(9)}`, 'line 2, column 1: "1,234" may hold a thousands separator'],
    [
      textOf([
        ["Fp1", ...signals[0]],
        ["Cz", ...signals[1].slice(1)],
        ["O2", ...signals[2]],
      ]),
      "line 2, column 41",
    ],
    [
      textOf([
        ["Fp1", ...signals[0]],
        ["Cz", ...signals[1].with(5, "x")],
      ]),
      'line 2, column 7: "x"',
    ],
    [`Index,Fp1,Cz,O2\n${textOf(indexed(0))}Total,1,2,3\n`, 'line 42, column 1: "Total"'],
    [textOf(timed.with(0, ["(0.5)", "(1.5)", "(2.5)", 3])), 'line 1, column 2: "(1.5)"'],
    [textOf(samples).replaceAll("\n", ";\n"), `line 1, column 3: "${samples[0][2]};" is not a number`],
    [textOf(samples).replace(/.+/g, "[$&]"), `line 1, column 1: "[${samples[0][0]}" is not a number`],
    [
      textOf(samples.map((row) => row.map((value) => value.toFixed(2).replace(".", ",")))),
      "both the separator and the decimal mark",
    ],
    [
      `trial,channel,value\n${textOf(signals.flatMap((values, k) => values.map((value) => [1, NAMES[k], value])))}`,
      "line 2, column 2: the table is in long form",
    ],
    [HEADER, "there are no rows of numbers"],
    ["\n \n", "the file is blank"],
  ])("is refused with the place: case %#", (text, message) => expect(openTable(text)).rejects.toThrow(message));

  it.each(["0.16,1", "0.16,1,2\n", "0.16,1,2,-", "0.16,1,2,3e", "0.16,1,\0\0\0\0"])(
    "loses only a last line like %j",
    async (end) => {
      const recording = await openTable(HEADER + textOf(timed) + end);
      expect(eegOf(recording)).toEqual(signals);
      expect(recording.warnings).toEqual([{ code: "last-line-cut-off", message: expect.stringContaining("Line 42") }]);
    },
  );

  it("is read when the channel with a word is excluded", async () => {
    expect(eegLabels(await openTable(withLine(9, "0.036,1,oops,3"), { exclude: ["Cz"] }))).toEqual(["Fp1", "O2"]);
  });
});

describe("what is no table", () => {
  const random = new Random(1);
  it.each([
    ["", "the file is empty"],
    ["subject,age,group\nA,31,1\nB,31,1\n", "no column looks like EEG"],
    [gzipSync(HEADER), "gzip"],
    ["PK\x03\x04....[Content_Types].xml", "spreadsheet"],
    ["PK\x03\x04....a.csv", "zip archive"],
    ["Brain Vision Data Exchange Marker File, Version 1.0\n", "Give its .vhdr"],
    ["version https://git-lfs.github.com/spec/v1\n", "git lfs pull"],
    ['{"formatVersion": 1}', "JSON"],
    [Buffer.from(series(4000, () => random.uniform(0, 256))), "binary data"],
    [Buffer.alloc(4000), "binary data"],
    [Buffer.from(`\ufeff${HEADER}`, "utf16le").subarray(0, 9), "UTF-16"],
  ])("is explained: case %#", (content, message) => expect(openTable(content)).rejects.toThrow(message));
});

describe("a table at the limit", () => {
  it("has the time and the markers beside its channels", async () => {
    const names = ["time", ...series(1024, (i) => `E${i + 1}`), "marker"];
    const rows = transposed(waves(1024, 20)).map((row, i) => [i / 250, ...row, 0]);
    expect((await openTable(textOf([names, ...rows]))).eegChannels).toHaveLength(1024);
  });
});

describe("a table past a limit", () => {
  const line = (width) => `${series(width, (i) => (i * 7) % 11).join()}\n`;
  it.each([
    ["columns", `${series(1025, (i) => `E${i + 1}`).join()}\n${line(1025).repeat(3)}`, "more than 1024 columns"],
    [
      "long names",
      `${series(20_000, (i) => `Channel ${i + 1}`).join()}\n${line(20_000).repeat(3)}`,
      "more than 1024 columns",
    ],
    ["rows", line(1100).repeat(1100), "more than 1024 rows"],
    ["a few rows", line(1100).repeat(1030), "1030 channels of EEG, and the limit is 1024"],
    ["bytes in a cell", `${HEADER}${textOf(timed)}${"9".repeat(3e6)}`, "a cell is longer"],
    ["hertz", `# fs = 1e9\n${textOf(samples)}`, "the limit is 100000 Hz"],
  ])("is refused: %s", (_, text, message) => expect(openTable(text)).rejects.toThrow(message));
});
