import { PGlite } from "@electric-sql/pglite";
import { afterAll, afterEach, describe, expect, test, vi } from "vitest";
import { scalar2wddx, WddxRecordset } from "wddx";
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

// test/servers/ runs pg, postgres, mysql2, knex and better-sqlite3.
const ZONES = ["UTC", "Europe/London", "Pacific/Kiritimati", "America/Sao_Paulo"];
afterEach(() => vi.unstubAllEnvs());

function enterZone(zone) {
  vi.stubEnv("TZ", zone);
  expect(new Intl.DateTimeFormat().resolvedOptions().timeZone).toBe(zone);
}

describe("PGlite", () => {
  const db = new PGlite();
  afterAll(() => db.close());

  test.each(ZONES)("gives the database's values in %s", async (zone) => {
    enterZone(zone);
    const result = await db.query(`select
      date '2018-11-04' as day, date '0050-01-01' as early, date '9999-12-31' as late,
      timestamp '2024-07-08 23:30:00' as clock, timestamp '1800-01-01 00:00:01' as old,
      timestamptz '2024-03-08 12:00:00+02' as instant, 320.70 as price, 9007199254740993 as big,
      b'1' as flag, b'101' as bits, '12' as text, array[date '2024-03-08', null] as days`);
    expect(writtenCells(typedByDriver(result))).toEqual({
      day: dateTime("2018-11-04T00:00:00"),
      early: dateTime("0050-01-01T00:00:00"),
      late: dateTime("9999-12-31T00:00:00"),
      clock: dateTime("2024-07-08T23:30:00"),
      old: dateTime("1800-01-01T00:00:01"),
      instant: dateTime("2024-03-08T10:00:00+00:00"),
      price: number("320.70"),
      big: number("9007199254740993"),
      flag: boolean(true),
      bits: string("101"),
      text: string("12"),
      days: array(dateTime("2024-03-08T00:00:00"), "<null/>"),
    });
  });

  test("with parsers that keep the text, loses nothing", async () => {
    enterZone("Europe/Berlin");
    const sql = "select timestamp '2024-03-31 02:30:00.123456' as a, timestamp '0050-01-01' as b";
    const result = await db.query(sql, [], { parsers: { 1114: String, 1184: String } });
    expect(writtenCells(typedByDriver(result))).toEqual({
      a: dateTime("2024-03-31T02:30:00.123456"),
      b: dateTime("0050-01-01T00:00:00"),
    });
  });

  test("a wall-clock time follows milliseconds, and no timeZone moves it", async () => {
    const result = await db.query(
      "select timestamp '2024-03-08 01:02:03.45' a, date '2024-03-08' b",
    );
    const options = { milliseconds: true, timeZone: "Asia/Tokyo" };
    expect(writtenCells(typedByDriver(result), options)).toEqual({
      a: dateTime("2024-03-08T01:02:03.450"),
      b: dateTime("2024-03-08T00:00:00"),
    });
  });

  test("an empty result has its types, which later rows follow", async () => {
    const table = typedByDriver(await db.query("select 1.5 a, now() b, true c, 'x' d where false"));
    expect(table.types).toEqual(["number", "datetime", "boolean", undefined]);
    expect(table.addRow(["2", null, 1, "y"]).table).toEqual([[2, null, true, "y"]]);
  });

  test("array rows can be renamed, and stay as they were", async () => {
    const result = await db.query("select date '2024-03-08', 1.50", [], { rowMode: "array" });
    const before = structuredClone(result.rows);
    const table = WddxRecordset.fromResult(result, { types: "driver", names: ["a", "b"] });
    expect(table.toRows()).toEqual([{ a: new Date("2024-03-08"), b: 1.5 }]);
    expect(result.rows).toEqual(before);
  });

  test("an infinite date is refused at its cell", async () => {
    const result = await db.query("select date 'infinity' as until");
    expect(errorOf(() => typedByDriver(result))).toMatchObject({
      code: "INVALID_RECORDSET",
      path: [0, "until"],
      message: expect.stringMatching(/Infinity is no date/),
    });
  });

  test("of several statements, one may give rows", async () => {
    expect(typedByDriver(await db.exec("set jit = off; select 1 as a")).table).toEqual([[1]]);
    const two = await db.exec("select 1; select 2");
    expect(errorOf(() => typedByDriver(two)).message).toMatch(/2 result sets/);
  });
});

