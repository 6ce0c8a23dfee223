// Builds dist/. The source is bundled because Node starts much faster on a few files than on two hundred.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";
import { buildKernels } from "./build-kernels.mjs";
import { buildPage, licencesOf, replaceFile } from "./build-page.mjs";

await buildKernels();
await buildPage();
const common = { outdir: "dist", bundle: true, platform: "node", target: "node20", logLevel: "warning", write: false };
const built = new Set();
function put(path, content) {
  built.add(basename(path));
  replaceFile(path, content);
}

const library = await build({
  ...common,
  entryPoints: ["src/index.ts"],
  format: "esm",
  splitting: true,
  packages: "external",
});
for (const { path, contents } of library.outputFiles) put(path, contents);

// The command is CommonJS: that spares each start the ES module loader, and `require` stays on demand.
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
// Every run needs commander, and CommonJS cannot require d3-contour. Both go into the bundle, with their licences.
const external = Object.keys(dependencies).filter((name) => !["commander", "d3-contour"].includes(name));
const { metafile, outputFiles } = await build({
  ...common,
  outExtension: { ".js": ".cjs" },
  format: "cjs",
  external,
  // Every start scans the whole text. Names stay, for the stack of a failure.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  metafile: true,
  entryPoints: { cli: "src/cli/main.ts", worker: "src/jobs/worker.ts" },
  define: { "import.meta.url": "bundleUrl" },
  banner: { js: '"use strict";\nconst bundleUrl = require("node:url").pathToFileURL(__filename);' },
});

for (const { path, text } of outputFiles) {
  // A single character beyond ASCII, even in a comment, makes the whole text slow to read and twice as large.
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  put(path, (text + licencesOf(metafile)).replace(/[\u0080-\uffff]/g, escaped));
}

put("dist/help.txt", execFileSync(process.execPath, ["dist/cli.cjs", "--help"]));
for (const name of readdirSync("dist")) if (/\.c?js$/.test(name) && !built.has(name)) rmSync(`dist/${name}`);
