import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { get } from "node:http";
import { buffer, text } from "node:stream/consumers";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import axios from "axios";
import express5 from "express";
import express4 from "express4";
import { describe, expect, test } from "vitest";
import { parse, stringify, stringifyBytes } from "wddx";
import { readWddx, sendWddx, wddxBody } from "wddx/http";
import { chunked, errorOf, latin1, packet } from "../support/helpers.js";
import { post, serve, serveHttp2 } from "../support/servers.js";

const XML = { "content-type": "text/xml" };
const request = (body, headers = {}) =>
  new Request("http://localhost/", { method: "POST", body, headers, duplex: "half" });

/** Answers with the value, or else with the size of the body that was left unread. */
const echo = (options?) => (incoming, response) =>
  wddxBody(options)(incoming, response, async () =>
    sendWddx(response, incoming.body ?? { left: (await buffer(incoming)).length }),
  );

describe("HTTP/2", () => {
  async function send(client, headers, ...chunks) {
    const stream = client.request({ ":method": "POST", ...headers });
    for (const chunk of chunks) stream.write(chunk);
    stream.end();
    const [{ ":status": status }] = await once(stream, "response");
    const body = await text(stream);
    return status === 200 ? parse(body) : status;
  }

  test("a body needs no Content-Length", async () => {
    const client = await serveHttp2(echo({ maxBytes: 1000 }));
    expect(await send(client, XML, ...chunked(stringifyBytes(["é"]), 7))).toEqual(["é"]);
    expect(await send(client, {}, stringify(1))).toBe(1);
    expect(await send(client, { "content-encoding": "gzip" }, gzipSync(stringify(2)))).toBe(2);
    expect(await send(client, XML, "x".repeat(300_000))).toBe(413);
    expect(await send(client, XML, "<a/>")).toBe(400);
  });

  test("a request without a body passes, unless it promises XML", async () => {
    const client = await serveHttp2(echo());
    expect(await send(client, { ":method": "GET", ...XML })).toEqual({ left: 0 });
    expect(await send(client, {})).toEqual({ left: 0 });
    expect(await send(client, XML)).toBe(400);
  });

  test("an upload that is given up is not taken for whole", async () => {
    let reading;
    const stop = new AbortController();
    const client = await serveHttp2((incoming) => {
      reading = readWddx(incoming).catch((error) => error.code);
      stop.abort();
    });
    const upload = client.request({ ":method": "POST" }, { signal: stop.signal });
    upload.write(stringify(1));
    await once(upload, "error");
    expect(await reading).toBe("TRUNCATED");
  });
});

describe.each([
  ["Express 4", express4],
  ["Express 5", express5],
])("%s", (_, express) => {
  const parsers = () => [
    express.json(),
    express.urlencoded({ extended: false }),
    express.text({ type: "text/*" }),
    express.raw({ type: "*/*" }),
  ];
  const answer = ({ body }, response) => sendWddx(response, body);

  test("later parsers leave a packet alone, and get everything else", async () => {
    const url = await serve(express().use(wddxBody(), parsers(), answer));
    expect(await readWddx(await post(url, stringify(["é"]), XML))).toEqual(["é"]);
    expect(await readWddx(await post(url, stringify(null)))).toBe(null);
    expect(await readWddx(await post(url, new URLSearchParams("a=1")))).toEqual({ a: "1" });
  });

  test("a field is read before or after a form parser, and only once", async () => {
    const [form, field] = [parsers()[1], wddxBody({ field: "p" })];
    for (const chain of [
      [field, form],
      [form, field],
      [form, field, field],
      [field, field],
    ]) {
      const url = await serve(express().use(chain, answer));
      const body = new URLSearchParams({ p: stringify({ p: "é" }) });
      expect(await readWddx(await post(url, body))).toEqual({ p: "é" });
      expect((await post(url, new URLSearchParams("q=1"))).status).toBe(400);
      expect((await post(url, new URLSearchParams([...body, ...body]))).status).toBe(400);
    }
  });
});

