// Times the command on its everyday jobs, beside a PHP script for each. See docs/performance.md.
// Usage: node bench/jobs.js [JOB...] [--rounds 3] [--keep FOLDER]
import assert from "node:assert";
import { spawnSync } from "node:child_process";
import { closeSync, mkdirSync, openSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { parse, stringify, WddxRecordset } from "wddx";
import { BIN, median, printTable, scratchFolder } from "./measure.js";
import { records, WORKLOADS } from "./workloads.js";

const PHP_EXTENSION = process.env.PHP_WDDX_EXT;
const PEER = fileURLToPath(new URL("peer-jobs.php", import.meta.url));

const linesOf = (items, spell) => items.map((item) => `${spell(item)}\n`).join("");
const dumpOf = (columns, rows) =>
  `--\n-- PostgreSQL database dump\n--\n\nSET client_encoding = 'UTF8';\n\nCOPY public.accounts (${columns}) FROM stdin;\n${rows}\\.\n`;

function sparseRow(record) {
  const { id, name, email, score, tags, address } = record;
  const notes = `${name} ${tags.join(" ")} in ${address.city}.\\n`.repeat(3);
  return [id, name, email, score, notes, id % 1000 === 0 ? stringify(record) : "\\N"].join("\t");
}

function flatRow({ id, name, email, active, score, address }) {
  return { id, name, email, active, score, city: address.city };
}

function customers() {
  const ids = Array.from({ length: 300_000 }, (_, id) => id);
  const row = (id) => `${id},Customer ${id} é,user${id}@example.test,${id / 4},"a, ""b"""`;
  return `id,name,email,score,note\n${linesOf(ids, row)}`;
}

/**
 * For each job: its input, the command's arguments, and how to read an output so that PHP's can be
 * compared with ours. Without `read`, the two must be the same text.
 */
const JOBS = {
  migrate: {
    title: "`migrate`, a `COPY` of 100,000 packets",
    file: "packets.sql",
    input: () =>
      dumpOf(
        "id, name, data",
        linesOf(records(100_000), (record) =>
          [record.id, record.name, stringify(record)].join("\t"),
        ),
      ),
    args: ["migrate"],
  },
  "migrate-sparse": {
    title: "`migrate`, a packet in one row of 1,000",
    file: "sparse.sql",
    input: () =>
      dumpOf("id, name, email, score, notes, data", linesOf(records(500_000), sparseRow)),
    args: ["migrate"],
  },
  "to-json": {
    title: "A packet of 100,000 records to JSON",
    file: "records.wddx",
    input: () => stringify(records(100_000)),
    args: ["convert", "--to", "json"],
    read: JSON.parse,
  },
  "to-csv": {
    title: "A recordset of 300,000 rows to CSV",
    file: "recordset.wddx",
    input: () => stringify(WddxRecordset.fromRows(records(300_000).map(flatRow))),
    args: ["convert", "--to", "csv"],
    // PHP quotes a cell with a space, and writes booleans as 1 and nothing.
    read: (text) =>
      text.replaceAll('"', "").replaceAll(",true,", ",1,").replaceAll(",false,", ",,"),
  },
  "query-to-csv": {
    title: "The same with dates and `7.0`, from ColdFusion",
    file: "query.wddx",
    input: () => WORKLOADS.query(6),
    args: ["convert", "--to", "csv"],
    // PHP writes a date as seconds since 1970.
    read: (text) =>
      text.replaceAll('"', "").replace(/[\d-]+T[\d:.]+Z$/gm, (date) => Date.parse(date) / 1000),
  },
  "from-json": {
    title: "JSON of 100,000 records to WDDX",
    file: "records.json",
    input: () => JSON.stringify(records(100_000)),
    args: ["convert", "--to", "wddx"],
    read: parse,
  },
  "from-ndjson": {
    title: "NDJSON of 100,000 records to WDDX",
    file: "records.ndjson",
    input: () => linesOf(records(100_000), JSON.stringify),
    args: ["convert", "--to", "wddx"],
    read: parse,
  },
  "csv-to-wddx": {
    title: "CSV of 300,000 rows to WDDX",
    file: "customers.csv",
    input: customers,
    args: ["convert", "--to", "wddx"],
    // PHP cannot write a recordset, so it writes an array of rows.
    read: (text) => parse(text, { recordset: "rows" }),
  },
  "csv-to-json": {
    title: "CSV of 300,000 rows to JSON",
    file: "customers.csv",
    input: customers,
    args: ["convert", "--to", "json"],
    read: JSON.parse,
  },
};

/** Runs a program with its standard output going to a file, and gives the seconds that it took. */
function secondsOf(program, args, outputFile) {
  const output = openSync(outputFile, "w");
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, { stdio: ["ignore", output, "pipe"] });
  const seconds = (performance.now() - start) / 1000;
  closeSync(output);
  assert.equal(status, 0, String(stderr));
  return seconds;
}

/** Times one job, checks its outputs, and gives its row of the table. */
function measure(name, folder, roundCount) {
  const { title, file, input, args, read = String } = JOBS[name];
  const [source, printed, named, theirs] = [file, "printed", "named", "php"].map((ending) =>
    join(folder, ending === file ? file : `${name}.${ending}`),
  );
  writeFileSync(source, input());
  const php = ["-d", `extension=${PHP_EXTENSION}`, "-d", "memory_limit=-1", PEER, name, source];
  // The programs take turns, so that a change in the machine's speed affects all alike.
  const rounds = Array.from({ length: roundCount }, () => ({
    printing: secondsOf(process.execPath, [BIN, ...args, source], printed),
    php: PHP_EXTENSION && secondsOf("php", php, theirs),
    naming: secondsOf(process.execPath, [BIN, ...args, source, "-o", named], join(folder, "empty")),
  }));
  assert(readFileSync(named).equals(readFileSync(printed)), `${name}: -o gives another output.`);
  const middle = (pick) => median(rounds.map(pick));
  const megabytes = statSync(source).size / 1e6;
  const seconds = middle(({ printing }) => printing);
  const row = [title, Math.round(megabytes), seconds.toFixed(2), Math.round(megabytes / seconds)];
  if (!PHP_EXTENSION) return row;
  const resultIn = (output) => JSON.stringify(read(readFileSync(output, "utf8")));
  assert(resultIn(printed) === resultIn(theirs), `${name}: PHP gives another result.`);
  const ratios = [middle((one) => one.php / one.printing), middle((one) => one.php / one.naming)];
  return [...row, ...[middle((one) => one.php), ...ratios].map((figure) => figure.toFixed(2))];
}

const { values, positionals } = parseArgs({
  options: { rounds: { type: "string", default: "3" }, keep: { type: "string" } },
  allowPositionals: true,
});
const names = positionals.length > 0 ? positionals : Object.keys(JOBS);
for (const name of names) assert(name in JOBS, `The jobs are ${Object.keys(JOBS).join(", ")}.`);
const folder = values.keep ?? scratchFolder();
mkdirSync(folder, { recursive: true });
printTable("The command, as a whole process", [
  ["Job", "MB", "wddx, s", "MB/s", ...(PHP_EXTENSION ? ["PHP, s", "× PHP", "with `-o`"] : [])],
  ...names.map((name) => measure(name, folder, Number(values.rounds))),
]);
