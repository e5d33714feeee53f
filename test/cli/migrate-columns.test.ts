import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { stringify } from "wddx";
import { folderWith, wddx } from "../support/cli.js";
import { packet } from "../support/helpers.js";
import { P, PG_DUMP, sql } from "../support/migrate.js";

const COMMENTED = stringify(1, { comment: "c" });
const DUMP = `${PG_DUMP}CREATE TABLE t (
  id int, a text DEFAULT ${sql(P("d"))}, b text,
  CONSTRAINT c CHECK (a LIKE '<wddxPacket%')
);
CREATE VIEW v AS SELECT ${sql(P("v"))} FROM t WHERE a LIKE '<wddxPacket version%';
COPY t (id, a, b) FROM stdin;
7\t${stringify(1, { comment: "c" }).replace("<number>1", "<number>x")}\t${packet("<dateTime>2024-01-02T03:04:05</dateTime>")}
8\t${COMMENTED}\tsee ${P("a")}
\\.
`;
const linesOf = (text) => text.split("\n").map((line) => line.split(/ {2,}/));

test("the summary says how the file was read, and has a line for each column", () => {
  const { status, out, err } = wddx(["migrate", "--dry-run", "--time-zone", "Asia/Tokyo"], DUMP);
  expect(status).toBe(1);
  expect(linesOf(out)).toEqual([
    ["7 packets: 4 can be rewritten, 2 skipped, 1 bad"],
    ["", "in 1 packet: JSON has no dates, so a date is written as ISO text, in UTC."],
    ["", "in 1 packet: A date keeps its instant, but not its offset from UTC."],
    ["", "in 1 packet: The comment in the packet's header is left out."],
    [""],
    ["Read as PostgreSQL, in UTF-8. Dates without an offset were read in the zone Asia/Tokyo."],
    [""],
    ["column", "rewritten", "skipped", "bad", "losses"],
    ["t.a (DEFAULT)", "1", "0", "0"],
    ["v (VIEW)", "1", "1", "0"],
    ["t.a", "1", "0", "1", "1: The comment in the packet's header is left out."],
    ["t.b", "1", "1", "0", expect.stringMatching(/^1: JSON has no dates.* 1: A date/)],
    [""],
  ]);
  expect(err).toMatch(/:5:\d+: warning: A CHECK mentions wddxPacket/);
});

test("the summary names a less likely file syntax that also fits", () => {
  const { err } = wddx(["migrate"], `1,"${P("a<char code='0A'/>")}"\n`);
  expect(err).toMatch(/Read as CSV.*\n.*also fits.*--in mysql/);
});

test("the summary points out an --except that protects nothing", () => {
  const { out } = wddx(
    ["migrate", "--dry-run", "--except", "b", "--except", "c"],
    `a,b\n${P("a")},${P("b")}\n`,
  );
  expect(out.match(/--except.*/g)).toEqual(['--except "c" matches no column with packets.']);
});

test("a bad packet's losses are not counted against the next", () => {
  const twice = "<var name='a'><null/></var>".repeat(2);
  const input = `1,${packet(`<struct>${twice}<var name='b'><number>x</number></var></struct>`)}\n2,${P("a")}\n`;
  expect(wddx(["migrate", "--dry-run"], input).out).not.toContain("repeated key");
});

test("\\u0000 counts as a loss, but a backslash before u0000 does not", () => {
  const { out } = wddx(
    ["migrate", "--dry-run"],
    `1,${P("<char code='00'/>")}\n2,${P("\\u0000")}\n`,
  );
  expect(out).toContain("in 1 packet: The JSON has \\u0000");
});

test("--report has a line for each packet, also when the run fails", () => {
  const folder = folderWith({ "d.sql": DUMP });
  expect(
    folder.run("migrate", "d.sql", "-o", "new.sql", "--report", "r", "--only", "t.a").status,
  ).toBe(1);
  expect(readdirSync(folder.path)).toEqual(["d.sql", "r"]);
  const inColumn = { table: "t", field: "a", reason: null, losses: [] };
  expect(folder.read("r").trimEnd().split("\n").map(JSON.parse)).toEqual([
    { ...inColumn, row: null, key: null, line: 4, status: "rewritten" },
    {
      ...inColumn,
      row: 1,
      key: "7",
      line: 9,
      status: "bad",
      reason: expect.stringMatching(/not a number/),
    },
    {
      ...inColumn,
      row: 2,
      key: "8",
      line: 10,
      status: "rewritten",
      losses: [expect.stringMatching(/comment/)],
    },
  ]);
});

test("--report never replaces the input or the output", () => {
  const folder = folderWith({ "d.sql": DUMP });
  for (const name of ["./d.sql", "new.sql"])
    expect(folder.run("migrate", "d.sql", "-o", "new.sql", "--report", name).status).toBe(2);
  expect(folder.read("d.sql")).toBe(DUMP);
});

