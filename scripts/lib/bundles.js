// Bundles each folder of static/ that has a main.js, with the packages that it uses. src/ui/scripts.rs loads them.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { replaced } from "./replaced.js";

/** Each package's licence, once. @param {string[]} inputs @returns {string} */
function notices(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  /** @type {Map<string, string[]>} */
  const holders = new Map();
  for (const folder of folders) {
    const licence = readdirSync(folder).find((name) => /^LICENSE(-MIT)?$/.test(name));
    const text = readFileSync(join(folder, licence), "utf8").trim();
    holders.set(text, [...(holders.get(text) ?? []), folder.split("node_modules/").at(-1)]);
  }
  return [...holders].map(([text, names]) => `/*! ${names.join(", ")}\n${text}\n*/\n`).join("");
}

/** @returns {{ name: string, code: string }[]} */
export function bundles() {
  const names = readdirSync("static").filter((name) => existsSync(join("static", name, "main.js")));
  return names.map((name) => {
    const options = { bundle: true, minify: true, format: "iife", target: "es2022", write: false, metafile: true };
    const { outputFiles, metafile } = buildSync({ entryPoints: [join("static", name, "main.js")], ...options });
    return { name, code: outputFiles[0].text + notices(Object.keys(metafile.inputs)) };
  });
}

/** Writes them into the site, and names them in its page. @param {string} page @param {string} site @param {ReturnType<typeof bundles>} all */
export function withScriptFiles(page, site, all) {
  const tags = all.map(({ name, code }) => {
    const file = `lcd-tutor-web-${createHash("sha256").update(code).digest("hex").slice(0, 16)}-${name}.js`;
    writeFileSync(join(site, file), code);
    return `<meta name="script" id="script-${name}" content="${file}">`;
  });
  return replaced(page, /<\/head>/, `${tags.join("")}</head>`);
}

/** A file inside the one-file tutorial. @param {string} id @param {Buffer} bytes @returns {string} */
export const carried = (id, bytes) =>
  `<script type="application/octet-stream" id="${id}">${bytes.toString("base64")}</script>`;

/** @param {ReturnType<typeof bundles>} all @returns {string} */
export const carriedScripts = (all) =>
  all.map(({ name, code }) => carried(`script-${name}`, gzipSync(code, { level: 9 }))).join("");
