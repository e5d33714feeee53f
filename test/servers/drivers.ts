import Database from "better-sqlite3";
import knex from "knex";
import mysql from "mysql2/promise";
import pg from "pg";
import postgres from "postgres";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { stringify, stringifyStream, WddxRecordset } from "wddx";
import { errorOf } from "../support/helpers.js";
import {
  array,
  boolean,
  dateTime,
  number,
  string,
  typedByDriver,
  writtenCells,
} from "../support/recordsets.js";
import { describeRoundTrip } from "./round-trip.js";

const BYTES = "<binary length='2'>/wA=</binary>";
const DOCUMENT = `<struct><var name='a'>${number(1)}</var></struct>`;
const day = (text) => ["date", `'${text}'`, dateTime(`${text}T00:00:00`)];
const clock = (type, text) => [type, `'${text}'`, dateTime(text.replace(" ", "T"))];
const digits = (type, text) => [type, text, number(text)];
const text = (type, content) => [type, `'${content}'`, string(content)];

// A case is a column's type, a value in SQL, and the element that must be written.
const everywhere = (timestamp) => [
  digits("smallint", "-32768"),
  digits("integer", "2147483647"),
  digits("bigint", "7"),
  digits("bigint", "-9223372036854775808"),
  digits("real", "1.5"),
  ["double precision", "1e300", number("1.0e+300")],
  ...["2024-03-08", "2024-07-01", "1800-01-01", "1969-12-31", "9999-12-31"].map(day),
  ...[
    "2024-03-08 00:00:00",
    "2024-07-01 23:59:59",
    // The clocks repeat these, in Europe and in America.
    "2024-10-27 02:30:00",
    "2024-11-03 01:30:00",
    "1800-01-01 00:00:01",
    "9999-12-31 23:59:59",
  ].map((time) => clock(timestamp, time)),
  text("time", "12:34:56"),
  text("char(3)", "007"),
  text("varchar(20)", "2024-03-08"),
  text("text", "é日😀"),
];
const DECIMALS = [
  digits("decimal(8,2)", "320.70"),
  digits("numeric(30,2)", `${"9".repeat(28)}.10`),
];

const POSTGRES = [
  ...everywhere("timestamp"),
  ...DECIMALS,
  day("0050-01-01"),
  day("1899-11-30"),
  clock("timestamp", "0001-01-01 00:00:00"),
  ["timestamptz", "'2024-03-08 00:30:00+02'", dateTime("2024-03-07T22:30:00+00:00")],
  ["boolean", "false", boolean(false)],
  ["bit(1)", "b'1'", boolean(true)],
  ["bit(1)", "b'0'", boolean(false)],
  ["bit(3)", "b'001'", string("001")],
  ["bytea", "'\\xff00'", BYTES],
  ["json", `'{"a":1}'`, DOCUMENT],
  ["jsonb", `'{"a":1}'`, DOCUMENT],
  ["money", "12.5", string("$12.50")],
  text("timetz", "12:34:56+02"),
  text("uuid", "123e4567-e89b-12d3-a456-426614174000"),
  text("inet", "192.0.2.1"),
  ["text[]", "'{1}'", array(string("1"))],
  ["bigint[]", "'{{9007199254740993}}'", array(array(number("9007199254740993")))],
  ["numeric[]", "'{1.5}'", array(number("1.5"))],
  ["date[]", "'{2024-03-08,null}'", array(dateTime("2024-03-08T00:00:00"), "<null/>")],
  ["timestamp[]", `'{"2024-07-01 23:00"}'`, array(dateTime("2024-07-01T23:00:00"))],
];

const MYSQL = [
  ...everywhere("datetime"),
  ...DECIMALS,
  digits("tinyint(1)", "2"),
  digits("mediumint", "-5"),
  digits("bigint unsigned", "18446744073709551615"),
  digits("float", "0.25"),
  digits("year", "2024"),
  clock("timestamp null", "2024-03-08 00:30:00"),
  ["bit(1)", "1", boolean(true)],
  ["bit(1)", "0", boolean(false)],
  ["bit(16)", "65280", BYTES],
  ["blob", "x'ff00'", BYTES],
  ["varbinary(4)", "x'ff00'", BYTES],
  ["json", `'{"a":1}'`, DOCUMENT],
  text("enum('1','b')", "b"),
  text("set('a','b')", "a,b"),
  text("time", "-100:00:00"),
];

const SQLITE = [
  ...everywhere("datetime"),
  digits("decimal(8,2)", "320.7"),
  day("0050-01-01"),
  clock("timestamp", "2024-03-31 02:30:00.123456"),
  ["datetime", "'2024-03-08T10:00:00Z'", dateTime("2024-03-08T10:00:00+00:00")],
  ["boolean", "1", boolean(true)],
  ["bit(1)", "0", boolean(false)],
  ["blob", "x'ff00'", BYTES],
  // What contradicts its column's declaration stays as it is stored.
  text("integer", "n/a"),
  digits("boolean", "2"),
  digits("datetime", "1709856000000"),
  ["integer", "1e300", number("1.0e+300")],
];

