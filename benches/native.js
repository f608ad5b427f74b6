// Measures the command beside gpsim. docs/performance.md explains each figure.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { session } from "../tests/e2e/support/session.js";
import { ROOT } from "../tests/e2e/support/server.js";
import { COMMAND, folder, measure, row } from "./measure.js";

for (const name of ["scroll", "count"]) {
  await measure(COMMAND, ["asm", join(ROOT, `tests/programs/${name}.asm`), "-o", `${name}.hex`]);
  const theirs = await measure(
    "gpsim",
    ["-i"],
    `processor pic16f84\nload ${name}.hex\nbreak c 100000000\nrun\ncycles\nquit\n`,
  );
  if (!/= 100000000\b/.test(theirs.said)) throw new Error(`gpsim stopped early: ${theirs.said}`);
  const ours = await measure(COMMAND, ["run", `${name}.hex`, "--for", "100s", "--vcd", "run.vcd"]);
  const ratio = (theirs.seconds / ours.seconds).toFixed(1);
  row(
    `100 million PIC cycles of ${name}.asm`,
    `${ours.seconds.toFixed(2)} s; gpsim ${theirs.seconds.toFixed(2)} s; ${ratio} times its speed`,
  );
}
/** Runs a file and one ten times its size. `make` takes the size. */
async function tenfold(what, name, usual, make) {
  const runs = [];
  for (const size of [usual, 10 * usual]) {
    writeFileSync(join(folder, name), make(size));
    const tries = [];
    while (tries.length < 5) tries.push(await measure(COMMAND, ["run", name]));
    runs.push(tries.toSorted((a, b) => a.seconds - b.seconds)[2]);
  }
  row(
    `${what}: ${usual}; ten times that`,
    runs.map((run) => `${(1000 * run.seconds).toFixed(0)} ms`).join("; ") + `, in ${runs[1].peak.toFixed(0)} MB`,
  );
}

const script = (lines) => `wait 50ms\ncmd 0x38 0x0C\n${'cmd 0x80\nprint "Hello, world"\n'.repeat(lines / 2)}`;
const labelled = (lines) =>
  Array.from({ length: lines }, (_, n) =>
    n % 40 ? `k${n} equ .${n % 256} ; a note\n` : `at${n} movlw k${n + 1}\n`,
  ).join("");
const program = (lines) =>
  readFileSync(join(ROOT, "tests/programs/scroll.asm"), "utf8").replace(/ +end\s*$/, `${labelled(lines)} end\n`);
await tenfold("Lines of script", "long.lcd", 2000, script);
await tenfold("Lines of program", "long.asm", 2000, program);

for (const seconds of [3600, 36_000]) {
  const run = await measure(COMMAND, ["run", "scroll.hex", "--for", `${seconds}s`]);
  row(`scroll.asm for ${seconds} s`, `${run.seconds.toFixed(1)} s; ${run.peak.toFixed(0)} MB at most`);
}

for (const millions of [10, 100, 1000]) {
  writeFileSync(join(folder, "long.sr"), session(millions * 1e6));
  const run = await measure(COMMAND, ["run", "long.sr"]);
  row(
    `Read a capture of ${millions} million samples`,
    `${run.seconds.toFixed(2)} s; ${run.peak.toFixed(0)} MB at most`,
  );
}
