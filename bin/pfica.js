#!/usr/bin/env node
const fs = require("node:fs");

/** What `ulimit -v` allows, in bytes. Linux alone enforces it. */
function addressLimit() {
  try {
    return Number(/^Max address space +(\d+)/m.exec(fs.readFileSync("/proc/self/limits", "utf8"))?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}

// The build keeps a copy of the top help, which is quicker to print than the argument parser is to load.
if (process.argv.length === 3 && process.argv[2] === "--help") {
  fs.write(1, fs.readFileSync(`${__dirname}/../dist/help.txt`), () => {});
} else {
  const limit = addressLimit();
  if (limit === Infinity) require("../dist/cli.cjs");
  else require("./run-within-limit.js").runWithinLimit(limit);
}