describe("the type option", () => {
  test("lets an image pass by, unread", async () => {
    const url = await serve(echo({ type: ["text/xml", "application/*+xml"] }));
    const sent = async (type) => readWddx(await post(url, stringifyBytes(1), type));
    const left = { left: stringify(1).length };
    expect(await sent({ "content-type": "Text/XML ; charset=utf-8" })).toBe(1);
    expect(await sent({ "content-type": "application/wddx+xml" })).toBe(1);
    for (const other of ["image/png", "image/svg+xml", "text/xml-other"])
      expect(await sent({ "content-type": other })).toEqual(left);
    expect(await sent({})).toEqual(left);
  });

  test("can take what passes by default", async () => {
    const url = await serve(echo({ type: "*/*" }));
    for (const type of ["application/json", "application/x-www-form-urlencoded"])
      expect(await readWddx(await post(url, stringify(1), { "content-type": type }))).toBe(1);
  });

  test("gets forms from the field option, unless it names a kind of form", async () => {
    const form = new FormData();
    form.set("p", stringify(1));
    const both = await serve(echo({ field: "p", type: "text/xml" }));
    const one = await serve(echo({ field: "p", type: "application/x-www-form-urlencoded" }));
    expect(await readWddx(await post(both, form))).toBe(1);
    expect(await readWddx(await post(one, new URLSearchParams(form)))).toBe(1);
    expect(await readWddx(await post(one, form))).toHaveProperty("left");
  });

  test("makes readWddx refuse another type", async () => {
    await expect(readWddx(request(stringify(1)), { type: "text/xml" })).rejects.toMatchObject({
      status: 415,
      message: expect.stringContaining('"text/plain"'),
    });
  });

  test.each([{ type: "xml" }, { type: [] }, { type: [1] }, { field: "" }, { Field: "p" }])(
    "%j is refused at once",
    (options) => expect(errorOf(() => wddxBody(options)).code).toBe("INVALID_ARGUMENT"),
  );
});

describe.each([
  ["gzip", gzipSync],
  ["X-Gzip", gzipSync],
  ["deflate", deflateSync],
  ["br", brotliCompressSync],
])("Content-Encoding: %s", (coding, compress) => {
  const headers = { "content-encoding": coding };
  const value = `é${randomBytes(100_000).toString("base64")}`;
  const whole = compress(stringifyBytes(value));
  const failure = (body, options?) => readWddx(request(body, headers), options).catch((e) => e);

  test("is undone", async () => {
    expect(await readWddx(request(whole, headers))).toBe(value);
    expect(await readWddx(await post(await serve(echo()), whole, headers))).toBe(value);
  });

  test("tells corrupt data from data that is cut off", async () => {
    for (const length of [0, 5, 50_000, whole.length - 1])
      expect(await failure(whole.subarray(0, length))).toMatchObject({ code: "TRUNCATED" });
    const damaged = Buffer.from(whole).fill(0xff, 12, 60);
    for (const body of [damaged, damaged.subarray(0, 1000), Buffer.alloc(20, 0xff)])
      expect(await failure(body)).toMatchObject({ code: "INVALID_ENCODING", status: 400 });
  });

  test("passes on a body that breaks, a signal and the limit", async () => {
    const stream = (end) =>
      new ReadableStream({ start: (to) => to.enqueue(whole.subarray(0, 99)), pull: end });
    const cause = new Error("reset");
    expect(await failure(stream((to) => to.error(cause)))).toMatchObject({
      code: "TRUNCATED",
      cause,
    });
    const stalled = stream(() => undefined);
    expect((await failure(stalled, { signal: AbortSignal.timeout(5) })).name).toBe("TimeoutError");
    const bomb = compress(Buffer.alloc(1_000_000));
    expect((await failure(bomb, { maxBytes: 10_000 })).status).toBe(413);
  });

  test("a server answers a large corrupt body, and keeps serving", async () => {
    const url = await serve(echo());
    expect((await post(url, Buffer.alloc(3_000_000, 0xff), headers)).status).toBe(400);
    expect((await post(url, whole, headers)).status).toBe(200);
  });

  test("a corrupt reply is not called cut off", async () => {
    const url = await serve((_, response) =>
      response.writeHead(200, headers).end(Buffer.alloc(99, 0xff)),
    );
    await expect(fetch(url).then(readWddx)).rejects.toMatchObject({ code: "INVALID_ENCODING" });
  });
});

