// Compiled, not run: a strict project that uses every entry point.
import { createServer } from "node:http";
import { createServer as createHttp2Server } from "node:http2";
import {
  deserialize,
  parse,
  readItems,
  scalar2wddx,
  stringify,
  toSqlRows,
  Wddx,
  WddxError,
  WddxRecordset,
  type WddxValue,
} from "wddx";
import { convert } from "wddx/convert";
import { appendPacket, fromElement, toDocument } from "wddx/dom";
import { readWddx, sendWddx, wddxBody, wddxResponse } from "wddx/http";
import { wddx_deserialize } from "wddx/php";
import * as serialize from "wddx/php-serialize";
import * as runtime from "wddx/runtime";
import { loose } from "wddx/schema";
import * as sofu from "wddx/sofu";

class Point {
  constructor(readonly x: number) {}
}

const node = deserialize("");
if (node.type === "number") node.value satisfies number | bigint;
if (node.type === "struct") node.get("a")?.type satisfies string | undefined;
if (node.type === "datetime") node.useTimezoneInfo = false;
// @ts-expect-error Only a recordset has rows.
void node.numRows;
node.as("struct").get("a")?.asScalar() satisfies WddxValue | undefined;
node.as("array").get(0)?.as("struct").set("a", 1).size satisfies number | undefined;
node.as("string").value satisfies string;
// @ts-expect-error There is no such type.
node.as("hash");
toSqlRows(node, { database: "sqlite" }) satisfies unknown[][];
void readWddx(wddxResponse(1), { dataObjects: true }).then((read) => read.as("recordset").numRows);

const people = WddxRecordset.fromRows([{ name: "Ann", age: 34 }]);
people.getElement("age", 0) satisfies number;
toSqlRows(people);
people.toColumns().name satisfies string[];
for (const row of people) row.name satisfies string;
new Wddx().recordset<{ at: Date }>(["at"], ["datetime"]).getColumn("at") satisfies Date[];
const converted = WddxRecordset.fromRows([{ total: "1.5" }], { types: { total: "number" } });
// @ts-expect-error The column is no longer known to be text.
converted.getElement("total", 0) satisfies string;
WddxRecordset.fromResult({ rows: [] as unknown[], fields: [{ name: "a" }] })
  .numRows satisfies number;
parse<Point[]>("")[0]?.x satisfies number | undefined;
scalar2wddx("1", "number").type satisfies "number" | "null";

parse(stringify(new Point(1)), { classes: { Point } }) satisfies WddxValue;
// @ts-expect-error There is no such dialect.
stringify(1, { dialect: "ruby" });
// @ts-expect-error There is no such code.
void (new WddxError("NOT_WDDX", "").code === "OTHER");

createServer((request, response) => {
  wddxBody()(request, response, () => sendWddx(response, 1));
  void readWddx(request);
  void readItems(request);
});
createHttp2Server((request, response): void => {
  wddxBody({ field: "packet", type: ["text/xml"] })(request, response, async () => {
    await sendWddx(response, [1], { length: 1 }).catch(() => undefined);
  });
  return sendWddx(response, 1);
});
convert("", { to: "json" }) satisfies Promise<Uint8Array>;
void readWddx(wddxResponse(1, { status: 201, indent: 2 }));
fromElement(appendPacket(toDocument(1).root(), 2).up());
const schema = { "~standard": { version: 1, vendor: "", validate: () => ({ value: 1 }) } } as const;
parse("", { schema: loose(schema) }) satisfies number;
wddx_deserialize("") satisfies WddxValue;
serialize.stringify(serialize.parse("N;")) satisfies Uint8Array;
sofu.parseDocument("").asMap().list("a").length satisfies number;
new runtime.WddxRecordset(["a"], 1).dump() satisfies string;
