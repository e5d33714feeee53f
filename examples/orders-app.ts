// Copies orders from one table to another over HTTP, and puts them into a page. No day or digit
// changes, whatever the time zone. Run it with Node 24: node examples/orders-app.ts
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { PGlite } from "@electric-sql/pglite";
import express from "express";
import { stringify, toJavascript, toSqlRows, WddxRecordset } from "wddx";
import { readWddx, sendWddx } from "wddx/http";

// PostgreSQL inside this process. A driver must give times as text, because a Date would lose their
// microseconds, and must not make a Date of the text that it is given.
const asText = { 1082: String, 1114: String, 1184: String };
const db = new PGlite({ parsers: asText, serializers: asText });
await db.exec(`
  create table orders (id int, due date, placed timestamp, total numeric(30, 4));
  create table received (like orders);
  insert into orders values
    (1, '2024-03-08', '2024-03-10 02:30:00.123456', 12345678901234567.1234),
    (2, null, '2024-11-03 01:30:00', 18);
`);

async function select(sql: string): Promise<WddxRecordset> {
  return WddxRecordset.fromResult(await db.query(sql), { types: "driver" });
}

const app = express();

app.post("/orders", async (request, response) => {
  const orders = (await readWddx(request, { dataObjects: true })).as("recordset");
  const rows = toSqlRows(orders.select("id", "due", "placed", "total"));
  await db.transaction(async (transaction) => {
    for (const row of rows)
      await transaction.query("insert into received values ($1, $2, $3, $4)", row);
  });
  sendWddx(response, rows.length);
});

app.get("/", async (_request, response) => {
  // A JavaScript number would round the total, so the page gets its text.
  const orders = await select("select id, due, total::text from received order by id");
  const script = toJavascript(orders, "orders", { style: "literal", dates: "original" });
  response.send(`<!doctype html><meta charset="utf-8"><body><script>${script}
    document.body.textContent = orders[0].due.toDateString() + ": " + orders[0].total;</script>`);
});

const server = app.listen(0, "127.0.0.1");
await once(server, "listening");
const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;

const body = stringify(await select("select * from orders"));
console.log("Copied", await readWddx(await fetch(`${url}orders`, { method: "POST", body })));
// → Copied 2
console.log("Changed", (await select("table orders except table received")).numRows);
// → Changed 0
console.log(await (await fetch(url)).text());
// → "due":new Date(2024,2,8,0,0,0),"total":"12345678901234567.1234"

server.close();
await db.close();
