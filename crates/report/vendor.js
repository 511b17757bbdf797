// Copies the layout libraries and their licences from node_modules to assets/vendor, so that cargo needs no Node.
// With --check it only reports a copy that differs from its package.

import { readFileSync, writeFileSync } from "node:fs";

const LIBRARIES = [
  { name: "dagre", from: "@dagrejs/dagre", file: "dagre.esm.js" },
  ...["d3-force", "d3-quadtree", "d3-dispatch", "d3-timer"].map((name) => ({
    name,
    from: name,
    file: `${name}.min.mjs`,
  })),
];

/** @param {string} path */
const beside = (path) => new URL(path, import.meta.url);

for (const { name, from, file } of LIBRARIES) {
  for (const [source, target] of [
    [`dist/${file}`, `${name}.js`],
    ["LICENSE", `${name}.LICENSE`],
  ]) {
    // A page must not ask for a source map.
    const text = readFileSync(beside(`node_modules/${from}/${source}`), "utf8").replace(/^\/\/# sourceMap.*\n?/m, "");
    const copy = beside(`assets/vendor/${target}`);
    if (!process.argv.includes("--check")) {
      writeFileSync(copy, text);
    } else if (readFileSync(copy, "utf8") !== text) {
      console.error(`assets/vendor/${target} differs from its package: run \`npm run vendor\``);
      process.exitCode = 1;
    }
  }
}
