// `only` and `except` select the columns that they name, or the run fails.
import { describe, expect, test } from "vitest";
import { Migration } from "../../src/embedded/migrate.js";
import { collect } from "../support/helpers.js";
import { extracted, migrated, MYSQL_DUMP, P, PG_DUMP, sql, valuesIn } from "../support/migrate.js";

const insert = (table, ...texts) =>
  `INSERT INTO ${table} VALUES (${texts.map((text) => sql(P(text)))});\n`;
const inXml = (text) => P(text).replaceAll("<", "&lt;");
const fieldsIn = async (input) => (await extracted(input)).map(({ field }) => field);

describe("a change to a table", () => {
  const TABLE = "CREATE TABLE t (a text, d text);";

  test.each([
    ["ALTER TABLE t ADD x text AFTER a", 3],
    ["ALTER TABLE t ADD COLUMN x text FIRST", 3],
    ["ALTER TABLE t MODIFY a text AFTER d", 2],
    ["ALTER TABLE t CHANGE d e text", 2],
    ["ALTER TABLE t CHANGE d e text, ADD x text", 3],
    ["ALTER TABLE t RENAME COLUMN d TO e", 2],
    ["ALTER TABLE t DROP a; ALTER TABLE t ADD x text", 2],
    ["ALTER TABLE t DROP a; ALTER TABLE t ADD x text", 1],
    ["ALTER TABLE t ADD (x text)", 3],
    ["ALTER TABLE t ADD SYSTEM VERSIONING", 3],
    ["ALTER TABLE t MODIFY IF EXISTS x text", 3],
    ["ALTER TABLE t CONVERT TO CHARACTER SET utf16", 2],
    ["RENAME TABLE t TO old, new TO t", 2],
    ["DROP TABLE t; ALTER TABLE new RENAME TO t", 2],
    ["CREATE TABLE IF NOT EXISTS t (d text, a text)", 2],
  ])("by %s makes its columns unknown", async (change, count) => {
    const input = `${MYSQL_DUMP}${TABLE}${change};${insert("t", ..."xyz".slice(0, count))}`;
    expect(await fieldsIn(input)).toEqual([1, 2, 3].slice(0, count));
    await expect(migrated(input, { only: ["d"] })).rejects.toThrow("matches no column");
  });

  test.each([
    [MYSQL_DUMP, "/*!40000 ALTER TABLE t DISABLE KEYS */"],
    [MYSQL_DUMP, "ALTER TABLE t ADD KEY k (a(9)), MODIFY a text, AUTO_INCREMENT=5"],
    [MYSQL_DUMP, "ALTER TABLE t DROP KEY k, CHANGE d d longtext"],
    [MYSQL_DUMP, "CREATE TABLE IF NOT EXISTS t (a text, d text)"],
    [PG_DUMP, "ALTER TABLE ONLY t REPLICA IDENTITY FULL, ALTER COLUMN d SET STORAGE MAIN"],
    [PG_DUMP, "ALTER TABLE ONLY t FORCE ROW LEVEL SECURITY, SET (fillfactor = 50)"],
    [PG_DUMP, "ALTER TABLE IF EXISTS ONLY t DROP CONSTRAINT IF EXISTS c"],
  ])("%#: by %j %s keeps them", async (header, change) => {
    expect(await fieldsIn(`${header}${TABLE}${change};${insert("t", "x", "y")}`)).toEqual([
      "a",
      "d",
    ]);
  });

  test.each(["RENAME d TO e", "ADD x text"])("by %s changes its children too", async (change) => {
    const tables = `${TABLE}CREATE TABLE c () INHERITS (t); ALTER TABLE t ${change};`;
    expect(await fieldsIn(PG_DUMP + tables + insert("c", "x", "y"))).toEqual([1, 2]);
  });
});

