// Times every command, with its peak memory, and then the inputs that are hardest on memory.
import assert from "node:assert";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "wddx";
import { BIN, median, printTable, runCommand, scratchFolder } from "./measure.js";
import { records } from "./workloads.js";

const RECORDS_IN_A_MEGABYTE = 1790;
const folder = scratchFolder();
const output = join(folder, "output");

function fileWith(content) {
  const file = join(folder, "input");
  writeFileSync(file, content);
  return file;
}

const recordsFile = (megabytes, cities) =>
  fileWith(stringify(records(megabytes * RECORDS_IN_A_MEGABYTE, cities)));
const packet = (data) => `<wddxPacket version='1.0'><header/><data>${data}</data></wddxPacket>`;

function costOf(args, { heap, status = 0 } = {}) {
  const result = runCommand(args, heap);
  assert.equal(result.status, status, result.messages);
  return [result.seconds.toFixed(1), result.peak];
}

const COMMANDS = {
  convert: (file) => ["convert", file, "-o", output],
  "convert --to ndjson": (file) => ["convert", file, "--to", "ndjson", "-o", output],
  migrate: (file) => ["migrate", file, "-o", output],
  view: (file) => ["view", file],
  check: (file) => ["check", file],
  get: (file) => ["get", file, "[9].id"],
  format: (file) => ["format", file, "-o", output],
  set: (file) => ["set", file, "[9].id", "7", "-o", output],
  unset: (file) => ["unset", file, "[9].id", "-o", output],
};

const costs = [10, 100].map((megabytes) => {
  const file = recordsFile(megabytes);
  return Object.values(COMMANDS).map((argsFor) => costOf(argsFor(file)));
});
printTable("Each command, in seconds and MB at the peak", [
  ["", "10 MB, s", "peak", "100 MB, s", "peak"],
  ...Object.keys(COMMANDS).map((name, at) => [name, ...costs[0][at], ...costs[1][at]]),
]);

const heap = 256;
const deep = packet("<array>".repeat(990) + "<long>1</long>".repeat(6e5) + "</array>".repeat(990));
const sparse = JSON.stringify(Array.from({ length: 25_000 }, (_, row) => ({ [`key${row}`]: row })));
const cut = `<wddxPacket version='1.0'>${"\n".repeat(2e8)}<oops>`;
const wide = () => recordsFile(50, ["東京", "Oslo"]);
printTable(`In a heap of ${heap} MB`, [
  ["", "s", "peak"],
  ["set, 50 MB with Japanese", ...costOf(COMMANDS.set(wide()), { heap })],
  ["format, the same", ...costOf(COMMANDS.format(wide()), { heap })],
  [
    "convert, 600,000 warnings 990 deep",
    ...costOf([...COMMANDS.convert(fileWith(deep)), "--indent", "0"], { heap }),
  ],
  [
    "25,000 rows with a key each, refused as CSV",
    ...costOf(["convert", fileWith(sparse), "--to", "csv"], { heap, status: 1 }),
  ],
  ["a fault after 200 million lines", ...costOf(["convert", fileWith(cut)], { heap, status: 1 })],
]);

const millisecondsOf = (...args) =>
  median(
    Array.from({ length: 21 }, () => {
      const start = performance.now();
      execFileSync(process.execPath, args);
      return performance.now() - start;
    }),
  );
const added =
  millisecondsOf(BIN, "convert", fileWith(stringify(records(1)))) - millisecondsOf("-e", "");
console.log(`\nconvert on a small file adds ${Math.round(added)} ms to Node's own start.`);
