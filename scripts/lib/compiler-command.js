// The page's compiler, for `lcd-tutor grade`. scripts/compiler bundles this into the folder of the compiler's files.
// It answers each line of JSON on its input, a job, with a line of JSON. A job can reach no file of this machine.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { Tools } from "../../static/compiler/tools.js";

/** @param {string} name */
const read = (name) => readFileSync(join(dirname(process.argv[1]), name));
const { files } = JSON.parse(read("compiler.json").toString());
const tools = await Tools.load(Object.fromEntries(Object.entries(files).map(([role, { name }]) => [role, read(name)])));
console.log(JSON.stringify({ status: "ready" }));
for await (const line of createInterface({ input: process.stdin })) {
  const { status, log, output } = await tools.build(JSON.parse(line));
  console.log(JSON.stringify({ status, log, output: output && Buffer.from(output).toString("base64") }));
}
