// Reads a 1 GB array item by item. `npm run bench:stream` gives it a heap of 128 MB.
import assert from "node:assert";
import { readItems, stringifyStream } from "wddx";
import { records } from "./workloads.js";

const COUNT = 1_900_000;
const record = records(1)[0];

function* items() {
  for (let id = 0; id < COUNT; id++) yield { ...record, id };
}

let bytes = 0;
async function* packet() {
  for await (const chunk of stringifyStream(items(), { length: COUNT })) {
    bytes += chunk.length;
    yield chunk;
  }
}

const start = performance.now();
let count = 0;
for await (const item of readItems(packet())) assert.equal(item.id, count++);
assert.equal(count, COUNT);

const seconds = (performance.now() - start) / 1000;
const peak = process.resourceUsage().maxRSS / 1000;
console.log(
  `Wrote and read ${count} items, ${(bytes / 1e9).toFixed(2)} GB, in ${seconds.toFixed(0)} s. Peak of the process: ${peak.toFixed(0)} MB.`,
);
