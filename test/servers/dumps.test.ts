import { execFileSync } from "node:child_process";
import { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { stringify } from "wddx";
import { text, value } from "../support/arbitraries.js";
import { wddx } from "../support/cli.js";
import { jsonOf } from "../support/migrate.js";

const folder = mkdtempSync(join(tmpdir(), "wddx-"));
// The servers read files from here.
chmodSync(folder, 0o755);
afterAll(() => rmSync(folder, { recursive: true }));

const HOSTILE = [
  "'); DROP TABLE t; --",
  '3" nail',
  "C:\\tmp\\new\\",
  "\n\\.\n",
  "\\N",
  "a\r\nb\tc",
  "$$ */ ` #",
  "😀é日",
  "\\n\\012",
];
const words = [...HOSTILE, ...fc.sample(text, 40)];
const packets = [...words, ...fc.sample(value, 150)].map((data, index) => {
  const written = stringify(data, {
    dialect: index % 2 ? "php" : "standard",
    indent: index % 3 ? 0 : "\t",
    header: index % 7 === 3,
  });
  return index % 5 === 4
    ? written.replaceAll("'", '"')
    : written.replace(/(?<=>[^<]*)&quot;/g, '"').replace(/(?<=>[^<]*)&apos;/g, "'");
});
const rows = packets.map((packet, id) => ({ id, note: `${words[id % words.length]}.`, packet }));
const hex = (cell) => Buffer.from(cell).toString("hex");
const migratedRows = await Promise.all(
  rows.map(async (row) => ({ ...row, packet: await jsonOf(row.packet) })),
);
/** A table as each server is asked to print it. The packet stands in a text and in a binary column. */
const printed = (table) =>
  table
    .map(({ id, note, packet }) => `${id}|${hex(note)}|${hex(packet)}|${hex(packet)}|1\n`)
    .join("");

const run = (command, args, input) =>
  execFileSync(command, args, { input, cwd: folder, stdio: "pipe", maxBuffer: 2 ** 28 });

/** Migrates a dump as a user would, and gives the new file's path. */
function migrate(name, dump, ...flags) {
  writeFileSync(join(folder, name), dump);
  const { status, err } = wddx(["migrate", name, "-o", `new-${name}`, ...flags], "", folder);
  expect([status, err]).toEqual([
    0,
    expect.stringContaining(`${rows.length * 2} rewritten, 0 skipped`),
  ]);
  return join(folder, `new-${name}`);
}

describe("PostgreSQL", () => {
  const psql = (sql, ...args) => run("psql", ["-qAtX", "-v", "ON_ERROR_STOP=1", ...args], sql);
  const fill = () => {
    const cell = (content) => `convert_from('\\x${hex(content)}', 'UTF8')`;
    const values = rows.map(
      ({ id, note, packet }) =>
        `(${id}, ${cell(note)}, ${cell(packet)}, '\\x${hex(packet)}', NULL)`,
    );
    psql(
      `DROP TABLE IF EXISTS t; CREATE TABLE t (id int, note text, data text, raw bytea, "it's" text); INSERT INTO t VALUES ${values}`,
    );
  };
  const expectMigrated = () => {
    const cell = (name) => `encode(convert_to(${name}, 'UTF8'), 'hex')`;
    const query = `SELECT id, ${cell("note")}, ${cell("data")}, encode(raw, 'hex'), ("it's" IS NULL)::int FROM t ORDER BY id`;
    expect(psql(query).toString()).toBe(printed(migratedRows));
  };

  test.each([
    [[]],
    [["--inserts"]],
    [["--column-inserts", "--quote-all-identifiers"]],
    [["--rows-per-insert=50"]],
  ])("pg_dump %j", (args) => {
    fill();
    psql("", "-f", migrate("dump", run("pg_dump", ["--clean", ...args])));
    expectMigrated();
  });

  test("pg_dump without standard_conforming_strings", () => {
    fill();
    psql(
      "",
      "-f",
      migrate(
        "dump",
        run("pg_dump", [
          "--clean",
          "--inserts",
          "-d",
          "options='-c standard_conforming_strings=off'",
        ]),
      ),
    );
    expectMigrated();
  });

  test.each(["custom", "tar"])("pg_dump -F %s, through pg_restore", (format) => {
    fill();
    psql(
      "",
      "-f",
      migrate("dump", run("pg_restore", ["--clean", "-f", "-"], run("pg_dump", ["-F", format]))),
    );
    expectMigrated();
  });

  test.each([
    ["t.csv", "CSV HEADER", []],
    ["t", "CSV", []],
    ["t", "CSV DELIMITER ';' FORCE QUOTE *", []],
    ["t.tsv", "", ["--in", "sql"]],
    ["t.tsv", "", []],
  ])("COPY to %s %s %j", (name, form, flags) => {
    fill();
    const file = migrate(name, psql(`COPY t TO STDOUT ${form}`), ...flags);
    psql(`TRUNCATE t; COPY t FROM '${file}' ${form.replace(" FORCE QUOTE *", "")}`);
    expectMigrated();
  });

  test("rows as JSON", () => {
    fill();
    const file = migrate("t", psql("SELECT json_agg(t) FROM t"));
    psql(
      `TRUNCATE t; INSERT INTO t SELECT * FROM json_populate_recordset(NULL::t, convert_from('\\x${hex(readFileSync(file))}', 'UTF8')::json)`,
    );
    expectMigrated();
  });
});

describe("MariaDB", () => {
  const login = [
    "--no-defaults",
    "-h",
    "127.0.0.1",
    "-u",
    "root",
    "--default-character-set=utf8mb4",
  ];
  const client = (sql, ...args) => run("mariadb", [...login, "--binary-mode", "-N", ...args], sql);
  const fill = () => {
    const values = rows.map(
      ({ id, note, packet }) => `(${id}, 0x${hex(note)}, 0x${hex(packet)}, 0x${hex(packet)}, NULL)`,
    );
    client(
      `CREATE OR REPLACE DATABASE d; CREATE TABLE d.t (id int, note text, data mediumtext, raw mediumblob, \`it's\` text); INSERT INTO d.t VALUES ${values}`,
    );
  };
  const expectMigrated = () => {
    const query =
      "SELECT lower(concat_ws('|', id, hex(note), hex(data), hex(raw), `it's` IS NULL)) FROM d.t ORDER BY id";
    expect(client(query).toString()).toBe(printed(migratedRows));
  };

  test.each([
    [[]],
    [["--skip-extended-insert", "--complete-insert"]],
    [["--hex-blob"]],
    [["--compact", "--add-drop-table"]],
    [["--compatible=ansi", "--replace"]],
  ])("mariadb-dump %j", (args) => {
    fill();
    client(readFileSync(migrate("dump", run("mariadb-dump", [...login, ...args, "d"]))), "d");
    expectMigrated();
  });

  test.each([
    ["", []],
    ["", ["--in", "mysql"]],
    [`FIELDS TERMINATED BY ',' OPTIONALLY ENCLOSED BY '"'`, []],
  ])("OUTFILE, as of --tab, %s %j", (form, flags) => {
    fill();
    rmSync(join(folder, "out"), { force: true });
    client(`SELECT * FROM d.t INTO OUTFILE '${folder}/out' CHARACTER SET utf8mb4 ${form}`);
    const file = migrate("t.txt", readFileSync(join(folder, "out")), ...flags);
    client(`TRUNCATE d.t; LOAD DATA INFILE '${file}' INTO TABLE d.t CHARACTER SET utf8mb4 ${form}`);
    expectMigrated();
  });

  test("mariadb-dump --xml", () => {
    fill();
    const file = migrate("t.xml", run("mariadb-dump", [...login, "--xml", "d"]));
    client(`TRUNCATE d.t; LOAD XML INFILE '${file}' INTO TABLE d.t CHARACTER SET utf8mb4`);
    // The server's own XML does not bring every note back, so only the packets are compared.
    expect(client("SELECT lower(hex(data)) FROM d.t ORDER BY id").toString()).toBe(
      migratedRows.map(({ packet }) => `${hex(packet)}\n`).join(""),
    );
  });

  test.each(["utf8mb4", "latin1"])(
    "a Latin-1 table, dumped as %s, keeps a character that it lacks",
    (charset) => {
      const packet = stringify("é€").replace("€", "€&#x65e5;");
      client(
        `CREATE OR REPLACE DATABASE d; CREATE TABLE d.t (data text) CHARSET latin1; INSERT INTO d.t VALUES (_utf8mb4 0x${hex(packet)})`,
      );
      client(
        wddx(
          ["migrate"],
          run("mariadb-dump", [...login, `--default-character-set=${charset}`, "d"]),
        ).bytes,
        "d",
      );
      expect(JSON.parse(client("SELECT data FROM d.t", "--raw"))).toBe("é€日");
    },
  );
});

describe("SQLite", () => {
  const sqlite = (sql, ...args) => run("sqlite3", ["-bail", "d.sqlite", ...args], sql);
  const fill = () => {
    const cell = (content) => `CAST(X'${hex(content)}' AS text)`;
    const values = rows.map(
      ({ id, note, packet }) => `(${id}, ${cell(note)}, ${cell(packet)}, X'${hex(packet)}', NULL)`,
    );
    sqlite(
      `DROP TABLE IF EXISTS t; CREATE TABLE t (id int, note text, data text, raw blob, "it's" text); INSERT INTO t VALUES ${values};`,
    );
  };
  const table = () =>
    sqlite(
      `SELECT id, lower(hex(note)), lower(hex(data)), lower(hex(raw)), coalesce("it's", '') = '' FROM t ORDER BY id;`,
    ).toString();
  /** The shell reads a raw CRLF as LF, with or without a migration between. */
  const withoutCr = () =>
    printed(migratedRows.map((row) => ({ ...row, note: row.note.replaceAll("\r\n", "\n") })));

  test.each([
    [".dump", "DROP TABLE t;", () => printed(migratedRows)],
    [".dump --newlines", "DROP TABLE t;", withoutCr],
    [".mode insert t\nSELECT * FROM t;", "DELETE FROM t;", () => printed(migratedRows)],
  ])("%j", (command, clear, expected) => {
    fill();
    const file = migrate(
      "dump",
      sqlite(command),
      ...(command.includes("insert") ? ["--in", "sql"] : []),
    );
    sqlite(`${clear}\n.read ${file}`);
    expect(table()).toBe(expected());
  });

  test(".mode csv", () => {
    fill();
    const file = migrate("t.csv", sqlite(".headers on\n.mode csv\nSELECT * FROM t;"));
    sqlite(`DELETE FROM t;\n.import --csv --skip 1 ${file} t`);
    expect(table()).toBe(printed(migratedRows));
  });

  test(".mode json", () => {
    fill();
    const file = migrate("t.json", sqlite(".mode json\nSELECT * FROM t;"));
    const cells = ["id", "note", "data", "raw"].map((name) => `value ->> '${name}'`);
    sqlite(
      `DELETE FROM t; INSERT INTO t SELECT ${cells}, NULL FROM json_each(CAST(readfile('${file}') AS text));`,
    );
    expect(table()).toBe(printed(migratedRows));
  });
});
