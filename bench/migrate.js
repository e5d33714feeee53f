// Migrates dumps of 1 GB with the command, under a heap of 128 MB. See docs/performance.md.
import assert from "node:assert";
import { closeSync, openSync, rmSync, statSync, writeSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "wddx";
import { printTable, runCommand, scratchFolder } from "./measure.js";
import { records } from "./workloads.js";

const SIZE = Number(process.argv[2] ?? 1e9);
const packets = records(2000).map((record) => stringify(record));
const mysql = (packet, id) => `(${id},'Zoë','${packet.replace(/[\\'"]/g, "\\$&")}')`;

/** For each dump: its first line, and the rows that are repeated after it. */
const DUMPS = {
  mysqldump: ["-- MySQL dump\n", `INSERT INTO t VALUES ${packets.map(mysql).join(",")};\n`],
  "mysqldump, one line": ["/*!40101 */ INSERT INTO t VALUES ", `${packets.map(mysql).join(",")},`],
  pg_dump: [
    "COPY t FROM stdin;\n",
    packets.map((packet, id) => `${id}\tZoë\t${packet}\n`).join(""),
  ],
  CSV: ["id,name,data\n", packets.map((packet, id) => `${id},Zoë,"${packet}"\n`).join("")],
};

const folder = scratchFolder();
const rows = Object.entries(DUMPS).map(([name, [head, body]]) => {
  const [input, output] = [join(folder, "dump"), join(folder, "new")];
  const file = openSync(input, "w");
  let count = 0;
  for (let size = writeSync(file, head); size < SIZE; count += packets.length)
    size += writeSync(file, body);
  closeSync(file);
  const { size } = statSync(input);
  const { seconds, peak, messages } = runCommand(["migrate", input, "-o", output], 128);
  assert.match(messages, new RegExp(`${count} rewritten, 0 skipped`));
  rmSync(output);
  return [name, count, Math.round(size / seconds / 1e6), peak];
});
printTable(`wddx migrate on ${SIZE / 1e6} MB`, [["", "packets", "MB/s", "peak, MB"], ...rows]);