describe("a pattern that cannot be applied is an error", () => {
  const unnamed = MYSQL_DUMP + insert("u (data)", "u") + insert("t", "t");
  const dataOnly = PG_DUMP + insert("part (data)", "p");

  test.each([
    [unnamed, { except: ["t.data"] }],
    [unnamed, { except: ["data"] }],
    [unnamed, { except: ["d*"] }],
    [unnamed, { except: ["shop.t.data"] }],
    [unnamed, { except: ["shop.u.data"] }],
    [unnamed, { only: ["data"] }],
    [`1,${P("a")}\n`, { except: ["data"] }],
    [`id,data\n1,${P("a")}\n`, { except: ["t.data"] }],
    [`<a><data>${inXml("a")}</data></a>`, { except: ["data"] }],
    [`got {"data":"${P("a")}"}\n`, { except: ["data"] }],
    [`${PG_DUMP}INSERT INTO t SELECT ${sql(P("a"))};`, { except: ["t.data"] }],
    [dataOnly, { except: ["base.data"] }],
  ])("%j with %j", async (input, options) => {
    await expect(migrated(input, options)).rejects.toThrow("cannot be applied");
    await expect(valuesIn(input, options)).rejects.toThrow("cannot be applied");
  });

  test.each([
    [unnamed, { except: ["u.data"] }, ["t"]],
    [unnamed, { except: ["t.1"] }, ["u"]],
    [unnamed, { except: ["t.2"] }, ["u", "t"]],
    [unnamed, { except: ["t.*", "data"] }, []],
    [unnamed, { only: ["u.data"] }, ["u"]],
    [unnamed, { only: ["data", "t.1"] }, ["u", "t"]],
    [`${dataOnly}-- ${P("c")}\n`, { except: ["part.data"] }, ["c"]],
    [`${dataOnly}INSERT INTO logs (data) VALUES (1);`, { except: ["logs.data"] }, ["p"]],
  ])("but %j with %j is none", async (input, options, values) => {
    expect(await valuesIn(input, options)).toEqual(values);
  });
});

test("the XML of MySQL's tools names its columns", async () => {
  const row = (text) =>
    `<row><field name="data">${inXml(text)}</field><field name="b">${inXml("b")}</field></row>`;
  const query = `<?xml version="1.0"?>\n<resultset statement="SELECT 1">${row("a")}</resultset>`;
  expect(await valuesIn(query, { except: ["data"] })).toEqual(["b"]);
  const database = (name) =>
    `<database name="${name}"><table_data name="t">${row(name)}</table_data></database>`;
  const dump = `<mysqldump>${database("x")}${database("y")}</mysqldump>`;
  expect(await valuesIn(dump, { only: ["y.t.data"] })).toEqual(["y"]);
});

describe("a table includes its children", () => {
  const dump = `${PG_DUMP}CREATE TABLE public.base (data text);
    CREATE TABLE public.child (own text) INHERITS (public.base);
    CREATE TABLE public.part PARTITION OF public.base DEFAULT;
    CREATE TABLE public.leaf (data text);
    ALTER TABLE ONLY public.part ATTACH PARTITION public.leaf DEFAULT;
    CREATE TABLE public.adopted (data text); ALTER TABLE public.adopted INHERIT public.base;
    CREATE TABLE public.other (data text);
    ${insert("public.child", "child", "own")}${insert("public.leaf", "leaf")}
    ${insert("public.adopted", "adopted")}${insert("public.other", "other")}`;

  test.each([
    [{ except: ["base.data"] }, ["own", "other"]],
    [{ only: ["base.*"] }, ["child", "leaf", "adopted"]],
    [{ only: ["public.part.data"] }, ["leaf"]],
    [{ only: ["base.data"], except: ["leaf.data"] }, ["child", "adopted"]],
  ])("%j", async (options, values) => {
    expect(await valuesIn(dump, options)).toEqual(values);
  });
});

const row = insert("prefs (data)", "a");

test.each([
  [`${MYSQL_DUMP}USE shop;${row}USE archive;${row}${row}`, "shop.prefs.data archive.prefs.data"],
  [`${MYSQL_DUMP}${row}USE archive;${row}${row}`, ".prefs.data archive.prefs.data"],
  [`${MYSQL_DUMP}USE shop;${row}`, "prefs.data"],
  [`${P("a")},${P("b")}\n`, "column 1 column 2"],
])("%#: a label of the survey selects just what its line counts", async (input, labels) => {
  const migration = new Migration();
  await collect(migration.run(input));
  const columns = migration.summary.labelledColumns();
  expect([...columns.keys()].join(" ")).toBe(labels);
  for (const [label, { packets }] of columns) {
    expect(await valuesIn(input, { only: [label] })).toHaveLength(packets);
    const others = migration.summary.total.packets - packets;
    expect(await valuesIn(input, { except: [label] })).toHaveLength(others);
  }
});
