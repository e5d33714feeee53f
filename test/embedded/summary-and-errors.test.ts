// What a search counts, says and refuses, whatever the kind of file.
import { describe, expect, test } from "vitest";
import { stringify, WddxRecordset } from "wddx";
import { extract, migrate } from "wddx/convert";
import { Migration } from "../../src/embedded/migrate.js";
import { asJson, converted } from "../support/convert.js";
import { chunked, collect, errorOf, latin1, packet } from "../support/helpers.js";
import { extracted, migrated, MYSQL_DUMP, P, PG_DUMP, sql, valuesIn } from "../support/migrate.js";

const A = P("a");
const BAD = packet("<number>x</number>");
const DATE = packet("<dateTime>2020-01-01T00:00:00Z</dateTime>");

async function finished(input, options?) {
  const migration = new Migration({ skipBad: true, onWarning: () => undefined, ...options });
  const reports = [];
  migration.onPacket = (report) => reports.push(report);
  await collect(migration.run(input));
  return { ...migration, reports };
}

async function warningsOf(input, options?) {
  const warnings = [];
  await collect(migrate(input, { ...options, onWarning: (warning) => warnings.push(warning) }));
  return warnings;
}

describe("the summary", () => {
  test("counts each column by itself, and each kind of loss once for a packet", async () => {
    const twice = stringify([new Date(0), new Date(0)]);
    const { summary } = await finished(
      `${PG_DUMP}INSERT INTO t (a, b) VALUES (${sql(twice)}, ${sql(BAD)}), (${sql(DATE)}, ${sql(`see ${A}`)});
      INSERT INTO u (b) VALUES (${sql(A)}); UPDATE u SET b = ${sql(A)}; SELECT ${sql(A)}; ${sql(A)};`,
    );
    const counts = [...summary.columns].map(([name, { rewritten, skipped, bad, losses }]) =>
      [name, rewritten, skipped, bad, ...losses.values()].join(" "),
    );
    expect(counts).toEqual([
      "t.a 2 0 0 2",
      "t.b 0 2 0",
      "u.b 1 0 0",
      "u.b (UPDATE) 1 0 0",
      "(SELECT) 1 0 0",
      "(SQL) 1 0 0",
    ]);
    expect([summary.total.packets, summary.hasDatesWithoutZone]).toEqual([8, false]);
  });

  test.each([
    [packet("<struct><var name='a'><null/></var><var name='a'><null/></var></struct>"), /repeated/],
    [P("\xe9"), /encoding/],
    [P("a & b"), /guess/],
    [P("\\<char code='00'/>"), /u0000/],
    [packet("<null a='b'/>"), /"a" of <null>/],
  ])("%j has one loss", async (cell, loss) => {
    const { reports } = await finished(latin1(`1,"${cell}"\n2,"${A}"\n`), {
      recover: true,
      in: "csv",
    });
    expect(reports).toMatchObject([
      { line: 1, status: "rewritten", reason: undefined, losses: [expect.stringMatching(loss)] },
      { line: 2, losses: [] },
    ]);
  });

  test("a packet that is not rewritten has no losses", async () => {
    const script = `${PG_DUMP}CREATE TABLE t (d xml); INSERT INTO t VALUES (${sql(DATE)});`;
    expect((await finished(script)).reports).toMatchObject([{ status: "skipped", losses: [] }]);
  });

  test.each([
    [`1,${A}\n`, ["utf-8"]],
    [`1,${P("\xe9")}\n`, ["utf-8", "windows-1252"]],
    ["SET NAMES koi8r;\n", ["koi8-r"]],
  ])("names the encodings of %j", async (input, encodings) => {
    expect([...(await finished(latin1(input))).packets.finder.encodings]).toEqual(encodings);
  });

  test("names another file syntax only if it fits, differs, and none was chosen", async () => {
    const adviceFor = async (...args) =>
      (await finished(...args)).packets.finder.candidates.alternative;
    const input = `1,"${P("a<char code='0A'/>")}"\n`;
    expect(String(await adviceFor(input))).toContain('in: "mysql"');
    expect(await adviceFor(input, { in: "csv" })).toBeUndefined();
    expect(await adviceFor(`id,data\n1,"${A}"\n`)).toBeUndefined();
  });
});

