// Reads and writes each shape at one size and at ten times that, and prints how the cost grew.
import assert from "node:assert";
import { execFileSync } from "node:child_process";
import { setImmediate } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { parse, parseStream, stringify, WddxRecordset } from "wddx";
import { flatten, median, printTable } from "./measure.js";
import { WORKLOADS } from "./workloads.js";

const names = (count) => Array.from({ length: count }, (_, index) => `name${index}`);
const damaged = (item) => (scale) =>
  stringify(Array(50_000 * scale).fill("x")).replaceAll(">x<", `>${item}<`);

/** Each gives a value or a packet. */
const SHAPES = {
  records: WORKLOADS.records,
  text: WORKLOADS.text,
  "wide struct": (scale) => Object.fromEntries(names(100_000 * scale).map((name) => [name, 1])),
  "wide recordset": (scale) =>
    new WddxRecordset(names(50_000 * scale), undefined, [Array(50_000 * scale).fill(1)]),
  "many <char>": (scale) => ["a\n".repeat(300_000 * scale)],
  "one string": (scale) => ["some text & more text, ".repeat(300_000 * scale)],
  "one binary": WORKLOADS.binary,
  "16 KB names": (scale) =>
    Object.fromEntries(names(300 * scale).map((name) => [name.padEnd(16_000, "x"), 1])),
  warnings: damaged("a\x01"),
  recover: damaged("a & b"),
};

const packetOf = (made) => flatten(typeof made === "string" ? made : stringify(made));

const options = { recover: true, onWarning: () => {} };
const JOBS = {
  parse: ({ packet }) => parse(packet, options),
  parseStream: ({ packet }) => parseStream(packet, options),
  stringify: ({ value }) => flatten(stringify(value)),
};

function memoryInUse() {
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

/** The memory that the first result holds, and the median time of three further runs. */
async function measure(job, input) {
  // The writer's spare memory can only be collected once its turn of the event loop is over.
  await setImmediate();
  const before = memoryInUse();
  const result = await job(input);
  const memory = memoryInUse() - before;
  assert.ok(result);
  const times = [];
  for (let run = 0; run < 3; run++) {
    globalThis.gc();
    const start = performance.now();
    await job(input);
    times.push(performance.now() - start);
  }
  return { time: median(times), memory };
}

// Each measurement has a process to itself, so that none inherits the heap of another.
const [shape, jobName, scale] = process.argv.slice(2);
if (shape !== undefined) {
  const packet = packetOf(SHAPES[shape](Number(scale)));
  const value = jobName === "stringify" ? parse(packet, options) : undefined;
  console.log(JSON.stringify(await measure(JOBS[jobName], { packet, value })));
} else {
  const inChild = (...args) =>
    JSON.parse(
      execFileSync(process.execPath, ["--expose-gc", fileURLToPath(import.meta.url), ...args]),
    );
  const rows = Object.keys(SHAPES).map((name) => {
    const costs = Object.keys(JOBS).map((job) => [
      inChild(name, job, "1"),
      inChild(name, job, "10"),
    ]);
    const growth = (cost, [small, large]) => `${(large[cost] / small[cost]).toFixed(1)}×`;
    return [name, ...costs.map((pair) => growth("time", pair)), growth("memory", costs[0])];
  });
  printTable("The cost of ten times the input", [
    ["", ...Object.keys(JOBS), "memory of parse"],
    ...rows,
  ]);
}