test("--only and --except can be repeated, in convert --all too", () => {
  const input = `a,b,c\n${["1", "2", "3"].map(P)}\n`;
  expect(wddx(["migrate", "--only", "a", "--only", "c"], input).out).toBe(
    `a,b,c\n"""1""",${P("2")},"""3"""\n`,
  );
  expect(
    wddx(["convert", "--all", "--except", "a", "--except", "c", "--to", "ndjson"], input).out,
  ).toBe('"2"\n');
});

test.each([
  [["--require-all"], `1,${P("a")}\n2,see ${P("a")}\n`, /1 packet would be skipped/],
  [["--require-all"], '1,"a:0:{}"\n', /--from php-serialize/],
  [["--only", "x"], `1,${P("a")}\n`, /--only "x" matches no column/],
  [[], `1\t${P("a")}\n`, /--in csv, --in csv-backslash, --in mysql or --in sql/],
])("%j writes no file from %j", (flags, input, message) => {
  const folder = folderWith({ in: input });
  expect(folder.run("migrate", "in", "-o", "out", ...flags)).toMatchObject({
    status: 1,
    err: expect.stringMatching(message),
  });
  expect(readdirSync(folder.path)).toEqual(["in"]);
});

test("the summary does not say that packets were rewritten if --require-all fails", () => {
  const folder = folderWith({ in: `1,${P("a")}\n2,see ${P("a")}\n` });
  expect(folder.run("migrate", "in", "-o", "out").err).toContain("1 rewritten, 1 skipped");
  expect(folder.run("migrate", "in", "-o", "out", "--require-all").err).toContain(
    "1 can be rewritten, 1 skipped",
  );
});

test("convert --all does not replace its output if a packet is bad", () => {
  const folder = folderWith({ in: `1,${P("a")}\n2,${packet("<x/>")}\n`, "out.json": "old" });
  expect(folder.run("convert", "in", "--all", "-o", "out.json").status).toBe(1);
  expect(folder.read("out.json")).toBe("old");
});

describe("gzip", () => {
  const unzipped = (folder, name) => String(gunzipSync(folder.read(name, null)));
  const config = gzipSync(stringify({ port: 25 }));

  test.each([["convert"], ["view"], ["check"], ["format"], ["get", "port"]])(
    "%s reads it by its bytes",
    (command, ...rest) => {
      const { status, out } = folderWith({ config }).run(command, "config", ...rest);
      expect([status, out]).toEqual([0, expect.stringMatching(/25|ok/)]);
      expect(wddx([command, "-", ...rest], config).out).toBe(out);
    },
  );

  test("an output named .gz is compressed, and its other extension gives the format", () => {
    const folder = folderWith({ "a.csv.gz": gzipSync("a\n1\n"), config });
    folder.run("convert", "a.csv.gz", "-o", "b.ndjson.gz");
    expect(unzipped(folder, "b.ndjson.gz")).toBe('{"a":"1"}\n');
    folder.run("set", "config", "port", "26", "-o", "plain");
    expect(folder.read("plain")).toBe(stringify({ port: 26 }));
  });

  test("a file that is changed in place stays as compressed as it was", () => {
    const folder = folderWith({
      config,
      "d.sql": gzipSync(`1,${P("a")}\n`),
      "plain.gz": stringify({ port: 25 }),
    });
    folder.run("set", "config", "port", "26");
    folder.run("set", "plain.gz", "port", "26");
    folder.run("migrate", "d.sql", "--write");
    expect([
      unzipped(folder, "config"),
      folder.read("plain.gz"),
      unzipped(folder, "d.sql"),
    ]).toEqual([stringify({ port: 26 }), stringify({ port: 26 }), '1,"""a"""\n']);
  });

  test("a failure leaves no compressed file, and --max-bytes counts the unpacked bytes", () => {
    const folder = folderWith({ big: gzipSync(P("x".repeat(9000))), bad: `1,${packet("<x/>")}\n` });
    expect(folder.run("view", "big", "--max-bytes", "5K").err).toContain("LIMIT_EXCEEDED");
    expect(folder.run("migrate", "bad", "-o", "new.gz").status).toBe(1);
    expect(readdirSync(folder.path)).toEqual(["bad", "big"]);
  });
});

test("a directory gets advice, and so does another compression", () => {
  const folder = folderWith({ "a.xz": Buffer.from("\xfd7zXZ\0\0", "latin1") });
  mkdirSync(join(folder.path, "d"));
  expect(folder.run("view", "d").err).toMatch(/directory.*Name a file in it/);
  writeFileSync(join(folder.path, "d/toc.dat"), "");
  expect(folder.run("migrate", "d")).toMatchObject({
    status: 1,
    err: expect.stringContaining("pg_restore -f"),
  });
  expect(folder.run("view", "a.xz").err).toContain("xz -d");
});
