// Copies the compiler into a built site, and makes the one-file tutorial that carries it:
//   node scripts/lib/add-compiler.js COMPILER_FOLDER SITE
import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { carried } from "./bundles.js";
import { replaced } from "./replaced.js";

const [compiler, site] = process.argv.slice(2);
const { files, notices } = JSON.parse(readFileSync(join(compiler, "compiler.json"), "utf8"));
// The manifest comes last, so that an open page never hears of a file that is not there yet.
const names = [...Object.values(files).map(({ name }) => name), notices, "compiler.json"];
for (const name of names) copyFileSync(join(compiler, name), join(site, name));

const small = join(site, "lcd-tutor.html");
if (existsSync(small)) {
  const licences = readFileSync(join(compiler, notices), "utf8").replaceAll("<", "&lt;");
  const elements = names
    .filter((name) => name !== notices)
    .map((name) => carried(`file-${name}`, readFileSync(join(compiler, name))));
  const added = `${elements.join("")}<script type="text/plain" id="compiler-notices">${licences}</script>`;
  const program = '<script type="application/octet-stream" id="wasm">';
  writeFileSync(
    join(site, "lcd-tutor-arduino.html"),
    replaced(readFileSync(small, "utf8"), new RegExp(program), added + program),
  );
}
