// The real tools, behind one interface: each fills a table `t`, exports it in many styles, loads
// such an export again, and prints the table for comparison.
import { execFileSync } from "node:child_process";
import { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "wddx-"));
// The servers read and write files here.
chmodSync(folder, 0o777);
afterAll(() => rmSync(folder, { recursive: true }));

export const run = (command, args, input) =>
  execFileSync(command, args, { input, cwd: folder, stdio: "pipe", maxBuffer: 2 ** 28 });
export const hex = (text) => Buffer.from(text).toString("hex");

function saved(bytes) {
  writeFileSync(join(folder, "in"), bytes);
  return join(folder, "in");
}

const definitions = ({ columns }) =>
  columns.map((name) => `${name} ${name === "id" ? "int PRIMARY KEY" : "text"}`);
const values = ({ rows }, spell) =>
  rows.map(
    (row) => `(${row.map((cell) => (typeof cell === "string" ? spell(cell) : String(cell)))})`,
  );
/** Rows whose cells are in hexadecimal, or `-` for null, with a bar between them. */
const parsed = (output) =>
  String(output)
    .split("\n")
    .slice(0, -1)
    .map((line) =>
      line.split("|").map((cell) => (cell === "-" ? null : Buffer.from(cell, "hex").toString())),
    );

export const psql = (sql, ...args) => run("psql", ["-qAtX", "-v", "ON_ERROR_STOP=1", ...args], sql);

const pgDump = (...args) => ({
  export: () => run("pg_dump", ["-t", "t", ...args]),
  load: (bytes) =>
    `${args.includes("-a") ? "TRUNCATE" : "DROP TABLE"} public.t;\n\\i ${saved(bytes)}\nRESET ALL;`,
});
const pgCopy = (option, form) => ({
  option,
  form,
  export: () => psql(`COPY t TO STDOUT ${form}`),
  load: (bytes) =>
    `TRUNCATE t; COPY t FROM '${saved(bytes)}' ${form.replace(" FORCE QUOTE *", "")};`,
});

export const POSTGRES = {
  fill: (table) =>
    psql(`DROP TABLE IF EXISTS t; CREATE TABLE t (${definitions(table)});
      INSERT INTO t VALUES ${values(table, (cell) => `convert_from('\\x${hex(cell)}', 'UTF8')`)}`),
  loadAndRead(style, bytes, { columns }) {
    const cells = columns.map(
      (name) => `coalesce(encode(convert_to(${name}::text, 'UTF8'), 'hex'), '-')`,
    );
    return parsed(
      psql(`${style.load(bytes)}\nSELECT 'rows';SELECT ${cells} FROM t;`)
        .toString()
        .replace(/^[^]*rows\n/, ""),
    );
  },
  styles: {
    pg_dump: pgDump(),
    "pg_dump -a": pgDump("-a"),
    "pg_dump --inserts": pgDump("--inserts"),
    "pg_dump --column-inserts": pgDump("--column-inserts", "--quote-all-identifiers"),
    "pg_dump --rows-per-insert": pgDump("--rows-per-insert=50"),
    "pg_dump -E WIN1252": pgDump("-E", "WIN1252"),
    ...Object.fromEntries(
      ["", "HEADER", "NULL ''", "DELIMITER '|'", "DELIMITER ','"].map((form) => [
        `COPY ${form}`,
        pgCopy("sql", form),
      ]),
    ),
    ...Object.fromEntries(
      [
        "CSV",
        "CSV HEADER",
        "NULL '\\N' CSV",
        "CSV FORCE QUOTE *",
        "NULL '\\N' CSV FORCE QUOTE *",
        "DELIMITER ';' CSV HEADER",
        "DELIMITER '|' CSV",
        "DELIMITER E'\\t' CSV",
        "DELIMITER E'\\t' CSV HEADER",
        "CSV ESCAPE '\\'",
        "ENCODING 'WIN1252' CSV",
      ].map((form) => [
        `COPY ${form}`,
        pgCopy(form.includes("ESCAPE") ? "csv-backslash" : "csv", form),
      ]),
    ),
    json_agg: {
      export: () => psql("SELECT json_agg(t) FROM t"),
      load: (bytes) =>
        `TRUNCATE t; INSERT INTO t SELECT * FROM json_populate_recordset(NULL::t, pg_read_file('${saved(bytes)}')::json);`,
    },
  },
};

export const MARIADB_LOGIN = [
  "--no-defaults",
  "-h",
  "127.0.0.1",
  "-u",
  "root",
  "--default-character-set=utf8mb4",
];
export const mariadb = (sql, ...args) =>
  run("mariadb", [...MARIADB_LOGIN, "--binary-mode", "-N", ...args], sql);

const mariadbDump = (...args) => ({
  export: () => run("mariadb-dump", [...MARIADB_LOGIN, ...args, "d"]),
  load: (bytes) =>
    Buffer.concat([
      Buffer.from("USE d; TRUNCATE t;\n"),
      bytes,
      Buffer.from("\nSET NAMES utf8mb4;"),
    ]),
});
const loadData = (form) => (bytes) =>
  `TRUNCATE d.t; LOAD DATA INFILE '${saved(bytes)}' INTO TABLE d.t CHARACTER SET utf8mb4 ${form};`;
const outfile = (form, option = "mysql") => ({
  option,
  form,
  export() {
    rmSync(join(folder, "out"), { force: true });
    mariadb(`SELECT * FROM d.t INTO OUTFILE '${folder}/out' CHARACTER SET utf8mb4 ${form}`);
    return readFileSync(join(folder, "out"));
  },
  load: loadData(form),
});

