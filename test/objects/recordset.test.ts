import { inspect, isDeepStrictEqual } from "node:util";
import { PGlite } from "@electric-sql/pglite";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { deserialize, parse, stringify, WddxRecordset } from "wddx";
import { errorOf } from "../support/helpers.js";

const people = () =>
  new WddxRecordset(
    ["NAME", "AGE"],
    ["string", "number"],
    [
      ["Ann", 34],
      ["Bo", "25"],
    ],
  );

test("rows, columns and cells", () => {
  const table = people()
    .addRow(["Cy", null])
    .setRow(0, ["Al", 35])
    .addColumn("at", "datetime", [0, null, null]);
  expect([table.delRow(1), table.numRows, table.numColumns]).toEqual([["Bo", 25, null], 2, 3]);
  table.setColumn("age", [1, 2]).setElement("name", 1, "Di").setField(1, 1, 3);
  expect([
    table.getRow(1),
    table.getColumn(1),
    table.getElement("AT", 0),
    table.getField(0, 0),
  ]).toEqual([["Di", 3, null], [1, 3], new Date(0), "Al"]);
  expect(table.delColumn("at")).toEqual([new Date(0), null]);
  expect([...table]).toEqual([
    { NAME: "Al", AGE: 1 },
    { NAME: "Di", AGE: 3 },
  ]);
  expect(table.toColumns()).toEqual({ NAME: ["Al", "Di"], AGE: [1, 3] });
});

test("a row may be an object", () => {
  expect(people().addRow({ age: "7" }).getRow(2)).toEqual([null, 7]);
  expect(errorOf(() => people().addRow({ typo: 1 })).message).toMatch(/no column "typo"/);
});

test("names, types and table can be set", () => {
  const table = Object.assign(people(), { names: ["a", "b"], types: ["string", "string"] });
  expect(table.toRows()[0]).toEqual({ a: "Ann", b: "34" });
  table.table = [[1, 2]];
  expect(table.table).toEqual([["1", "2"]]);
});

test.each([
  [(table) => table.addRow(["x"]), /1 value for 2 columns/],
  [(table) => table.addRow(["x", "abc"]), /number column "AGE".*\[2\]\.AGE/],
  [(table) => table.setRow(0, ["x", {}]), /number column "AGE"/],
  [(table) => table.setRow(2, ["x", 1]), /no row 2/],
  [(table) => table.delRow(-1), /no row -1/],
  [(table) => table.getColumn("x"), /no column "x".*"NAME", "AGE"/],
  [(table) => table.delColumn(2), /no column 2/],
  [(table) => table.addColumn("age", "number", [1, 2]), /differ only by case.*alias/],
  [(table) => table.addColumn("a,b"), /comma.*alias/],
  [(table) => table.addColumn("c", "number", [1]), /1 value for 2 rows/],
  [(table) => table.addColumn("c", "integer"), /type of the column "c"/],
  [(table) => table.setColumn("AGE", [1, "x"]), /number column/],
  [(table) => table.setElement("AGE", 0, "x"), /number column/],
  [(table) => (table.names = ["a"]), /1 value for 2 columns/],
  [(table) => (table.types = ["string", "binary"]), /binary column/],
  [
    (table) =>
      (table.table = [
        ["a", 1],
        ["b", "x"],
      ]),
    /number column/,
  ],
])("a failed operation names its cause and changes nothing (%#)", (operation, message) => {
  const table = people();
  expect(errorOf(() => operation(table)).message).toMatch(message);
  expect([table.names, table.types, table.table]).toEqual([
    people().names,
    people().types,
    people().table,
  ]);
});

test("adding a column does not look at the names of the others", () => {
  const table = new WddxRecordset();
  const fold = vi.spyOn(String.prototype, "toLowerCase");
  for (let index = 0; index < 500; index++) table.addColumn(`c${index}`);
  const folds = fold.mock.calls.length;
  fold.mockRestore();
  expect(table.numColumns).toBe(500);
  expect(folds).toBeLessThan(500 * 5);
});

test("a name is taken only while a column has it", () => {
  const table = people().addColumn("a");
  expect(errorOf(() => table.addColumn("A")).message).toMatch(/"a" and "A" differ only by case/);
  expect(errorOf(() => table.addColumn("b", "number", ["x", 1])).message).toMatch(/number column/);
  table.addColumn("b").delColumn("a");
  table.addColumn("A").names = ["w", "x", "y", "z"];
  expect(table.addColumn("b").names).toEqual(["w", "x", "y", "z", "b"]);
  expect(errorOf(() => table.addColumn("z")).message).toMatch(/Two columns are named "z"/);
});

