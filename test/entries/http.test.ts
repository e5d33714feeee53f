import { once } from "node:events";
import { get, request } from "node:http";
import { gzipSync } from "node:zlib";
import express from "express";
import { describe, expect, test } from "vitest";
import { stringify } from "wddx";
import { readWddx, sendWddx, wddxBody, wddxResponse } from "wddx/http";
import { latin1, packet } from "../support/helpers.js";
import { post, serve } from "../support/servers.js";

const echo = (incoming, response) =>
  sendWddx(response, { got: incoming.body ?? "nothing" }, { status: 201 });
const limited = { maxBytes: 1000 };

describe.each([
  [
    "node:http",
    () => (incoming, response) =>
      wddxBody(limited)(incoming, response, () => echo(incoming, response)),
  ],
  ["Express", () => express().use(wddxBody(limited)).use(echo)],
])("the middleware in %s", (_, createHandler) => {
  const stillServes = async (url) => {
    const reply = await post(url, stringify(["é", new Date(0)]));
    expect([reply.status, reply.headers.get("content-type")]).toEqual([
      201,
      "text/xml; charset=utf-8",
    ]);
    expect(await readWddx(reply)).toEqual({ got: ["é", new Date(0)] });
  };

  test("honours the charset and gzip", async () => {
    const url = await serve(createHandler());
    const headers = {
      "content-type": 'text/xml; charset="windows-1251"',
      "content-encoding": "gzip",
    };
    expect(
      await readWddx(
        await post(url, gzipSync(latin1(packet("<string>\xe4\xe0</string>"))), headers),
      ),
    ).toEqual({ got: "да" });
  });

  test("lets other requests pass", async () => {
    const url = await serve(createHandler());
    expect(await readWddx(await fetch(url))).toEqual({ got: "nothing" });
    expect(await readWddx(await post(url, "{}", { "content-type": "application/json" }))).toEqual({
      got: "nothing",
    });
  });

  test.each([
    ["a bad packet", () => packet("<script>"), {}, 400],
    ["an empty body", () => "", { "content-type": "text/xml" }, 400],
    ["broken gzip", () => "not gzip", { "content-encoding": "gzip" }, 400],
    ["a declared excess", () => "x".repeat(3_000_000), {}, 413],
    ["a chunked excess", () => new Blob(["x".repeat(3_000_000)]).stream(), {}, 413],
    [
      "an excess inside gzip",
      () => gzipSync("x".repeat(500_000)),
      { "content-encoding": "gzip" },
      413,
    ],
    ["an unknown compression", () => "x", { "content-encoding": "lzw" }, 415],
  ])("answers %s, and keeps serving", async (_, body, headers, status) => {
    const url = await serve(createHandler());
    const reply = await post(url, body(), headers);
    expect([reply.status, reply.headers.get("content-type")]).toEqual([
      status,
      "text/plain; charset=utf-8",
    ]);
    expect(await reply.text()).toMatch(/^[A-Z_]+: /);
    await stillServes(url);
  });

  test("survives an aborted upload", async () => {
    const handler = createHandler();
    let closed;
    const url = await serve((incoming, response) => {
      handler(incoming, response);
      closed ??= once(response, "close");
      upload.destroy();
    });
    const upload = request(url, { method: "POST", headers: { "content-length": 500 } });
    upload.write("<wddxPacket>");
    await once(upload, "error");
    await closed;
    await stillServes(url);
  });
});

describe("readWddx", () => {
  test("ignores the content type of a reply, from fetch or node:http", async () => {
    const url = await serve((_, response) =>
      response.setHeader("content-type", "text/html").end(`\r\n ${stringify(1)}`),
    );
    expect(await readWddx(await fetch(url))).toBe(1);
    expect(await readWddx((await once(get(url), "response"))[0])).toBe(1);
  });

  test("reports the status of a failed reply, with its start", async () => {
    const url = await serve((_, response) => response.writeHead(503).end("<h1>Down\x1b</h1>"));
    for (const reply of [await fetch(url), (await once(get(url), "response"))[0]]) {
      await expect(readWddx(reply)).rejects.toMatchObject({
        code: "HTTP_ERROR",
        status: 503,
        excerpt: "<h1>Down\\u001b</h1>",
        message: expect.stringContaining("503"),
      });
    }
  });

  test("tells a reply that breaks off from one that the caller stops", async () => {
    const url = await serve((incoming, response) =>
      response.write("<wddxPacket>", () => incoming.url === "/break" && response.destroy()),
    );
    await expect(fetch(`${url}break`).then(readWddx)).rejects.toMatchObject({ code: "TRUNCATED" });
    await expect(
      readWddx(await fetch(url), { signal: AbortSignal.timeout(10) }),
    ).rejects.toMatchObject({ name: "TimeoutError" });
  });

  test("lets go of a node:http reply that it refuses", async () => {
    const url = await serve((_, response) =>
      response.writeHead(200, { "content-length": 1e9 }).write("<"),
    );
    const [reply] = await once(get(url), "response");
    await expect(readWddx(reply)).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
    expect(reply.destroyed).toBe(true);
  });

  test("reads a Request once, up to 16 MiB", async () => {
    const message = new Request("http://localhost/", { method: "POST", body: stringify({ a: 1 }) });
    expect(await readWddx(message, { keyCase: "upper" })).toEqual({ A: 1 });
    await expect(readWddx(message)).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
    await expect(readWddx(new Response(new Uint8Array(2 ** 24 + 1)))).rejects.toMatchObject({
      code: "LIMIT_EXCEEDED",
    });
  });
});

test("wddxResponse takes both kinds of option", async () => {
  const response = wddxResponse("'", { status: 202, headers: { "x-id": "7" }, dialect: "php" });
  expect([response.status, response.headers.get("x-id"), await response.text()]).toEqual([
    202,
    "7",
    packet("<string>&#039;</string>"),
  ]);
});
