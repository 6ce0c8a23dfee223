import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, it } from "vitest";
import { commandLine, suitsEveryShell } from "../../../src/report/page/shells.js";
import { isPortable } from "../../support/portable.js";

const word = fc.string({
  unit: fc.constantFrom(..."ab1 -.,:/\\\"'`$%!#&|;*?~=@^(){}<>é’“"),
  minLength: 1,
  maxLength: 6,
});

it.each([
  "my data/sub 01.edf",
  "C:\\Users\\Zoë O'Neil\\a (1).edf",
  "T7,T8",
  "Fp1\\,ref,#3",
  "R&D",
  "-x.edf",
  "@a",
  "~",
])("writes %s in one way for all shells", (name) => {
  expect(commandLine(["pfica", name, "--tmin", "-0.2"])).toBe(`pfica "${name}" --tmin -0.2`);
  expect(suitsEveryShell([name])).toBe(true);
});

// By PowerShell's about_Quoting_Rules, and by how a Windows program parses its command line.
it.each([
  ["it’s $1", "'it’s $1'", "'it’’s $1'", '"it’s $1"'],
  ["a “b”", '"a “b”"', "'a “b”'", '"a “b”"'],
  ["\\\\server\\eeg", "'\\\\server\\eeg'", '"\\\\server\\eeg"', '"\\\\server\\eeg"'],
  ["my data\\", "'my data\\'", '"my data/"', '"my data/"'],
  ["a\\%OS%", '"a\\%OS%"', '"a\\%OS%"', '"a\\\\"%"OS"%""'],
  ['a"b', `'a"b'`, `'a"b'`, '"a""b"'],
  ["go!", "'go!'", '"go!"', '"go!"'],
])("writes %s for each shell", (name, ...lines) => {
  expect(["posix", "powershell", "cmd"].map((shell) => commandLine([name], shell))).toEqual(lines);
  expect(suitsEveryShell([name])).toBe(false);
});

it("offers one line for all shells only where it is portable", () => {
  const property = fc.property(word, (one) => !suitsEveryShell([one]) || isPortable(commandLine(["pfica", one])));
  fc.assert(property, { numRuns: 2000 });
});

it("passes any word through a POSIX shell", () => {
  const words = fc.sample(word, 2000);
  const printed = execFileSync("sh", ["-c", commandLine(["printf", "%s\\0", ...words])]);
  expect(printed.toString().split("\0").slice(0, -1)).toEqual(words);
});
