// Times reading and writing beside other libraries. See docs/performance.md.
import assert from "node:assert";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { XMLBuilder, XMLParser } from "fast-xml-parser";
import { deserialize, parse, stringify } from "wddx";
import xml2js from "xml2js";
import { flatten, median, printTable, timeOf } from "./measure.js";
import { WORKLOADS } from "./workloads.js";

/** The workloads that JSON and PHP hold as the same values. */
const PORTABLE = ["records", "small", "text", "unicode"];
const PHP_EXTENSION = process.env.PHP_WDDX_EXT;
const scratch = mkdtempSync(join(tmpdir(), "wddx-bench-"));
const here = (file) => fileURLToPath(new URL(file, import.meta.url));
const saved = (name, content) => (writeFileSync(join(scratch, name), content), join(scratch, name));

/** A generic XML library is right if what it reads and writes again is still the same packet. */
function timeXmlLibrary(packet, value, read, write) {
  const tree = read(packet);
  assert.deepStrictEqual(parse(write(tree)), value);
  return { read: timeOf(() => read(packet), 3), write: timeOf(() => flatten(write(tree)), 3) };
}

function readWithXml2js(packet) {
  let tree;
  xml2js.parseString(packet, (error, result) => {
    assert.ifError(error);
    tree = result;
  });
  return tree;
}

const CONTENDERS = {
  wddx(packet, value) {
    assert.deepStrictEqual(parse(packet), value);
    return { read: timeOf(() => parse(packet)), write: timeOf(() => flatten(stringify(value))) };
  },
  "wddx, data objects"(packet) {
    const node = deserialize(packet);
    assert.equal(node.asPacket(), packet);
    return {
      read: timeOf(() => deserialize(packet)),
      write: timeOf(() => flatten(node.asPacket())),
    };
  },
  PHP(packet, value, name) {
    if (!PHP_EXTENSION || !PORTABLE.includes(name)) return undefined;
    const settings = [`extension=${PHP_EXTENSION}`, "memory_limit=-1"].flatMap((setting) => [
      "-d",
      setting,
    ]);
    const files = [saved("packet.xml", packet), saved("value.json", JSON.stringify(value))];
    return JSON.parse(execFileSync("php", [...settings, here("peer.php"), ...files]));
  },
  xml2js(packet, value) {
    const builder = () => new xml2js.Builder({ renderOpts: { pretty: false } });
    return timeXmlLibrary(packet, value, readWithXml2js, (tree) => builder().buildObject(tree));
  },
  "fast-xml-parser"(packet, value) {
    const options = {
      ignoreAttributes: false,
      parseTagValue: false,
      trimValues: false,
      suppressBooleanAttributes: false,
    };
    const [parser, builder] = [new XMLParser(options), new XMLBuilder(options)];
    return timeXmlLibrary(
      packet,
      value,
      (text) => parser.parse(text),
      (tree) => builder.build(tree),
    );
  },
  JSON(_, value, name) {
    if (!PORTABLE.includes(name)) return undefined;
    const text = flatten(JSON.stringify(value));
    assert.deepStrictEqual(JSON.parse(text), value);
    return {
      read: timeOf(() => JSON.parse(text)),
      write: timeOf(() => flatten(JSON.stringify(value))),
    };
  },
};

/** Runs a module in a new process, and gives the number that it prints. */
function measureFresh(code) {
  const run = () =>
    Number(
      execFileSync(process.execPath, ["--input-type=module", "-e", code], { cwd: here("..") }),
    );
  return median([run(), run(), run(), run(), run()]);
}

/** How far one reading raises the peak of a process that already holds the packet, in MB. */
function peakMemory(file, from, expression) {
  return measureFresh(`
    import { readFileSync } from "node:fs";
    import * as library from "${from}";
    const packet = readFileSync(${JSON.stringify(file)}, "utf8");
    const before = process.memoryUsage.rss();
    await ${expression};
    console.log((process.resourceUsage().maxRSS * 1024 - before) / 1e6);`);
}

const importTime = (from) =>
  measureFresh(
    `const start = performance.now(); await import("${from}"); console.log(performance.now() - start);`,
  );

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
const results = Object.entries(WORKLOADS).map(([name, create]) => {
  const value = create();
  // Through bytes, so that the text is as it would come from a file.
  const packet = Buffer.from(stringify(value)).toString();
  const times = Object.entries(CONTENDERS).map(([contender, time]) => [
    contender,
    time(packet, value, name),
  ]);
  return { name, size: Buffer.byteLength(packet), times: Object.fromEntries(times) };
});

const heading = ["", ...results.map(({ name }) => name)];
printTable("Packet size, bytes", [heading, ["size", ...results.map(({ size }) => size)]]);
for (const [job, title] of [
  ["read", "Reading"],
  ["write", "Writing"],
]) {
  const speed =
    (contender) =>
    ({ size, times }) =>
      times[contender] ? Math.round(size / times[contender][job] / 1e6) : "";
  const ratio = ({ times }) =>
    times.PHP ? `${(times.PHP[job] / times.wddx[job]).toFixed(2)}×` : "";
  const rows = Object.keys(CONTENDERS).map((contender) => [
    contender,
    ...results.map(speed(contender)),
  ]);
  printTable(`${title}, MB of packet a second`, [
    heading,
    ...rows,
    ["wddx against PHP", ...results.map(ratio)],
  ]);
}

const records = saved("records.xml", stringify(WORKLOADS.records()));
const READERS = {
  wddx: "library.parse(packet)",
  xml2js: "library.parseStringPromise(packet)",
  "fast-xml-parser": "new library.XMLParser({ ignoreAttributes: false }).parse(packet)",
};
printTable("In a new process", [
  ["", "import, ms", "peak memory for records, MB"],
  ...Object.entries(READERS).map(([from, expression]) => [
    from,
    Math.round(importTime(from)),
    Math.round(peakMemory(records, from, expression)),
  ]),
]);
rmSync(scratch, { recursive: true });
