// Puts the viewer's sources, as they are on disk, into a page. Work on them then needs no build of the binary.

import { readFileSync, readdirSync } from "node:fs";

const ASSETS = new URL("../assets/", import.meta.url);

/** @param {string} path */
const read = (path) => readFileSync(new URL(path, ASSETS), "utf8");
/** @type {(folder: string, suffix: string) => string[]} */
const list = (folder, suffix) => readdirSync(new URL(folder, ASSETS)).filter((name) => name.endsWith(suffix));

/** @param {string} page */
export function withSourcesFromDisk(page) {
  const modules = list("viewer", ".js").map((name) => {
    const source = read(`viewer/${name}`).replaceAll(' from "./', ' from "viewer/');
    return [`viewer/${name}`, `data:text/javascript;charset=utf-8,${encodeURIComponent(source)}`];
  });
  return page
    .replace(/(?<=<style>).*?(?=<\/style>)/s, () => list(".", ".css").map(read).join("\n"))
    .replace(/(?<=<script type="importmap">).*?(?=<\/script>)/s, (map) =>
      JSON.stringify({ imports: { ...JSON.parse(map).imports, ...Object.fromEntries(modules) } }),
    );
}
