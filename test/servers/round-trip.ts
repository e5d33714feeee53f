import Database from "better-sqlite3";
import fc from "fast-check";
import mysql from "mysql2/promise";
import pg from "pg";
import postgres from "postgres";
import { expect, onTestFinished, test } from "vitest";
import { stringify, toJavascript, toSqlRows } from "wddx";
import { readWddx } from "wddx/http";
import { launchChromium } from "../support/chromium.js";
import { typedByDriver } from "../support/recordsets.js";
import { post, serve } from "../support/servers.js";

/** Summer time skips or repeats these, in Europe and in America. */
const CLOCKS = [
  "2024-03-31 02:30:00",
  "2024-10-27 02:30:00",
  "2024-03-10 02:30:00",
  "2024-11-03 01:30:00",
  "2024-03-08 00:00:00",
  "1800-01-01 00:00:01",
  "9999-12-30 23:59:59.999999",
];
/** Both occurrences of each repeated hour. */
const INSTANTS = ["10-27 00:30", "10-27 01:30", "11-03 05:30", "11-03 06:30"];

/** The zones of the browser, each with the day on which it skips 02:30. */
const PAGE_ZONES = {
  "Europe/Berlin": "2024-03-31",
  "America/Los_Angeles": "2024-03-10",
  "Pacific/Kiritimati": "none",
};

const digits = (count) => fc.stringMatching(new RegExp(`^[1-9]\\d{${count - 1}}$`));
const clock = fc
  .tuple(fc.integer({ min: 1, max: 2 ** 31 - 1 }), digits(6))
  .map(
    ([seconds, fraction]) => `${new Date(seconds * 1000).toISOString().slice(0, 19)}.${fraction}`,
  )
  .map((text) => text.replace("T", " "));
const quoted = (text) => `'${text}'`;
const hex = (bytes) => Buffer.from(bytes).toString("hex");

/** For each column: its type in PostgreSQL, MariaDB and SQLite, awkward values, and random ones. */
const COLUMNS = {
  day: [
    ["date", "date", "date"],
    ["2024-03-08", "0050-01-01", "1899-11-30", "9999-12-31"].map(quoted),
    clock.map((text) => quoted(text.slice(0, 10))),
  ],
  clock: [["timestamp", "datetime(6)", "datetime"], CLOCKS.map(quoted), clock.map(quoted)],
  instant: [
    ["timestamptz", "timestamp(6) null", "datetime"],
    INSTANTS.map((time) => quoted(`2024-${time}:00+00:00`)),
    clock.map((text) => quoted(`${text}+00:00`)),
  ],
  amount: [
    ["numeric", "decimal(40,4)", "text"],
    ["12345678901234567.1234", "320.70", "-0.0001", "7"].map(quoted),
    fc.tuple(digits(30), digits(4)).map((parts) => quoted(parts.join("."))),
  ],
  big: [
    ["bigint", "bigint", "integer"],
    ["-9223372036854775808", "9007199254740993", "0"],
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String),
  ],
  ratio: [
    ["double precision", "double", "real"],
    ["0.30000000000000004e0", "1e300", "7e0"],
    fc.double({ min: 1e-30, max: 1e30, noNaN: true }).map((value) => value.toExponential()),
  ],
  flag: [["boolean", "bit(1)", "boolean"], ["true", "false"], fc.constantFrom("true", "false")],
  note: [
    ["text", "text collate utf8mb4_nopad_bin", "text"],
    ["", " 007 ", "2024-03-08", "é日😀", "a\r\nb\t\x01", "<&''\"?>"].map(quoted),
    fc.stringMatching(/^[\w <&>]*$/).map(quoted),
  ],
  bytes: [
    ["bytea", "blob", "blob"],
    ["x''", "x'00ff'"],
    fc.uint8Array().map((bytes) => `x'${hex(bytes)}'`),
  ],
};
const NAMES = ["id", ...Object.keys(COLUMNS)];
const DATABASES = ["postgresql", "mysql", "sqlite"];
const HEIGHT = 100;

async function createTables(query, database) {
  const columns = Object.entries(COLUMNS).map(
    ([name, [types]]) => `${name} ${types[DATABASES.indexOf(database)]}`,
  );
  for (const table of ["sent", "received"])
    await query(`create temporary table ${table} (id integer, ${columns})`);
  const cells = Object.values(COLUMNS).map(([, awkward, random]) => [
    "null",
    ...awkward,
    ...fc.sample(random, HEIGHT),
  ]);
  for (let id = 0; id < HEIGHT; id++) {
    let values = cells.map((column) => column[id]).join();
    if (database === "postgresql") values = values.replace(/x'(\w*)'$/, "'\\x$1'");
    if (database === "mysql") values = values.replace("+00:00", "");
    await query(`insert into sent values (${id}, ${values})`);
  }
}