describe("results in the shape of mssql 12", () => {
  /** `columns` are pairs of a name and a type. mssql keys them by name unless rows are arrays. */
  function resultOf(columns, rows) {
    const listed = columns.map(([name, declaration], index) => {
      return { index, name, type: Object.assign(() => ({}), { declaration }), nullable: true };
    });
    const keyed = Object.fromEntries(listed.map((column) => [column.name, column]));
    const value = Array.isArray(rows[0]) ? listed : keyed;
    const recordset = Object.defineProperty(rows, "columns", { value });
    return { recordsets: [recordset], recordset, output: {}, rowsAffected: [rows.length] };
  }

  test.each(ZONES)("give the database's values in %s", (zone) => {
    enterZone(zone);
    const cases = [
      ["bigint", "9007199254740993", number("9007199254740993")],
      ["money", 12.5, number("12.5")],
      ["float", 1e300, number("1.0e+300")],
      ["bit", true, boolean(true)],
      ["date", new Date("0001-01-01"), dateTime("0001-01-01T00:00:00")],
      ["datetime", new Date("2024-07-08T23:30Z"), dateTime("2024-07-08T23:30:00")],
      ["datetime2", new Date("9999-12-31T23:59Z"), dateTime("9999-12-31T23:59:00")],
      ["smalldatetime", new Date("2018-11-04T00:30Z"), dateTime("2018-11-04T00:30:00")],
      ["datetimeoffset", new Date("2024-03-08T10:00Z"), dateTime("2024-03-08T10:00:00+00:00")],
      ["time", new Date("1970-01-01T12:34:56Z"), string("12:34:56")],
      ["nvarchar", "12", string("12")],
    ];
    const result = resultOf(
      cases.map(([type]) => [type, type]),
      [Object.fromEntries(cases)],
    );
    const expected = Object.fromEntries(cases.map(([type, , written]) => [type, written]));
    expect(writtenCells(typedByDriver(result))).toEqual(expected);
    expect(writtenCells(typedByDriver(result.recordset))).toEqual(expected);
  });

  test("keep the order of the columns, even without rows", () => {
    const columns = ["region", "2024", "2023"].map((name) => [name, "int"]);
    expect(WddxRecordset.fromResult(resultOf(columns, [])).names).toEqual([
      "region",
      "2024",
      "2023",
    ]);
  });

  test("two columns of one name need an alias, or array rows and names", () => {
    const columns = ["id", "id"].map((name) => [name, "int"]);
    expect(errorOf(() => typedByDriver(resultOf(columns, [{ id: [1, 2] }]))).message).toMatch(
      /same name.*alias/,
    );
    expect(
      WddxRecordset.fromResult(resultOf(columns, [[1, 2]]), { names: ["a", "b"] }).toRows(),
    ).toEqual([{ a: 1, b: 2 }]);
  });

  test("several result sets, none, and a rounded decimal are refused", () => {
    const result = resultOf([["a", "decimal"]], [{ a: 1e20 }]);
    const { recordset } = result;
    const messageFor = (given) => errorOf(() => typedByDriver(given)).message;
    expect(messageFor({ recordset, recordsets: [recordset, recordset] })).toMatch(/2 result sets/);
    expect(messageFor({ recordset: undefined, recordsets: [] })).toMatch(/result with columns/);
    expect(messageFor(result)).toMatch(/rounded 100000000000000000000/);
  });
});

test.each([
  [() => WddxRecordset.fromRows([{ a: 1 }], { types: "driver" }), /"driver" needs.*fromResult/],
  [() => WddxRecordset.fromRows([], { types: "driver" }), /"driver" needs/],
  [() => typedByDriver({ rows: [[1]], fields: ["a"] }), /"driver" needs/],
  [() => typedByDriver({ rows: [[1]], fields: [{ name: "a", type: 16 }] }), /"driver" needs/],
  [() => typedByDriver([{ a: 1 }, { a: 2 }]), /fromRows takes bare rows/],
  [() => typedByDriver(Promise.resolve()), /not a Promise/],
  [() => WddxRecordset.fromRows([{ a: 1 }], { types: "drivers" }), /types must be/],
  [() => new WddxRecordset(["a"], "driver"), /must be an array, not "driver"/],
])("what cannot say its types is refused (%#)", (make, message) => {
  expect(errorOf(make)).toMatchObject({
    code: "INVALID_ARGUMENT",
    message: expect.stringMatching(message),
  });
});

test("a row of the wrong width is refused under the driver's types too", () => {
  const fields = ["a", "b"].map((name) => ({ name, dataTypeID: 23 }));
  expect(errorOf(() => typedByDriver({ rows: [[1]], fields })).message).toMatch(/1 value for 2/);
});

test("types may be a Map", () => {
  const types = new Map([["a", "number"]]);
  expect(WddxRecordset.fromRows([{ a: "1" }], { types }).table).toEqual([[1]]);
});

describe("a typed column asks toWddx, else toJSON", () => {
  const price = { toWddx: () => "1.50", toJSON: () => "wrong" };

  test("however the cell arrives", () => {
    const table = new WddxRecordset(["a"], ["number"], [[price], [0]])
      .setElement("a", 1, price)
      .addRow({ a: { toJSON: () => 2n } })
      .addRow([{ toJSON: () => null }])
      .addColumn("b", undefined, [price, null, null, null]);
    table.types = ["number", "number"];
    expect(writtenCells(table)).toEqual({
      a: `${number("1.50").repeat(2)}${number(2)}<null/>`,
      b: number("1.50") + "<null/>".repeat(3),
    });
    expect(scalar2wddx(price, "number").spelling).toBe("1.50");
  });

  test("and refuses an answer that does not fit", () => {
    const tableOf = (cell) => () => new WddxRecordset(["a"], ["datetime"], [[cell]]);
    const zoneWithoutOffset = { toJSON: () => "2024-03-08T10:00:00[Europe/Berlin]" };
    for (const cell of [price, { toJSON: () => ({}) }, zoneWithoutOffset]) {
      expect(errorOf(tableOf(cell))).toMatchObject({ code: "INVALID_RECORDSET", path: [0, "a"] });
    }
  });
});

test.each(["", "n/a", "2024-13-01", "2024"])(
  "a SQLite date column that holds %j stays as it is stored",
  (odd) => {
    const fields = [{ name: "day", type: "DATE", database: "main" }];
    const cellsOf = (...cells) =>
      writtenCells(typedByDriver({ fields, rows: cells.map((day) => ({ day })) })).day;
    expect(cellsOf("2024-01-01", odd)).toBe(string("2024-01-01") + string(odd));
    expect(cellsOf("2024-01-01", "0000-00-00")).toBe(`${dateTime("2024-01-01T00:00:00")}<null/>`);
  },
);
