import { expect, test } from "vitest";
import { deserialize, parse, toSqlRows, WddxRecordset } from "wddx";
import { readWddx, wddxBody } from "wddx/http";
import { errorOf, packet } from "../support/helpers.js";
import { array, boolean, dateTime, number, string } from "../support/recordsets.js";
import { post, serve } from "../support/servers.js";

const column = (...cells) =>
  packet(
    `<recordset rowCount='${cells.length}' fieldNames='c'><field name='c'>${cells.join("")}</field></recordset>`,
  );
const bound = (cells, database) => toSqlRows(deserialize(column(...cells)), { database }).flat();

test.each([
  ["7", 7, 7n],
  ["0.5", 0.5, 0.5],
  ["7.0", 7, 7],
  ["1.2345678E7", 12345678, 12345678],
  ["1.0e+300", 1e300, 1e300],
  ["320.70", "320.70", "320.70"],
  ["12345678901234567.1234", "12345678901234567.1234", "12345678901234567.1234"],
  ["9007199254740993.0", "9007199254740993.0", "9007199254740993.0"],
  ["-9223372036854775808", "-9223372036854775808", -(2n ** 63n)],
  ["9223372036854775808", "9223372036854775808", "9223372036854775808"],
  ["NaN", "NaN", "NaN"],
])("the number %s keeps its value", (digits, usual, inSqlite) => {
  expect(bound([number(digits)])).toEqual([usual]);
  expect(bound([number(digits)], "sqlite")).toEqual([inSqlite]);
});

test("a date keeps its clock or its instant, and its fraction", () => {
  const dates = ["2024-03-10T02:30:00.123456", "2050-12-17T0:0:0+10:0", "0050-01-01T00:00:00"];
  expect(bound(dates.map(dateTime))).toEqual([
    "2024-03-10 02:30:00.123456",
    "2050-12-17 00:00:00+10:00",
    "0050-01-01 00:00:00",
  ]);
  expect(bound(dates.map(dateTime), "mysql")[1]).toBe("2050-12-16 14:00:00");
  const zoned = deserialize(column(dateTime(dates[0])), { timeZone: "America/New_York" });
  expect(toSqlRows(zoned, { database: "mysql" })).toEqual([["2024-03-10 02:30:00.123456"]]);
  expect(toSqlRows(WddxRecordset.fromRows([{ at: new Date(5) }]))).toEqual([
    ["1970-01-01 00:00:00.005+00:00"],
  ]);
});

test("a column of days has no times", () => {
  expect(bound([dateTime("2024-03-08T00:00:00"), "<null/>"])).toEqual(["2024-03-08", null]);
});

test("booleans, bytes, strings and containers", () => {
  const nested = array(number("0.12345678901234567890"), dateTime("2024-03-08T00:00:00"));
  const cells = [boolean(true), "<binary>/wA=</binary>", string(""), nested];
  expect(bound(cells)).toEqual([
    true,
    Buffer.of(255, 0),
    "",
    '[0.12345678901234567890,"2024-03-08T00:00:00"]',
  ]);
  expect(bound([boolean(true), boolean(false)], "sqlite")).toEqual([1n, 0n]);
});

test("refuses what is no recordset, and says which cell has no form in SQL", () => {
  expect(errorOf(() => toSqlRows(deserialize(packet("<null/>")))).message).toMatch(/a recordset/);
  expect(errorOf(() => toSqlRows(new WddxRecordset(), { database: "pg" })).message).toMatch(
    /"postgresql"/,
  );
  const rows = WddxRecordset.fromRows([{ at: null }, { at: new Date(NaN) }]);
  expect(errorOf(() => toSqlRows(rows)).path).toEqual([1, "at"]);
});

test("readWddx and wddxBody give data objects, also from a form", async () => {
  const body = column(number("12345678901234567.1234"));
  const exact = [["12345678901234567.1234"]];
  expect(toSqlRows(await readWddx(new Response(body), { dataObjects: true }))).toEqual(exact);
  expect(await readWddx(new Response(body), { dataObjects: false })).toEqual(parse(body));
  const middleware = wddxBody({ dataObjects: true, field: "p" });
  const url = await serve((request, response) =>
    middleware(request, response, () => response.end(JSON.stringify(toSqlRows(request.body)))),
  );
  expect(await (await post(url, new URLSearchParams({ p: body }))).json()).toEqual(exact);
});

test.each([
  (rows) => rows.slice(),
  (rows) => rows.filter(() => true),
  (rows) => rows.toSorted("zip"),
  (rows) => rows.select("zip"),
])("a column without a type gains none in %s", (derive) => {
  const derived = derive(WddxRecordset.fromRows([{ zip: 10115 }]));
  expect(derived.addRow(["007"]).getColumn("zip")).toEqual([10115, "007"]);
});

test("`as` and `asScalar` name the type that they found", () => {
  const node = deserialize(packet(array(`<struct><var name='a'>${number(1)}</var></struct>`)));
  expect(node.as("array").get(0).as("struct").get("a").asScalar()).toBe(1);
  expect(errorOf(() => node.as("struct")).message).toMatch(/"array", where the type "struct"/);
  for (const container of [node, node.get(0), new WddxRecordset()])
    expect(errorOf(() => container.asScalar()).message).toMatch(/where a scalar was expected/);
});