const asText = { to: 25, from: [1114, 1184], serialize: String, parse: String };

function postgresDriver(options) {
  return (zone) => {
    const db = postgres({ ...options, max: 1, types: { asText }, connection: { TimeZone: zone } });
    onTestFinished(() => db.end());
    return (sql, values) => db.unsafe(sql, values);
  };
}

function mysqlDriver(method) {
  return async () => {
    const port = Number(process.env.MYSQL_TCP_PORT);
    const exact = { dateStrings: true, supportBigNumbers: true };
    const db = await mysql.createConnection({ host: "127.0.0.1", port, user: "root", ...exact });
    onTestFinished(() => db.end());
    for (const sql of [
      "create database if not exists trip",
      "use trip",
      "set time_zone = '+00:00'",
    ])
      await db.query(sql);
    return (sql, values) => db[values ? method : "query"](sql, values);
  };
}

/** Each driver's database, and how to get its query function. It is set up as the guide says. */
const DRIVERS = [
  [
    "pg",
    "postgresql",
    async (zone) => {
      const getTypeParser = (oid) =>
        asText.from.includes(oid) ? String : pg.types.getTypeParser(oid);
      const db = new pg.Client({ types: { getTypeParser }, options: `-c TimeZone=${zone}` });
      await db.connect();
      onTestFinished(() => db.end());
      return (sql, values) => db.query(sql, values);
    },
  ],
  ["postgres", "postgresql", postgresDriver({})],
  ["postgres with infer", "postgresql", postgresDriver({ infer: true })],
  ["mysql2's query", "mysql", mysqlDriver("query")],
  ["mysql2's execute", "mysql", mysqlDriver("execute")],
  [
    "better-sqlite3",
    "sqlite",
    () => {
      const db = new Database(":memory:");
      onTestFinished(() => void db.close());
      return (sql, values = []) => {
        const statement = db.prepare(sql).safeIntegers();
        if (!statement.reader) return statement.run(values);
        return { rows: statement.raw().all(), fields: statement.columns() };
      };
    },
  ],
];

/** Tests the way of a row from one table to another, and into a page, in the process's zone. */
export function describeRoundTrip(zone) {
  test.each(DRIVERS)("%s: the database finds the copy equal", async (_, database, open) => {
    const query = await open(zone);
    await createTables(query, database);
    const marks = NAMES.map((_, index) => (database === "postgresql" ? `$${index + 1}` : "?"));
    const url = await serve(async (request, response) => {
      try {
        const recordset = await readWddx(request, { dataObjects: true });
        for (const row of toSqlRows(recordset, { database }))
          await query(`insert into received values (${marks})`, row);
        response.end("stored");
      } catch (error) {
        response.end(error.message);
      }
    });
    const select = async (sql) => typedByDriver(await query(sql));
    const reply = await post(url, stringify(await select("select * from sent")));
    expect(await reply.text()).toBe("stored");
    // As text, 320.7 also differs from 320.70.
    const compared = database === "postgresql" ? `${NAMES}, amount::text as scale` : NAMES;
    const changed = `select ${compared} from sent except select ${compared} from received`;
    expect((await select(changed)).table).toEqual([]);
    expect((await select("select id from received")).numRows).toBe(HEIGHT);
  });

  test("a browser in any zone shows the same day and clock, and keeps an instant", async () => {
    const query = await DRIVERS[0][2](zone);
    await createTables(query, "postgresql");
    const rows = "from sent where id > 0 order by id";
    const recordset = typedByDriver(await query(`select day, clock, instant ${rows}`));
    const { rows: expected } = await query(`select day::text,
      to_char(clock, 'YYYY-MM-DD HH24:MI:SS.MS') as clock,
      floor(extract(epoch from instant) * 1000)::float8 as instant ${rows}`);
    const script = toJavascript(recordset, "rows", { style: "literal", dates: "original" });
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    for (const [timezoneId, skipped] of Object.entries(PAGE_ZONES)) {
      const page = await browser.newPage({ timezoneId });
      await page.setContent(`<script>${script}</script>`);
      const shown = await page.evaluate(`rows.map(({ day, clock, instant }) => {
        const pad = (number, width = 2) => String(number).padStart(width, "0");
        const dayOf = (date) => [pad(date.getFullYear(), 4), pad(date.getMonth() + 1), pad(date.getDate())].join("-");
        const time = clock.toTimeString().slice(0, 8) + "." + pad(clock.getMilliseconds(), 3);
        return { day: dayOf(day), clock: dayOf(clock) + " " + time, instant: instant.getTime() };
      })`);
      // No Date has a time that the page's own zone skips.
      const possible = (row) => ({
        ...row,
        clock: row.clock.replace(`${skipped} 02`, `${skipped} 03`),
      });
      expect(shown).toEqual(expected.map(possible));
    }
  });
}