describe("positions", () => {
  test.each([
    ["a log", (text) => `é\n got ${text}`],
    ["SQL", (text) => `${PG_DUMP}SELECT 'é', ${sql(text)};`],
    [
      "JSON",
      (text) => `[\n${JSON.stringify(text).replaceAll("/", "\\/").replaceAll("'", "\\u0027")}]`,
    ],
    ["HTML", (text) => `<p>\n${text.replaceAll("'", "&#39;").replaceAll("<", "&lt;")}</p>`],
  ])("a warning in %s points at its element in the file", async (_, wrap) => {
    const input = wrap(packet("<array length='2'><null/><long>1</long></array>"));
    const lines = input.split("\n");
    const column = lines.at(-1).search(/(<|&lt;)long/) + 1;
    for (const source of [input, chunked(input, 4)])
      expect(await warningsOf(source)).toMatchObject([{ line: lines.length, column, path: [1] }]);
  });

  test("a guessed encoding is reported, or refused by strict, in its row", async () => {
    const input = latin1(`1,${A}\n2,${P("\xe9")}\n`);
    expect(await warningsOf(input)).toMatchObject([{ code: "GUESSED_ENCODING", line: 2 }]);
    await expect(valuesIn(input, { strict: true })).rejects.toThrow("column 2, row 2");
  });

  test("a CHECK that mentions packets is a warning only for migrate", async () => {
    const input = `${PG_DUMP}CREATE DOMAIN d AS text CHECK (VALUE LIKE '%wddxPacket%');`;
    expect(await warningsOf(input)).toMatchObject([
      { code: "SKIPPED", line: 3, path: [], reason: expect.stringContaining("d (CHECK)") },
    ]);
    await extracted(input, { onWarning: expect.unreachable });
  });

  test("a packet that is cut short is bad where it is meant for a column", async () => {
    const cut = sql(A.slice(0, 50));
    for (const statement of [`UPDATE t SET d = ${cut}`, `INSERT INTO t VALUES (${cut})`])
      await expect(migrated(`${PG_DUMP}${statement};`)).rejects.toMatchObject({
        code: "TRUNCATED",
      });
    await expect(migrated(`${PG_DUMP}SELECT ${sql(BAD)};`)).rejects.toThrow("not a number");
    expect((await migrated(`${PG_DUMP}SELECT ${cut};`)).skips).toHaveLength(1);
  });

  test("extract throws the first bad packet", async () => {
    await expect(valuesIn(`1,${BAD}\n2,${BAD}\n`)).rejects.toMatchObject({ line: 1 });
  });
});

describe("only and except", () => {
  const row = (table) => `INSERT INTO ${table} (d) VALUES (${sql(P(table))});`;
  const dump = `${MYSQL_DUMP}USE a; ${row("t")} ${row("u")} USE b; ${row("u")} SELECT ${sql(A)};`;

  test.each([
    [{ only: ["a.u.d"] }, ["u"]],
    [{ only: ["a.*"] }, ["t", "u"]],
    [{ only: ["*"] }, ["t", "u", "u"]],
    [{ except: ["u.d", "t"] }, ["t", "a"]],
  ])("%j takes %j", async (options, values) => {
    expect(await valuesIn(dump, options)).toEqual(values);
  });

  test("a mere mention of a packet is no match", async () => {
    await expect(valuesIn(`a,b\n${A},wddxPacket\n`, { only: ["b"] })).rejects.toThrow(/: a\.$/);
    await expect(valuesIn(`got ${A}`, { only: ["b"] })).rejects.toThrow("No named column");
  });

  test("an error lists at most 50 columns", async () => {
    const cells = `${Array(52).fill(A)}\n`;
    await expect(valuesIn(cells, { only: ["x"] })).rejects.toThrow("49, 50, and more.");
  });
});

describe("a NUL byte", () => {
  const from = "php-serialize";

  test.each([
    [`got\0 ${A}`, { in: "text" }],
    [`1\0,${A}\n`, { fileName: "a.csv" }],
    [`${PG_DUMP}SELECT '\0';`, {}],
    ['got O:1:"A":1:{s:4:"\0*\0b";N;}', { from }],
  ])("is passed on in %j with %j", async (input, options) => {
    expect((await migrated(input, options)).text).not.toMatch(/wddxPacket|O:1/);
  });

  test.each([
    [`got ${A} \0`, {}],
    [`\0${A}`, {}],
    [`1,${A}\n2,\0\n`, {}],
    ["got \0 a:0:{}", { from }],
  ])("stops migrate, but not extract, in %j", async (input, options) => {
    await expect(migrated(input, options)).rejects.toThrow("NUL byte");
    expect(await valuesIn(input, options)).toHaveLength(1);
  });
});