export const MARIADB = {
  fill: (table) =>
    mariadb(`CREATE DATABASE IF NOT EXISTS d; CREATE OR REPLACE TABLE d.t (${definitions(table)});
      INSERT INTO d.t VALUES ${values(table, (cell) => `X'${hex(cell)}'`)}`),
  loadAndRead(style, bytes, { columns }) {
    const cells = columns.map((name) => `coalesce(hex(concat(${name})), '-')`);
    const query = `SELECT concat_ws('|', ${cells}) FROM d.t;`;
    return parsed(mariadb(Buffer.concat([Buffer.from(style.load(bytes)), Buffer.from(query)])));
  },
  styles: {
    "mariadb-dump": mariadbDump(),
    "mariadb-dump -c": mariadbDump("--skip-extended-insert", "--complete-insert"),
    "mariadb-dump -t": mariadbDump("--no-create-info"),
    "mariadb-dump --compact -t": mariadbDump("--compact", "--no-create-info", "--skip-quote-names"),
    "mariadb-dump --compatible=ansi": mariadbDump("--compatible=ansi", "--replace"),
    "mariadb-dump in utf8mb3": mariadbDump("--default-character-set=utf8"),
    "mariadb-dump in latin1": mariadbDump("--default-character-set=latin1"),
    ...Object.fromEntries(
      [
        "",
        `FIELDS ENCLOSED BY '"'`,
        `FIELDS TERMINATED BY ','`,
        `FIELDS TERMINATED BY ',' OPTIONALLY ENCLOSED BY '"'`,
        `FIELDS TERMINATED BY ';' ENCLOSED BY '"' LINES TERMINATED BY '\\r\\n'`,
      ].map((form) => [`OUTFILE ${form}`, outfile(form)]),
    ),
    "OUTFILE with doubled quotes": outfile(
      `FIELDS TERMINATED BY ',' ENCLOSED BY '"' ESCAPED BY '"'`,
      "csv",
    ),
    "mariadb -N": {
      option: "mysql",
      export: () => mariadb("SELECT * FROM d.t"),
      load: loadData(""),
    },
    "mariadb --batch": {
      option: "mysql",
      export: () => mariadb("SELECT * FROM d.t", "--column-names"),
      load: loadData("IGNORE 1 LINES"),
    },
  },
};

export const sqlite = (sql, ...args) => run("sqlite3", ["-bail", "d.sqlite", ...args], sql);

const sqliteRows = (mode, hasHeader) => ({
  option: "csv",
  export: () => sqlite(`.headers ${hasHeader ? "on" : "off"}\n.mode ${mode}\nSELECT * FROM t;`),
  load: (bytes) =>
    `DELETE FROM t;\n.mode ${mode}\n.import --skip ${Number(hasHeader)} ${saved(bytes)} t`,
});

export const SQLITE = {
  fill: (table) =>
    sqlite(`DROP TABLE IF EXISTS t; CREATE TABLE t (${definitions(table)});
      INSERT INTO t VALUES ${values(table, (cell) => `CAST(X'${hex(cell)}' AS text)`)};`),
  loadAndRead(style, bytes, table) {
    const cells = table.columns.map((name) => `iif(${name} IS NULL, '-', hex(${name}))`);
    return parsed(sqlite(`${style.load(bytes, table)}\n.mode list\nSELECT ${cells} FROM t;`));
  },
  styles: {
    ".dump": {
      export: () => sqlite(".dump"),
      load: (bytes) => `DROP TABLE t;\n.read ${saved(bytes)}`,
    },
    ".mode insert": {
      option: "sql",
      export: () => sqlite(".mode insert t\nSELECT * FROM t;"),
      load: (bytes) => `DELETE FROM t; BEGIN;\n.read ${saved(bytes)}\nCOMMIT;`,
    },
    ".mode csv": sqliteRows("csv", false),
    ".mode csv with a header": sqliteRows("csv", true),
    ".mode tabs": sqliteRows("tabs", false),
    ".mode list": sqliteRows("list", true),
    ".mode json": {
      export: () => sqlite(".mode json\nSELECT * FROM t;"),
      load: (bytes, { columns }) =>
        `DELETE FROM t; INSERT INTO t SELECT ${columns.map((name) => `value ->> '${name}'`)} FROM json_each(CAST(readfile('${saved(bytes)}') AS text));`,
    },
  },
};

/** Python's `csv` module reads and writes as Excel does. */
const python = (code, input) =>
  run(
    "/usr/bin/python3",
    ["-c", `import csv, io, json, sys; csv.field_size_limit(10**9)\n${code}`],
    input,
  );
const sheet = (delimiter, encoding) => ({
  option: "csv",
  export: ({ columns, rows }) =>
    python(
      `out = io.TextIOWrapper(sys.stdout.buffer, "${encoding}", newline="")
csv.writer(out, delimiter="${delimiter}").writerows(json.load(sys.stdin.buffer)); out.flush()`,
      JSON.stringify([columns, ...rows]),
    ),
  read: (bytes) =>
    python(
      `print(json.dumps(list(csv.reader(io.TextIOWrapper(sys.stdin.buffer, "${encoding}", newline=""), delimiter="${delimiter}"))[1:]))`,
      bytes,
    ),
});

export const SPREADSHEET = {
  fill: () => undefined,
  loadAndRead: (style, bytes) => JSON.parse(style.read(bytes)),
  styles: {
    "CSV in UTF-8": sheet(",", "utf-8-sig"),
    "CSV with semicolons in Windows-1252": sheet(";", "cp1252"),
    TSV: sheet("\\t", "utf-8"),
    "Unicode text": sheet("\\t", "utf-16"),
  },
};
