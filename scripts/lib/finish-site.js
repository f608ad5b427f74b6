// Trunk runs this after each build, to add the bundled scripts. After a release build it also makes the one-file
// tutorial, splits the program, and adds the service worker.
import { createHash } from "node:crypto";
import { readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { bundles, carried, carriedScripts, withScriptFiles } from "./bundles.js";
import { replaced } from "./replaced.js";
import { splitProgram } from "./split-site.js";

const site = process.env.TRUNK_STAGING_DIR;
const scripts = bundles();
/** @param {string} name */
const read = (name) => readFileSync(join(site, name));
/** @param {string | Buffer} data */
const hash = (data) => `sha256-${createHash("sha256").update(data).digest("base64")}`;

/** Takes the formatter's line breaks and indentation out of the page's style sheets. @param {string} page */
function withCompactStyles(page) {
  return page.replace(/<style[^]*?<\/style>/g, (sheet) => sheet.replace(/(?<=[{};,])\r?\n\s*/g, ""));
}

/** @param {string} page @param {string[]} names */
function oneFile(page, names) {
  const find = (pattern) => read(names.find((name) => pattern.test(name)));
  const glue = replaced(find(/^lcd-tutor-web.*\.js$/).toString(), /export ?\{[^}]*\};?\s*$/, "");
  const code = `${glue}
const packed = Uint8Array.from(atob(document.getElementById("wasm").textContent), (character) => character.charCodeAt(0));
await __wbg_init({ module_or_path: await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer() });
`;
  if (/<\/script|<!--/i.test(code)) throw new Error("finish-site: the glue code cannot stand inside a script element");
  const icon = `<link rel="icon" href="data:image/svg+xml;base64,${read("icon.svg").toString("base64")}">`;
  const wasm = carriedScripts(scripts) + carried("wasm", gzipSync(find(/\.wasm$/), { level: 9 }));
  const bare = replaced(page, /<link [^>]*>|<script [^>]*src=[^>]*><\/script>/g, "");
  return replaced(
    replaced(bare, /<\/head>/, `${icon}</head>`),
    /<\/body>/,
    `${wasm}<script type="module">${code}</script></body>`,
  );
}

/** Puts the split program in place of the whole one. @param {string} page @param {string[]} names @returns {Promise<string>} the new page */
async function split(page, names) {
  const { glue, link, main, files } = await splitProgram();
  for (const name of names.filter((name) => name.startsWith("lcd-tutor-web"))) rmSync(join(site, name));
  for (const [name, data] of files) writeFileSync(join(site, name), data);
  // The list is for the instructors' page, which packs the whole site.
  const parts = [...files.keys()].filter((name) => ![glue, link, main].includes(name));
  const added = `<link rel="modulepreload" href="./${link}"><meta name="parts" content="${parts.join(" ")}"></head>`;
  return replaced(
    replaced(replaced(page, /lcd-tutor-web-\w+\.js/, glue), /lcd-tutor-web-\w+_bg\.wasm/, main),
    /<\/head>/,
    added,
  );
}

/** @param {string} page */
function keepOffline(page) {
  writeFileSync(
    join(site, "index.html"),
    replaced(page, /<\/head>/, '<meta name="service-worker" content="service-worker.js"></head>'),
  );
  const files = Object.fromEntries(
    readdirSync(site)
      .sort()
      .map((name) => [name, hash(read(name))]),
  );
  const worker = readFileSync("static/service-worker.js", "utf8");
  const release = { version: hash(JSON.stringify(files) + worker), files };
  writeFileSync(
    join(site, "service-worker.js"),
    `"use strict";\nconst RELEASE = ${JSON.stringify(release)};\n${worker}`,
  );
}

const names = readdirSync(site);
const page = withCompactStyles(read("index.html").toString());
const hosted = withScriptFiles(page, site, scripts);
writeFileSync(join(site, "index.html"), hosted);
// A development build changes at every save, and must not be kept offline.
if (process.env.TRUNK_PROFILE === "release") {
  const whole = oneFile(page, names);
  if (!process.env.LCD_TUTOR_SERVING) keepOffline(process.env.LCD_TUTOR_SPLIT ? await split(hosted, names) : hosted);
  writeFileSync(join(site, "lcd-tutor.html"), whole);
}
