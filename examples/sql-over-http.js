// Serves the rows of a query as a recordset, and reads them as a client would.
// Run it with: node examples/sql-over-http.js
import { once } from "node:events";
import { createServer } from "node:http";
import { PGlite } from "@electric-sql/pglite";
import { stringify, WddxRecordset } from "wddx";
import { readWddx, sendWddx, wddxBody } from "wddx/http";

// PostgreSQL inside this process. With pg, a Pool's query() is used in the same way.
const db = new PGlite();
await db.exec(`
  create table orders (id int, customer text, total numeric(8, 2));
  insert into orders values (1, 'Harbour Books', 320.70), (2, 'Café Azul', 18), (3, 'R&D', 1299.95);
`);

async function answer(request, response) {
  const sql = "select id, customer, total from orders where total >= $1 order by id";
  const result = await db.query(sql, [request.body?.minimum ?? 0]);
  // Drivers give a numeric as text. With their types, it is a number with those very digits.
  sendWddx(response, WddxRecordset.fromResult(result, { types: "driver" }));
}

const readBody = wddxBody({ maxBytes: 64 * 1024 });
const server = createServer((request, response) => {
  const fail = () => response.writeHead(500).end();
  readBody(request, response, (error) => (error ? fail() : answer(request, response).catch(fail)));
});
await once(server.listen(0, "127.0.0.1"), "listening");

const reply = await fetch(`http://127.0.0.1:${server.address().port}/`, {
  method: "POST",
  headers: { "content-type": "text/xml; charset=utf-8" },
  body: stringify({ minimum: 100 }),
});
for (const { id, customer, total } of await readWddx(reply)) console.log(id, customer, total);
// → 1 Harbour Books 320.7
// → 3 R&D 1299.95

server.close();
await db.close();
