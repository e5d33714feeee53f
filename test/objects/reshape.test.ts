import { expect, test } from "vitest";
import {
  isWddxObject,
  parse,
  stringify,
  WddxDatetime,
  WddxNumber,
  WddxRecordset,
} from "../../src/index.js";

const orders = () =>
  new WddxRecordset(
    ["id", "total", "day"],
    ["number", "number", "datetime"],
    [
      [1, "12345678901234567.10", "2024-03-08"],
      [2, null, null],
      [3, "12345678901234567.09", "2024-03-07"],
    ],
  );
const order = (cells, direction) =>
  WddxRecordset.fromRows(cells.map((cell, index) => ({ cell, index })))
    .toSorted("cell", direction)
    .getColumn("index");

test("each operation keeps the cells and the types, and leaves the original", () => {
  const original = orders();
  const first = stringify(original.slice(0, 1));
  expect(first).toContain("<number>12345678901234567.10</number>");
  expect(first).toContain("<dateTime>2024-03-08T00:00:00</dateTime>");
  expect(stringify(original.filter((row, index) => row.id < 3 && index !== 1))).toBe(first);
  expect(stringify(original.toSorted((a, b) => b.id - a.id).slice(-1))).toBe(first);
  expect(original.slice(0, 0).types).toEqual(["number", "number", "datetime"]);
  const selected = original.select("DAY", 0);
  expect([selected.names, selected.types]).toEqual([
    ["day", "id"],
    ["datetime", "number"],
  ]);
  selected.setElement("id", 0, 9).delRow(1);
  expect(stringify(original)).toBe(stringify(orders()));
});

test("sorting is stable and exact, with nulls last in both directions", () => {
  expect(orders().toSorted("total").getColumn("id")).toEqual([3, 1, 2]);
  expect(orders().toSorted("total", "desc").getColumn("id")).toEqual([1, 3, 2]);
  const numbers = (...digits) => digits.map((text) => new WddxNumber(text));
  expect(order(numbers("8.0", "10", "8", "0.8e1", "-0", "0"), "desc")).toEqual([1, 0, 2, 3, 4, 5]);
  expect(
    order(numbers("-1.00000000000000000001", "-1.00000000000000000002", "-0.99999999999999999999")),
  ).toEqual([1, 0, 2]);
  expect(order([2n ** 64n + 1n, NaN, 2n ** 64n, -Infinity, 10n ** 400n, Infinity])).toEqual([
    3, 2, 0, 4, 5, 1,
  ]);
  const times = ["12:00:00.0002Z", "13:00:00.0001+01:00", "11:00:00Z"];
  expect(order(times.map((time) => new WddxDatetime(`2024-01-01T${time}`)))).toEqual([2, 1, 0]);
  expect(order(["b", null, "", "a"])).toEqual([2, 3, 0, 1]);
});

test.each([
  [(rows) => rows.select("id", "ID"), /each once/],
  [(rows) => rows.select(), /one column or more/],
  [(rows) => rows.select("x"), /no column "x"/],
  [(rows) => rows.toSorted("x"), /no column "x"/],
  [(rows) => rows.toSorted("id", "down"), /"asc", "desc"/],
  [(rows) => rows.filter("id"), /a function/],
])("refuses case %#", (call, reason) => {
  expect(() => call(orders())).toThrow(reason);
});

test("isWddxObject is true only of a struct", () => {
  const values = parse(stringify([{}, [], null, "", 1, new Date(0), Uint8Array.of(1), orders()]));
  expect(values.filter(isWddxObject)).toEqual([{}]);
});
