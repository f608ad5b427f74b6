// Times a command, in a folder that lasts as long as the benchmark.
import { spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT } from "../tests/e2e/support/server.js";

export const COMMAND = join(ROOT, "target/release/lcd-tutor");
export const folder = mkdtempSync(join(tmpdir(), "lcd-tutor-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
export const row = (name, value) => console.log(`${name.padEnd(62)}${value}`);

/** Runs a command to its end. Gives its seconds, and the peak of its memory in MB, looked at every 5 ms. */
export async function measure(command, parts, input = "") {
  const [start, child] = [performance.now(), spawn(command, parts, { cwd: folder, stdio: ["pipe", "pipe", "ignore"] })];
  child.stdin.end(input);
  let [peak, said] = [0, ""];
  child.stdout.on("data", (text) => (said += text));
  const watch = setInterval(() => {
    try {
      peak = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))[1]) / 1024;
    } catch {
      // It has just ended, or this is not Linux.
    }
  }, 5);
  const status = await new Promise((resolve) => child.on("close", resolve));
  clearInterval(watch);
  if (status !== 0) throw new Error(`${command} ${parts.join(" ")} ended with ${status}`);
  return { seconds: (performance.now() - start) / 1000, peak, said };
}