test("a wrong gzip checksum is corruption", async () => {
  const body = gzipSync(stringify(1));
  body[body.length - 6] ^= 1;
  await expect(readWddx(request(body, { "content-encoding": "gzip" }))).rejects.toMatchObject({
    code: "INVALID_ENCODING",
  });
});

describe("axios", () => {
  const replying = (status, headers, body) =>
    serve((_, response) => {
      response.writeHead(status, { ...headers, "content-length": Buffer.byteLength(body) });
      response.end(body);
    });
  const get = (url, config?) => axios.get(url, { proxy: false, ...config });

  test.each([
    {},
    { responseType: "text" },
    { responseType: "arraybuffer" },
    { responseType: "stream" },
    { responseType: "arraybuffer", decompress: false },
    { responseType: "stream", decompress: false },
    { adapter: "fetch" },
    { adapter: "fetch", responseType: "arraybuffer" },
    { adapter: "fetch", responseType: "blob" },
    { adapter: "fetch", responseType: "stream" },
  ])("a reply to %j is read", async (config) => {
    const url = await replying(200, { "content-encoding": "gzip" }, gzipSync(stringify(["é"])));
    expect(await readWddx(await get(url, config))).toEqual(["é"]);
  });

  test("text that axios has spoiled is refused, and its bytes are read", async () => {
    const type = { "content-type": "text/xml; charset=windows-1251" };
    const url = await replying(200, type, latin1(packet("<string>\xe4\xe0</string>")));
    await expect(get(url).then(readWddx)).rejects.toThrow('responseType: "arraybuffer"');
    expect(await readWddx(await get(url, { responseType: "arraybuffer" }))).toBe("да");
    expect(await readWddx(await get(await replying(200, XML, stringify("\ufffd"))))).toBe("\ufffd");
  });

  test("a failed reply and JSON are shown for what they are", async () => {
    const failed = await get(await replying(503, {}, '{"a":1}')).catch((error) => error.response);
    await expect(readWddx(failed)).rejects.toMatchObject({ status: 503, excerpt: '{"a":1}' });
    const json = await get(await replying(200, {}, '{"a":1}'));
    await expect(readWddx(json)).rejects.toMatchObject({ code: "NOT_WDDX", excerpt: '{"a":1}' });
  });
});

test("a Response that has no stream is read whole", async () => {
  const reply = Object.defineProperty(new Response(stringify(1)), "body", { value: undefined });
  expect(await readWddx(reply)).toBe(1);
});

describe("through fetch and node:http alike", () => {
  async function readBothWays(headers, body, options?) {
    const url = await serve((_, response) => response.writeHead(200, headers).end(body));
    const [reply] = await once(get(url), "response");
    return [await readWddx(reply, options), await readWddx(await fetch(url), options)];
  }

  // The byte E9 is й in Windows-1251, and é where no charset is named.
  test.each([
    [["text/xml; charset=windows-1251", "text/xml; charset=windows-1251"], "й"],
    [["text/xml; charset=utf-8", "text/xml; charset=windows-1251"], "й"],
    [["text/xml; charset=windows-1251", "text/xml"], "й"],
    [["text/html; charset=windows-1251", "text/xml"], "é"],
    [["text/xml; charset=windows-1251", "*/*", "nonsense"], "й"],
    [['text/xml; note="a, b/c"; charset=windows-1251'], "й"],
  ])("the Content-Type %j gives %s", async (types, letter) => {
    const headers = { "content-type": types };
    const values = await readBothWays(headers, latin1(stringify("é")), { type: "text/xml" });
    expect(values).toEqual([letter, letter]);
  });

  test.each([deflateSync, deflateRawSync])("%#: deflate may lack its header", async (compress) => {
    const headers = { "content-encoding": "deflate" };
    const body = compress(stringify("é"));
    expect(await readBothWays(headers, body)).toEqual(["é", "é"]);
    const trickle = ReadableStream.from([new Uint8Array(), ...chunked(body, 1)]);
    expect(await readWddx(request(trickle, headers))).toBe("é");
    await expect(readWddx(request(body.subarray(0, 20), headers))).rejects.toMatchObject({
      code: "TRUNCATED",
    });
  });
});
