import { gzipSync } from "node:zlib";
import { getRequestListener } from "@hono/node-server";
import Fastify from "fastify";
import { Hono } from "hono";
import Koa from "koa";
import { describe, expect, test } from "vitest";
import { streamedArray, stringify } from "wddx";
import { readWddx, wddxResponse } from "wddx/http";
import { listen, post, serve } from "../support/servers.js";

const options = { field: "p", maxBytes: 1000 };
const answer = (value) => wddxResponse({ value, rows: streamedArray([1, 2], 2) }, { status: 201 });

// Each is set up as docs/http.md says.
const SERVERS = {
  async Fastify() {
    const app = Fastify();
    app.addContentTypeParser("*", async (request) => readWddx(request.raw, options));
    await app.post("/", async (request) => answer(request.body)).ready();
    return listen(app.server);
  },
  Koa() {
    const app = new Koa().use(async (context) => {
      context.body = answer(await readWddx(context.req, options));
    });
    app.silent = true;
    return serve(app.callback());
  },
  Hono() {
    const app = new Hono()
      .post("/", async (context) => answer(await readWddx(context.req.raw, options)))
      .onError((error, context) => context.text(error.message, error.status));
    return serve(getRequestListener(app.fetch));
  },
};

describe.each(Object.entries(SERVERS))("%s", (_, start) => {
  const XML = { "content-type": "text/xml" };

  test("reads packets and forms, and streams its answer", async () => {
    const url = await start();
    const form = new FormData();
    form.set("p", stringify("é"));
    for (const [body, headers] of [
      [stringify("é"), XML],
      [gzipSync(stringify("é")), { ...XML, "content-encoding": "gzip" }],
      [form],
      [new URLSearchParams(form)],
    ]) {
      const reply = await post(url, body, headers);
      expect([reply.status, reply.headers.get("content-type"), await readWddx(reply)]).toEqual([
        201,
        "text/xml; charset=utf-8",
        { value: "é", rows: [1, 2] },
      ]);
    }
  });

  test("answers bad requests with their status", async () => {
    const url = await start();
    expect((await post(url, "<a/>", XML)).status).toBe(400);
    expect((await post(url, "x".repeat(2000), XML)).status).toBe(413);
    expect((await post(url, new Blob(["x".repeat(2000)]).stream(), XML)).status).toBe(413);
    expect((await post(url, "x", { ...XML, "content-encoding": "lzw" })).status).toBe(415);
  });
});