/** Stores the cases and a row of nulls, and compares what is written for them. */
async function expectCases(query, cases) {
  const names = cases.map((_, index) => `c${index}`);
  const columns = cases.map(([type], index) => `${names[index]} ${type}`);
  await query("drop table if exists cases");
  await query(`create temporary table cases (id integer, ${columns})`);
  await query(`insert into cases values (1, ${cases.map(([, value]) => value)})`);
  await query("insert into cases (id) values (2)");
  const cells = writtenCells(typedByDriver(await query(`select ${names} from cases order by id`)));
  expect(cases.map(([type, value], index) => [type, value, cells[names[index]]])).toEqual(
    cases.map(([type, value, written]) => [type, value, `${written}<null/>`]),
  );
}

/** What every driver must do, given its `query` and its cases. */
function testDriver(query, cases) {
  test("every ordinary type arrives", () => expectCases(query, cases));

  test("an empty result keeps its columns", async () => {
    const table = WddxRecordset.fromResult(await query("select 1 as b, 2 as a where 1 = 0"));
    expect([table.names, table.numRows]).toEqual([["b", "a"], 0]);
  });

  test("its count is a length", async () => {
    const counted = await query("select count(*) as n from (select 1 union select 2) as t");
    const length = WddxRecordset.fromResult(counted).getElement("n", 0);
    expect(await new Response(stringifyStream([7, 8], { length })).text()).toBe(stringify([7, 8]));
  });
}

async function expectRefusal(result, message) {
  const given = await result;
  expect(errorOf(() => typedByDriver(given)).message).toMatch(message);
}

/** Opens a connection for the tests of one `describe`. */
function connection(open, close = (opened) => opened.end()) {
  const held = {};
  beforeAll(async () => {
    held.db = await open();
  });
  afterAll(() => close(held.db));
  return held;
}

function describePostgres(lostInDates) {
  const openPg = async (options) => {
    const client = new pg.Client(options);
    await client.connect();
    return client;
  };
  const openPostgres = (options) => postgres({ max: 1, onnotice: () => {}, ...options });
  const withParser = (oids, parser) => ({
    getTypeParser: (oid, format) =>
      oids.includes(oid) ? parser : pg.types.getTypeParser(oid, format),
  });
  const asText = [
    ...lostInDates("timestamp"),
    ["timestamptz", "'2024-03-08 10:00:00.123456Z'", dateTime("2024-03-08T10:00:00.123456+00:00")],
  ];

  describe("pg", () => {
    const held = connection(openPg);
    const query = (options) => (sql) => held.db.query({ text: sql, ...options });
    testDriver(query(), POSTGRES);

    test("as array rows", () => expectCases(query({ rowMode: "array" }), POSTGRES));

    test("with a parser that reads a timestamp as UTC", () => {
      const types = withParser([1114], (time) => new Date(`${time.replace(" ", "T")}Z`));
      return expectCases(query({ types }), POSTGRES);
    });

    test("with timestamps as text, nothing is lost", async () => {
      await held.db.query("set time zone 'UTC'");
      await expectCases(query({ types: withParser([1114, 1184], String) }), asText);
    });

    test("several statements", async () => {
      expect(typedByDriver(await held.db.query("set jit = off; select 1")).table).toEqual([[1]]);
      await expectRefusal(held.db.query("select 1; select 2"), /2 result sets/);
    });

    test("an infinite date", () =>
      expectRefusal(held.db.query("select timestamptz '-infinity'"), /-Infinity is no date/));
  });

  describe.each([{}, { infer: true }])("postgres with %j", (options) => {
    const held = connection(() => openPostgres(options));
    testDriver((sql) => held.db.unsafe(sql), POSTGRES);

    test("as array rows", () => expectCases((sql) => held.db.unsafe(sql).values(), POSTGRES));

    test("several statements", async () => {
      expect(typedByDriver(await held.db`set jit = off; select 1`.simple()).table).toEqual([[1]]);
      await expectRefusal(held.db`select 1; select 2`.simple(), /2 result sets/);
    });

    test("two columns of one name", () => expectRefusal(held.db`select 1 a, 2 a`, /alias/));
  });

  describe("postgres with timestamps as text", () => {
    const types = { text: { to: 25, from: [1114, 1184], serialize: String, parse: String } };
    const held = connection(() => openPostgres({ types, connection: { TimeZone: "UTC" } }));
    test("nothing is lost", () => expectCases((sql) => held.db.unsafe(sql), asText));
  });

  describe("knex on pg", () => {
    const open = () => knex({ client: "pg", connection: {}, pool: { min: 1, max: 1 } });
    const held = connection(open, (db) => db.destroy());
    testDriver((sql) => held.db.raw(sql), POSTGRES);
  });
}

