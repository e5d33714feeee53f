import express from "express";
import { expect, test } from "vitest";
import { deserialize, parse, parseStream, readItems, stringify } from "wddx";
import { readWddx, wddxBody } from "wddx/http";
import { loose } from "wddx/schema";
import { z } from "zod";
import { collect, errorOf } from "../support/helpers.js";
import { post, serve } from "../support/servers.js";

const Order = z.object({ id: z.number().transform((id) => id * 2) });
const SlowOrder = Order.refine(async ({ id }) => id > 0, "No such order");
const XML = { "content-type": "text/xml" };
const MISMATCH = { code: "SCHEMA_MISMATCH", issues: [expect.anything()] };

test("parse gives the schema's output, and refuses an asynchronous schema", () => {
  expect(parse(stringify({ id: 1, other: 2 }), { schema: Order })).toEqual({ id: 2 });
  const late = { "~standard": { validate: () => Promise.reject(new Error("Unheard")) } };
  for (const schema of [loose(SlowOrder), late])
    expect(errorOf(() => parse(stringify({ id: 1 }), { schema })).message).toMatch(/parseStream/);
});

test("a schema is never ignored", () => {
  const input = stringify(1);
  expect(errorOf(() => parse(input, { schema: { type: "object" } })).message).toMatch(/Standard/);
  expect(errorOf(() => parse(input, { schemas: Order })).message).toMatch(/Write it as schema/);
  expect(errorOf(() => deserialize(input, { schema: Order })).message).toMatch(/not be checked/);
  expect(errorOf(() => wddxBody({ schema: Order, dataObjects: true })).message).toMatch(/not be/);
});

test("the validator's message is short and safe to print", () => {
  const schema = z.string().refine(() => false, { error: ({ input }) => input });
  const { message } = errorOf(() => parse(stringify("\x1b[2J".repeat(999)), { schema }));
  expect(message).toMatch(/^[^\x1b]{100,600}$/);
});

test("streams wait for the schema, and an item's path starts at the packet", async () => {
  const schema = loose(SlowOrder);
  expect(await parseStream([stringify({ ID: "4" })], { schema })).toEqual({ id: 8 });
  await expect(parseStream([stringify({ id: 0 })], { schema })).rejects.toMatchObject(MISMATCH);
  const items = readItems([stringify({ list: [{ ID: 1 }, { ID: "x" }] })], {
    schema,
    path: ["list"],
  });
  expect((await items.next()).value).toEqual({ id: 2 });
  await expect(collect(items)).rejects.toMatchObject({ ...MISMATCH, path: ["list", 1, "id"] });
});

test("a request that does not match has the status 400", async () => {
  const request = (value) =>
    new Request("http://localhost/", { method: "POST", body: stringify(value) });
  expect(await readWddx(request({ id: 1 }), { schema: SlowOrder })).toEqual({ id: 2 });
  await expect(readWddx(request({ id: "x" }), { schema: SlowOrder })).rejects.toMatchObject({
    ...MISMATCH,
    status: 400,
    path: ["id"],
  });
});

test("no unchecked body reaches a handler behind wddxBody", async () => {
  const checked = wddxBody({ schema: loose(SlowOrder) });
  const echo = (request, response) => response.json(request.body ?? "none");
  const url = await serve(
    express().all("/", checked, echo).post("/json", express.json(), checked, echo),
  );
  const json = { "content-type": "application/json" };
  const replies = await Promise.all([
    post(url, stringify({ ID: "1" }), XML),
    post(url, stringify({ ID: "x" }), XML),
    post(url),
    post(url, new Blob([]).stream()),
    post(url, '{"id":"x"}', json),
    post(url, new URLSearchParams({ id: "1" })),
    post(`${url}json`, '{"id":1}', json),
    post(`${url}json`, '{"id":"x"}', json),
    fetch(url),
  ]);
  const answers = replies.map(
    async (reply) => `${reply.status} ${(await reply.text()).split(": ")[0]}`,
  );
  expect(await Promise.all(answers)).toEqual([
    '200 {"id":2}',
    "400 SCHEMA_MISMATCH",
    "400 SCHEMA_MISMATCH",
    "400 SCHEMA_MISMATCH",
    "415 NOT_WDDX",
    "415 NOT_WDDX",
    '200 {"id":2}',
    "400 SCHEMA_MISMATCH",
    '200 "none"',
  ]);
});
