import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The built command. */
export const BIN = fileURLToPath(new URL("../dist/cli/bin.js", import.meta.url));

const WARM_UP_MS = 400;
const ROUND_MS = 100;

/** Runs `work` for at least `duration` milliseconds, and gives the seconds that one run took. */
async function timeRound(work, duration = ROUND_MS) {
  const start = performance.now();
  let runs = 0;
  for (let batch = 1; performance.now() - start < duration; batch = Math.ceil(runs / 4)) {
    for (let run = 0; run < batch; run++) {
      const result = work();
      if (result instanceof Promise) await result;
    }
    runs += batch;
  }
  return (performance.now() - start) / runs / 1000;
}

/** The median seconds of one run, over several rounds after a warm-up. */
export async function timeOf(work, rounds = 9) {
  await timeRound(work, WARM_UP_MS);
  const times = [];
  while (times.length < rounds) times.push(await timeRound(work));
  return median(times);
}

/** The middle one of some numbers. */
export function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];
}

/** Forces a string that was built by concatenation into one run, as any use of it would. */
export function flatten(text) {
  if (!/^./s.test(text)) throw new Error("Nothing was written.");
  return text;
}

/** Prints rows as a Markdown table. */
export function printTable(title, rows) {
  const cells = rows.map((row) => row.map(String));
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  const line = (row) =>
    `| ${row.map((cell, at) => (at ? cell.padStart(widths[at]) : cell.padEnd(widths[at]))).join(" | ")} |`;
  const rule = widths.map((width) => "-".repeat(width));
  console.log([`\n${title}\n`, line(cells[0]), line(rule), ...cells.slice(1).map(line)].join("\n"));
}

/** A folder that is removed when the process ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "wddx-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  return folder;
}

/** Runs the built command, with a heap of `heap` MB if that is given. The peak is the process's, in MB. */
export function runCommand(args, heap) {
  const report = new URL("report-peak.js", import.meta.url);
  const flags = [`--import=${report}`, ...(heap ? [`--max-old-space-size=${heap}`] : [])];
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, [...flags, BIN, ...args], {
    stdio: ["ignore", "ignore", "pipe"],
    encoding: "utf8",
  });
  const seconds = (performance.now() - start) / 1000;
  return {
    status,
    seconds,
    peak: Math.round(/peak (\d+)/.exec(stderr)?.[1] / 1000),
    messages: stderr,
  };
}