function describeMysql(lostInDates) {
  const server = { host: "127.0.0.1", port: Number(process.env.MYSQL_TCP_PORT), user: "root" };
  const prepare = async (query) => {
    await query("create database if not exists drivers");
    await query("use drivers");
    await query("set sql_mode = '', time_zone = '+00:00'");
  };
  const open = async () => {
    const db = await mysql.createConnection({ ...server, multipleStatements: true });
    await prepare((sql) => db.query(sql));
    return db;
  };

  describe.each(["query", "execute"])("mysql2's %s", (method) => {
    const held = connection(open);
    const query = (options) => (sql) => held.db[method]({ sql, ...options });
    const exact = { supportBigNumbers: true };
    testDriver(query(exact), MYSQL);

    test("as array rows", () => expectCases(query({ ...exact, rowsAsArray: true }), MYSQL));

    test("with dateStrings, nothing is lost and a zero date is null", () =>
      expectCases(query({ ...exact, dateStrings: true }), [
        ...MYSQL,
        ...lostInDates("datetime"),
        day("0050-01-01"),
        day("1899-11-30"),
        ["date", "'0000-00-00'", "<null/>"],
        ["datetime(6)", "'0000-00-00 00:00:00'", "<null/>"],
      ]));

    test("a DATE is right when the driver reads in UTC", () =>
      expectCases(query({ timezone: "Z" }), [day("2024-03-08"), day("9999-12-31")]));

    test.each([
      [["date", "'0000-00-00'"], {}, /dateStrings/],
      [["date", "'0000-00-00'"], { timezone: "Z" }, /dateStrings/],
      [["datetime", "'0000-00-00 00:00:00'"], {}, /dateStrings/],
      [["date", "'2024-03-08'"], { timezone: "+09:00" }, /dateStrings/],
      [["date", "'2024-00-00'"], { dateStrings: true }, /not a date and time that exists/],
      [["bigint", "9007199254740993"], {}, /supportBigNumbers/],
    ])("%j with %j is refused", (column, options, message) =>
      expect(expectCases(query(options), [column])).rejects.toMatchObject({
        path: [0, "c0"],
        message: expect.stringMatching(message),
      }),
    );
  });

  describe("mysql2's other results", () => {
    const held = connection(open);

    test("a BIT(1) is a boolean through a function too", async () => {
      await held.db.query(
        "create temporary table flags (flag bit(1)) select 0 flag union select 1",
      );
      const result = await held.db.query("select min(flag), max(flag) from flags");
      expect(typedByDriver(result).table).toEqual([[false, true]]);
    });

    test("a CALL gives its one result set", async () => {
      await held.db.query("create or replace procedure one() select 1.50 as a");
      const table = typedByDriver(await held.db.query("call one()"));
      expect(writtenCells(table)).toEqual({ a: number("1.50") });
    });

    test("several statements", async () => {
      expect(typedByDriver(await held.db.query("set @a = 1; select @a")).table).toEqual([[1]]);
      await expectRefusal(held.db.query("select 1; select 2; select 3"), /3 result sets/);
      await expectRefusal(held.db.query("set @a = 1"), /result with columns/);
    });
  });

  describe("knex on mysql2", () => {
    const settings = { ...server, supportBigNumbers: true };
    const held = connection(
      async () => {
        const db = knex({ client: "mysql2", connection: settings, pool: { min: 1, max: 1 } });
        await prepare((sql) => db.raw(sql));
        return db;
      },
      (db) => db.destroy(),
    );
    testDriver((sql) => held.db.raw(sql), MYSQL);
  });
}

function describeSqlite() {
  describe("better-sqlite3", () => {
    const held = connection(
      () => new Database(":memory:"),
      (db) => db.close(),
    );
    const query = (isSafe) => (sql) => {
      const statement = held.db.prepare(sql).safeIntegers(isSafe);
      if (!statement.reader) return statement.run();
      return { rows: statement.raw().iterate(), fields: statement.columns() };
    };
    testDriver(query(true), SQLITE);

    test("a rounded integer is refused", () =>
      expect(expectCases(query(false), [["integer", "9007199254740993"]])).rejects.toThrow(
        /safeIntegers/,
      ));
  });
}

/**
 * Tests every driver in a zone whose clocks skip `skippedTime`. Each zone needs a file, and so a
 * process, of its own: mysql2 remembers the offsets that it has seen.
 */
export function describeDrivers({ zone, skippedTime }) {
  process.env.TZ = zone;
  const lostInDates = (timestamp) => [
    clock(timestamp, skippedTime),
    clock(timestamp, "0050-01-01 00:00:00"),
    clock(`${timestamp}(6)`, "2024-03-08 12:34:56.123456"),
  ];

  test(`the process is in ${zone}`, () => {
    expect(new Date(skippedTime).getHours()).toBe(3);
  });
  describePostgres(lostInDates);
  describeMysql(lostInDates);
  describeSqlite();
  describeRoundTrip(zone);
}
