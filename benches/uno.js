// Measures the command's Uno beside simavr and avr8js, on the same firmware. docs/performance.md explains each figure.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as avr8js from "avr8js";
import { ROOT } from "../tests/e2e/support/server.js";
import { COMMAND, folder, measure, row } from "./measure.js";

const SECONDS = 10;
const CYCLES = 16e6 * SECONDS;

/** @param {Buffer} image @returns {number} seconds */
function inAvr8js(image) {
  const flash = new Uint16Array(0x4000);
  new Uint8Array(flash.buffer).set(image);
  const cpu = new avr8js.CPU(flash, 2048);
  for (const port of [avr8js.portBConfig, avr8js.portCConfig, avr8js.portDConfig]) new avr8js.AVRIOPort(cpu, port);
  for (const timer of [avr8js.timer0Config, avr8js.timer1Config, avr8js.timer2Config]) new avr8js.AVRTimer(cpu, timer);
  const start = performance.now();
  while (cpu.cycles < CYCLES) {
    avr8js.avrInstruction(cpu);
    cpu.tick();
  }
  return (performance.now() - start) / 1000;
}

const run = (command, ...parts) => execFileSync(command, parts, { cwd: folder });
run("cc", "-O2", join(ROOT, "tests/oracles/simavr.c"), "-lsimavr", "-o", "simavr");
for (const name of ["delay", "millis", "busy"]) {
  run(COMMAND, "asm", join(ROOT, `tests/programs/uno-${name}.ino`), "-o", `${name}.hex`);
  run("avr-objcopy", "-I", "ihex", "-O", "binary", `${name}.hex`, `${name}.bin`);
  const ours = await measure(COMMAND, ["run", `${name}.hex`, "--for", `${SECONDS}s`, "--vcd", "run.vcd"]);
  const others = {
    simavr: (await measure("./simavr", ["time", `${name}.bin`, String(CYCLES)])).seconds,
    avr8js: inAvr8js(readFileSync(join(folder, `${name}.bin`))),
  };
  const compared = Object.entries(others).map(
    ([other, seconds]) => `${other} ${seconds.toFixed(2)} s, ${(seconds / ours.seconds).toFixed(1)} times`,
  );
  row(`${SECONDS} s of uno-${name}.ino`, `${ours.seconds.toFixed(2)} s; ${compared.join("; ")}`);
}

for (const seconds of [360, 3600]) {
  const ours = await measure(COMMAND, ["run", "millis.hex", "--for", `${seconds}s`]);
  row(`uno-millis.ino for ${seconds} s`, `${ours.seconds.toFixed(1)} s; ${ours.peak.toFixed(0)} MB at most`);
}