test("a recordset that was read takes its types from its cells", () => {
  const rows = [
    { a: null, b: 1, c: null },
    { a: "x", b: "y", c: null },
  ];
  expect(deserialize(stringify(WddxRecordset.fromRows(rows))).types).toEqual([
    "string",
    undefined,
    undefined,
  ]);
});

test("a long number keeps its digits when its column becomes text", () => {
  const table = new WddxRecordset(["a"], ["number"], [["12345678901234567890.12"]]);
  table.types = ["string"];
  expect(table.table).toEqual([["12345678901234567890.12"]]);
});

test.each([[undefined], [[[], []]], [{ fields: [] }], [{ rows: [], fields: [null] }]])(
  "%j is not a result",
  (result) => {
    expect(errorOf(() => WddxRecordset.fromResult(result)).code).toBe("INVALID_ARGUMENT");
  },
);

test("recordsets compare and print by their content", () => {
  expect([
    isDeepStrictEqual(people(), people()),
    isDeepStrictEqual(people(), people().addRow(["x", 1])),
  ]).toEqual([true, false]);
  expect(inspect(people(), { breakLength: Infinity })).toBe(
    "WddxRecordset { names: [ 'NAME', 'AGE' ], table: [ [ 'Ann', 34 ], [ 'Bo', 25 ] ] }",
  );
});

test("fromRows takes ragged objects, arrays and the rows of an ORM", () => {
  expect(WddxRecordset.fromRows([{ a: 1 }, { toJSON: () => ({ b: 2 }) }]).table).toEqual([
    [1, null],
    [null, 2],
  ]);
  expect(
    WddxRecordset.fromRows([{ a: 1, b: "2" }], { names: ["B"], types: { b: "number" } }).toRows(),
  ).toEqual([{ B: 2 }]);
  expect(WddxRecordset.fromRows([[1, 2]], { names: ["a", "b"] }).toRows()).toEqual([
    { a: 1, b: 2 },
  ]);
  expect(errorOf(() => WddxRecordset.fromRows([[1]])).message).toMatch(/names option/);
  expect(errorOf(() => WddxRecordset.fromRows([{ a: 1 }], { names: ["typo"] })).message).toMatch(
    /No row has/,
  );
  expect(
    errorOf(() => WddxRecordset.fromRows([{ a: 1 }], { types: { typo: "number" } })).message,
  ).toMatch(/unknown column/);
});

describe("from PostgreSQL", () => {
  const db = new PGlite();
  const throughPacket = (result, options) =>
    parse(stringify(WddxRecordset.fromResult(result, options), { milliseconds: true }));

  beforeAll(() =>
    db.exec(`
      create table item (id int, big bigint, price numeric, at timestamptz, blob bytea, doc jsonb);
      insert into item values
        (1, 9007199254740993, 12345678901234567890.10, '2020-01-01 12:00:00.25+02', '\\xff00', '{"a":[1]}'),
        (2, null, null, null, null, null);
    `),
  );
  afterAll(() => db.close());

  test("every type arrives", async () => {
    expect(throughPacket(await db.query("select * from item order by id")).table).toEqual([
      [
        1,
        9007199254740993n,
        "12345678901234567890.10",
        new Date("2020-01-01T10:00:00.25Z"),
        Uint8Array.of(255, 0),
        { a: [1] },
      ],
      [2, null, null, null, null, null],
    ]);
  });

  test("a numeric declared as a number keeps its digits", async () => {
    const table = WddxRecordset.fromResult(await db.query("select price from item"), {
      types: { price: "number" },
    });
    expect(table.asPacket()).toContain("<number>12345678901234567890.10</number><null/>");
  });

  test("count(*) and odd names are written", async () => {
    expect(
      throughPacket(await db.query(`select count(*), count(*) as "count(*)" from item`)).toRows(),
    ).toEqual([{ count: 2, "count(*)": 2 }]);
  });

  test("a join with two id columns asks for an alias, or for array rows with names", async () => {
    const join = "select a.id, b.id from item a join item b on a.id < b.id";
    const names = ["left_id", "right_id"];
    const asObjects = await db.query(join);
    expect(errorOf(() => throughPacket(asObjects)).message).toMatch(
      /Two columns are named "id".*alias/,
    );
    expect(errorOf(() => throughPacket(asObjects, { names })).message).toMatch(/alias/);
    expect(
      throughPacket(await db.query(join, [], { rowMode: "array" }), { names }).toRows(),
    ).toEqual([{ left_id: 1, right_id: 2 }]);
  });

  test("no rows keep their columns", async () => {
    expect(throughPacket(await db.query("select id, at from item where false"))).toMatchObject({
      names: ["id", "at"],
      numRows: 0,
    });
  });
});
