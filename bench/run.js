// Times reading from bytes and writing to bytes, beside PHP and JSON. See docs/performance.md.
import assert from "node:assert";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { deserialize, parse, parseStream, stringify, stringifyBytes } from "wddx";
import { flatten, median, printTable, scratchFolder, timeOf } from "./measure.js";
import { PORTABLE, WORKLOADS } from "./workloads.js";

const PASSES = 5;
const CHUNK_LENGTH = 64 * 1024;
const PHP_EXTENSION = process.env.PHP_WDDX_EXT;
const scratch = scratchFolder();

/** PHP's two jobs. Each is timed right before ours that it is held against. */
const PHP_JOB_BEFORE = { "parse(bytes)": "PHP reads", stringifyBytes: "PHP writes" };

function timePhp(job, bytes, json) {
  const files = [join(scratch, "packet.xml"), join(scratch, "value.json")];
  writeFileSync(files[0], bytes);
  writeFileSync(files[1], json ?? "");
  const peer = fileURLToPath(new URL("peer.php", import.meta.url));
  const settings = ["-d", `extension=${PHP_EXTENSION}`, "-d", "memory_limit=-1"];
  return JSON.parse(execFileSync("php", [...settings, peer, job.slice("PHP ".length), ...files]));
}

/** Checks each job once, and gives the functions to time. */
async function jobsOf(name, bytes) {
  const text = bytes.toString();
  const value = parse(text);
  const chunks = [];
  for (let start = 0; start < bytes.length; start += CHUNK_LENGTH)
    chunks.push(bytes.subarray(start, start + CHUNK_LENGTH));
  for (const result of [
    parse(bytes),
    await parseStream(chunks),
    deserialize(bytes).toValue(),
    parse(stringifyBytes(value)),
    parse(stringify(value)),
  ]) {
    assert.deepStrictEqual(parse(stringify(result)), value);
  }
  const jobs = {
    "parse(bytes)": () => parse(bytes),
    parseStream: () => parseStream(chunks),
    "parse(string)": () => parse(text),
    deserialize: () => deserialize(bytes),
    stringifyBytes: () => stringifyBytes(value),
    stringify: () => flatten(stringify(value)),
  };
  if (!PORTABLE.includes(name)) return { jobs };
  const json = Buffer.from(JSON.stringify(value));
  jobs["JSON reads"] = () => JSON.parse(json.toString());
  jobs["JSON writes"] = () => Buffer.from(JSON.stringify(value));
  return { jobs, json };
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
const packets = Object.entries(WORKLOADS).map(([name, create]) => [name, Buffer.from(create())]);
// Every workload runs before any is timed, so that none has the engine to itself.
for (const [name, bytes] of packets) await jobsOf(name, bytes);
// A machine's speed drifts, so each figure comes from several passes that lie far apart.
const results = packets.map(([name, bytes]) => ({
  name,
  size: bytes.length,
  passes: [],
  seconds: {},
}));
for (let pass = 0; pass < PASSES; pass++) {
  for (const [index, [name, bytes]] of packets.entries()) {
    const { jobs, json } = await jobsOf(name, bytes);
    const seconds = {};
    for (const [job, work] of Object.entries(jobs)) {
      const rival = PHP_EXTENSION && PHP_JOB_BEFORE[job];
      if (rival) seconds[rival] = timePhp(rival, bytes, json);
      seconds[job] = await timeOf(work, 5);
    }
    results[index].passes.push(seconds);
  }
}
for (const { passes, seconds } of results)
  for (const job of Object.keys(passes[0]))
    seconds[job] = passes[0][job] && median(passes.map((pass) => pass[job]));

function printSpeeds(title, jobs) {
  const rows = results.map(({ name, size, seconds }) => [
    name,
    ...jobs.map((job) => (seconds[job] ? Math.round(size / seconds[job] / 1e6) : "")),
  ]);
  printTable(`${title}, MB of packet a second`, [["", ...jobs], ...rows]);
}

printTable("Sizes", [["", "bytes"], ...results.map(({ name, size }) => [name, size])]);
printSpeeds("Reading", [
  "PHP reads",
  "parse(bytes)",
  "parseStream",
  "parse(string)",
  "deserialize",
  "JSON reads",
]);
printSpeeds("Writing", ["PHP writes", "stringifyBytes", "stringify", "JSON writes"]);
if (PHP_EXTENSION) {
  const rows = [
    ["parse(bytes)", "PHP reads"],
    ["parseStream", "PHP reads"],
    ["stringifyBytes", "PHP writes"],
  ].map(([ours, theirs]) => {
    const ratios = results
      .filter(({ seconds }) => seconds[theirs])
      .map(({ name, seconds }) => ({ name, ratio: seconds[theirs] / seconds[ours] }));
    const mean = Math.exp(
      ratios.reduce((sum, { ratio }) => sum + Math.log(ratio), 0) / ratios.length,
    );
    const [worst] = ratios.toSorted((a, b) => a.ratio - b.ratio);
    return [ours, `${mean.toFixed(2)}×`, `${worst.ratio.toFixed(2)}×, ${worst.name}`];
  });
  printTable("Against PHP", [["", "geometric mean", "worst"], ...rows]);
}