describe("the options of the reader and the writer", () => {
  const rows = stringify({ r: WddxRecordset.fromRows([{ a: 1 }]) });

  test("reach extract", async () => {
    expect(await valuesIn(rows, { recordset: "columns" })).toEqual([{ r: { a: [1] } }]);
    expect(await valuesIn(rows, { recordset: "rows" })).toEqual([{ r: [{ a: 1 }] }]);
    expect(await valuesIn(rows, { path: "r[0]" })).toStrictEqual([{ a: 1 }]);
    expect(await valuesIn(packet(""))).toEqual([null]);
  });

  test("reach migrate", async () => {
    expect((await migrated(rows, { recordset: "columns" })).text).toBe('{"r":{"a":[1]}}');
    const local = packet("<dateTime>2020-01-01T09:00:00</dateTime>");
    expect((await migrated(local, { timeZone: "Asia/Tokyo" })).text).toContain("T00:00:00");
    expect(errorOf(() => migrate(A, { requireAll: "no" })).message).toContain("requireAll");
  });
});

describe("convert with all", () => {
  const all = true;

  test.each(["json", "wddx"])("reports losses at each packet's index, to %s", async (to) => {
    const { warnings } = await converted(`${A} ${stringify(1, { comment: "c" })}`, { all, to });
    expect(warnings).toMatchObject([{ code: "VALUE_CHANGED", path: [1] }]);
  });

  test("leaves the header behind on purpose with a path", async () => {
    const { text, warnings } = await converted(stringify([[7]], { comment: "c" }), {
      all,
      path: [0],
    });
    expect([JSON.parse(text), warnings]).toEqual([[[7]], []]);
  });

  test("makes a recordset of the packets", async () => {
    const input = `${stringify({ a: 1 })} ${stringify({ a: 2 })}`;
    const options = { all, asRecordset: true, recordset: "columns" };
    expect(await asJson(input, options)).toEqual({ a: [1, 2] });
  });

  test("leaves no half of a cycle in the output", async () => {
    const input = 'got O:1:"A":1:{s:1:"a";r:1;} and a:1:{i:0;i:1;}';
    expect(await asJson(input, { all, from: "php-serialize", skipBad: true })).toEqual([[1]]);
  });

  test("fails without a packet or with a bad one, but not if all are skipped", async () => {
    await expect(asJson("none", { all })).rejects.toMatchObject({ code: "NOT_WDDX" });
    await expect(asJson(`${A} ${BAD}`, { all })).rejects.toMatchObject({ code: "INVALID_NUMBER" });
    expect(await asJson(BAD, { all, skipBad: true })).toEqual([]);
  });
});

describe("a long file", () => {
  /** An endless log, which counts its chunks. */
  function endless(line) {
    const source = {
      chunks: 0,
      isReleased: false,
      *[Symbol.iterator]() {
        try {
          for (; source.chunks < 99; source.chunks++) yield `${line}\n${"-".repeat(70_000)}\n`;
        } finally {
          source.isReleased = true;
        }
      },
    };
    return source;
  }

  test("is searched only as far as is asked, and then released", async () => {
    const [first, second] = [endless(`got ${A}`), endless(`got ${A}`)];
    for await (const { value } of extract(first)) if (value === "a") break;
    for await (const bytes of migrate(second)) if (Buffer.from(bytes).includes('"a"')) break;
    await new Promise(setImmediate);
    for (const { chunks, isReleased } of [first, second])
      expect([chunks < 3, isReleased]).toEqual([true, true]);
  });

  test("is not migrated past a bad packet", async () => {
    const source = endless(`got ${BAD}`);
    await expect(migrated(source)).rejects.toMatchObject({ code: "INVALID_NUMBER" });
    expect(source.chunks).toBeLessThan(3);
  });

  test("is stopped by a signal", async () => {
    const signal = AbortSignal.abort("stop");
    await expect(migrated(endless(A), { signal })).rejects.toBe("stop");
    await expect(extracted(endless(A), { signal })).rejects.toBe("stop");
  });
});
