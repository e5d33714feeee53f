import { once } from "node:events";
import { get, IncomingMessage, ServerResponse } from "node:http";
import { Readable } from "node:stream";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { describe, expect, test, vi } from "vitest";
import { parse, streamedArray, stringify } from "wddx";
import { readWddx, sendWddx, wddxBody, wddxResponse } from "wddx/http";
import { errorOf, latin1, packet, utf8 } from "../support/helpers.js";
import { post, serve } from "../support/servers.js";

const URL_ENCODED = "application/x-www-form-urlencoded";
const ONE = stringify(1);
const string = (text) => packet(`<string>${text}</string>`);
const request = (body, headers = {}) =>
  new Request("http://localhost/", { method: "POST", body, headers, duplex: "half" });
const failureOf = (message, options?) =>
  readWddx(message, options).then(expect.unreachable, (error) => error);

test.each([
  [200, "value"],
  [299, "value"],
  [300, "HTTP_ERROR"],
  [302, "HTTP_ERROR"],
  [399, "HTTP_ERROR"],
  [400, "HTTP_ERROR"],
])("a packet in a reply with the status %i gives %s", async (status, expected) => {
  const url = await serve((_, response) => response.writeHead(status).end(stringify("value")));
  const [nodeReply] = await once(get(url), "response");
  for (const reply of [nodeReply, await fetch(url, { redirect: "manual" })])
    expect(await readWddx(reply).catch(({ code }) => code)).toBe(expected);
});

describe("a failed reply", () => {
  test("names its status, and shows its start on one line", async () => {
    const url = await serve((_, response) => response.writeHead(500, "No Luck").end(" a\n\n é "));
    const [nodeReply] = await once(get(url), "response");
    const fromAxios = { status: 500, statusText: "No Luck", headers: {}, data: " a\n\n é " };
    for (const reply of [nodeReply, await fetch(url), fromAxios]) {
      const { message, excerpt } = await failureOf(reply);
      expect([message, excerpt]).toEqual([expect.stringContaining(" 500 No Luck "), "a é"]);
    }
    expect((await failureOf({ status: 199, headers: {}, data: ONE })).message).toMatch(
      / 199 [a-z]/,
    );
  });

  test("is read only as far as the excerpt needs, and then released", async () => {
    let [chunks, isReleased] = [0, false];
    const source = {
      pull: (stream) => stream.enqueue(Uint8Array.of(chunks++ % 2 ? 0xa9 : 0xc3)),
      cancel: () => void (isReleased = true),
    };
    const body = new ReadableStream(source, { highWaterMark: 0 });
    const { excerpt } = await failureOf(new Response(body, { status: 500 }));
    expect([excerpt, chunks, isReleased]).toEqual(["é".repeat(200), 400, true]);
  });
});

test.each([
  ["a request", () => request("x"), 400],
  ["a reply", () => new Response("x", { status: 201 }), 201],
  ["a reply without a body", () => new Response(null), 200],
  ["no message", () => ({ headers: {} }), undefined],
  ["nothing", () => undefined, undefined],
])("the error for %s has the right status", async (_, create, status) => {
  expect(await failureOf(create())).toMatchObject({ name: "WddxError", status });
});

test("maxBytes is the largest body that is read, declared or not", async () => {
  for (const headers of [{}, { "content-length": String(ONE.length) }]) {
    expect(await readWddx(request(ONE, headers), { maxBytes: ONE.length })).toBe(1);
    expect((await failureOf(request(ONE, headers), { maxBytes: ONE.length - 1 })).status).toBe(413);
  }
});

test("a body that is refused unread is released", async () => {
  const released = [];
  const stream = (name) => new ReadableStream({ cancel: () => void released.push(name) });
  const headers = { "Content-Length": "1000" };
  await failureOf(request(stream("fetch"), headers), { maxBytes: 10 });
  await failureOf({ status: 200, headers, data: stream("axios") }, { maxBytes: 10 });
  expect(released).toEqual(["fetch", "axios"]);
});

describe("a stream of Node", () => {
  const incoming = (chunks, headers = {}) => Object.assign(Readable.from(chunks), { headers });

  test("may give text, unless it is compressed", async () => {
    expect(await readWddx(incoming([...string("é")]))).toBe("é");
    const error = await failureOf(incoming(["x"], { "content-encoding": "gzip" }));
    expect([error.code, error.status]).toEqual(["INVALID_ARGUMENT", undefined]);
  });

  test("is read once", async () => {
    const message = incoming([utf8(ONE)]);
    await readWddx(message);
    expect((await failureOf(message)).code).toBe("INVALID_ARGUMENT");
  });

  test("has the Content-Type that the application has put in place of those that were sent", async () => {
    const message = incoming([latin1(string("\xe4"))], { "content-type": "a/b; charset=koi8-r" });
    const rawHeaders = ["Content-Type", "c/d", "Content-Type", "e/f"];
    expect(await readWddx(Object.assign(message, { rawHeaders }))).toBe("Д");
  });

  test.each([
    [{ p: ONE }, undefined],
    [{ p: string("\ufffd") }, /U\+FFFD.*other body parser/],
    [{ p: [ONE, ONE] }, /more than once/],
    [{ p: {}, a: 1, b: 1, c: 1, d: 1, e: 1, f: 1 }, /has "a", "b", "c", "d", "e"\./],
  ])("gives the field of the parsed form %j", async (body, message) => {
    const parsed = Object.assign(incoming([], { "content-type": URL_ENCODED }), { body });
    await once(parsed.resume(), "end");
    const reading = readWddx(parsed, { field: "p" });
    await (message ? expect(reading).rejects.toThrow(message) : expect(reading).resolves.toBe(1));
    expect((await failureOf(parsed)).code).toBe("INVALID_ARGUMENT");
  });
});

test.each([" GZIP ", "x-gzip", "identity", ""])(
  "the Content-Encoding %j is known",
  async (coding) => {
    const data = /gzip/i.test(coding) ? gzipSync(ONE) : utf8(ONE);
    const headers = { "content-encoding": coding };
    expect(await readWddx({ status: 200, headers, data, config: { decompress: false } })).toBe(1);
  },
);

describe.each([
  ["gzip", gzipSync],
  ["deflate", deflateSync],
  ["deflate", deflateRawSync],
  ["br", brotliCompressSync],
])("%#: after the end of %s data", (coding, compress) => {
  // More than a stream buffers, so that the decompressor has to wait for its reader.
  const LONG = "a".repeat(200_000);
  const [data, zeros] = [compress(stringify(LONG)), Buffer.alloc(3)];
  const waysToSend = (...parts) =>
    [parts, [Buffer.concat(parts)]].map((chunks) =>
      request(ReadableStream.from(chunks), { "content-encoding": coding }),
    );

  test("zeros are padding", async () => {
    for (const message of waysToSend(data, zeros, zeros))
      expect(await readWddx(message)).toBe(LONG);
  });

  test("a byte that comes long after the end is refused", async () => {
    async function* slowly() {
      yield Buffer.concat([data, zeros]);
      await new Promise((resolve) => setTimeout(resolve, 50));
      yield utf8("x");
    }
    const message = request(ReadableStream.from(slowly()), { "content-encoding": coding });
    expect((await failureOf(message)).code).toBe("INVALID_ENCODING");
  });

  test("any other byte is refused", async () => {
    for (const message of [
      ...waysToSend(data, zeros, data),
      ...waysToSend(data, zeros, utf8("x")),
    ]) {
      expect(await failureOf(message)).toMatchObject({
        code: "INVALID_ENCODING",
        reason: expect.stringContaining("More bytes follow"),
      });
    }
  });
});

describe("the charset", () => {
  const bytes = latin1(string("\xe4"));

  test.each([
    "text/xml;CHARSET  =  windows-1251 ; a=b",
    'text/xml; a="; charset=koi8-r"; charset="windows-1251',
    "text/xml;charset=;charset=windows-1251",
    "text/xml;charset=windows-1251, text/xml;charset=",
    'text/xml; a="\\"; charset=koi8-r"; charset="windows\\-1251"',
    "nonsense; charset=windows-1251",
    "text/xml; charset=windows-1251, a b/c, a/b c",
    'text/xml; a="\\", b/c"; charset=windows-1251',
    "a/b; charset=koi8-r, text/xml; charset=windows-1251, text/xml",
  ])("of %j is Windows-1251", async (type) => {
    expect(await readWddx(request(bytes, { "content-type": type }))).toBe("д");
  });

  test.each(["UTF-16", "utf16"])("%s leaves the byte order to the bytes", async (charset) => {
    const body = Buffer.from(ONE, "utf16le").swap16();
    expect(await readWddx(request(body, { "content-type": `a/b; charset=${charset}` }))).toBe(1);
  });

  test.each(["nonsense", "x-utf-16", "utf-16x"])(
    "%s needs the option encoding",
    async (charset) => {
      const create = () => request(bytes, { "content-type": `a/b; charset=${charset}` });
      expect(await failureOf(create())).toMatchObject({ code: "INVALID_ENCODING", status: 400 });
      expect(await readWddx(create(), { encoding: "windows-1251" })).toBe("д");
    },
  );

  test.each(["xutf-8", "utf-8x", '""'])("%s is corrected when a packet is sent", (charset) => {
    const { headers } = wddxResponse(1, { headers: { "content-type": `a/b; charset=${charset}` } });
    expect(headers.get("content-type")).toBe("a/b; charset=utf-8");
  });
});

describe("a form", () => {
  const MULTIPART = 'multipart/form-data; boundary="b.+"';
  const multipart = (head, content = ONE) => `--b.+\r\n${head}\r\n\r\n${content}\r\n--b.+--`;
  const form = (type, body) => request(latin1(body), { "content-type": type });
  const NAMED = "Content-Disposition: form-data; name=p";

  test.each([
    [URL_ENCODED, `\xe9+a=${ONE}`, "é a"],
    [URL_ENCODED, `\xc3\xa9=${ONE}&q=%u20AC`, "é"],
    [MULTIPART, multipart('content-disposition:form-data;\r\n\tname="%22%0D%0A%41"'), '"\r\n%41'],
    [MULTIPART, multipart(`X-Content-Disposition: a; name=q\r\n${NAMED}`), "p"],
    ...["binary", "7bit", "8BIT"].map((coding) => [
      MULTIPART,
      multipart(`${NAMED}\r\nContent-Transfer-Encoding: ${coding} `),
      "p",
    ]),
  ])("%s %j has the field %j", async (type, body, field) => {
    expect(await readWddx(form(type, body), { field })).toBe(1);
  });

  test("a part that is no file has the charset of the form", async () => {
    const charset = multipart(NAMED.replace("=p", "=_charset_"), "windows-1251").slice(0, -7);
    const body = charset + multipart(NAMED, string("\xe4"));
    expect(await readWddx(form(MULTIPART, body), { field: "p" })).toBe("д");
  });

  test.each([
    [URL_ENCODED, "a&b=&c=1&d&e&f", 400, /has "a", "b", "c", "d", "e"\./],
    [URL_ENCODED, "", 400, /no field "p"\. /],
    [MULTIPART, `--b.+\r\n${NAMED}\r\n\r\n--b.+--`, 400, /empty/],
    [MULTIPART, multipart("A: b"), 400, /has ""/],
    ...["x-binary", "8bits"].map((coding) => [
      MULTIPART,
      multipart(`${NAMED}\r\nContent-Transfer-Encoding: ${coding}`),
      415,
      RegExp(coding),
    ]),
  ])("%s %j is refused with %i", async (type, body, status, message) => {
    const error = await failureOf(form(type, body), { field: "p" });
    expect(error).toMatchObject({ status, message: expect.stringMatching(message) });
  });

  test.each([
    [URL_ENCODED, "p=x", { field: "p" }],
    [URL_ENCODED, packet("<x>"), {}],
    [URL_ENCODED, packet("<number>x</number>"), {}],
    ["text/xml", "x", {}],
  ])("the option field is not advised for %s %j", async (type, body, options) => {
    expect((await failureOf(form(type, body), options)).message).not.toContain("field option");
  });
});

test.each([
  ["application/octet-stream", undefined, true],
  ["text/xml", undefined, false],
  ["TEXT/XML", "text/xml", true],
  ["text/xml", "my-text/xml", false],
  ["a/b.c+d", "a/b.c+d", true],
  ["a/b.c", "a/bxc", false],
  ["text/xml", URL_ENCODED, false],
])("the type %s takes %s: %s", async (type, sent, isTaken) => {
  const reading = readWddx(request(utf8(ONE), sent && { "content-type": sent }), { type });
  expect(await reading.catch(({ status }) => status)).toBe(isTaken ? 1 : 415);
});

test.each([{ type: "a b/c" }, { type: "a/b; c" }, { field: 1 }, { signal: 1 }, { maxDepth: "a" }])(
  "the middleware refuses the options %j at once",
  (options) => expect(errorOf(() => wddxBody(options)).code).toBe("INVALID_ARGUMENT"),
);

describe("the middleware", () => {
  const serveAfter = (prepare, options?) =>
    serve((incoming, response) => {
      prepare(incoming, response);
      wddxBody(options)(incoming, response, (error) =>
        response.end(error ? `next: ${error.code ?? error}` : `body: ${incoming.body}`),
      );
    });
  const untouched = () => undefined;

  test.each([
    ["application/vnd.a-b+json", ONE, "body: undefined"],
    ["multipart/mixed", ONE, "body: undefined"],
    [URL_ENCODED, ONE, "body: undefined"],
    ["application/jsonish", ONE, "body: 1"],
    ["x-application/json", ONE, "body: 1"],
    ["text/plain", "", "body: undefined"],
    ["application/wddx", "", expect.stringMatching(/^NOT_WDDX: .*\n$/)],
  ])("answers %s %j", async (type, body, answer) => {
    const reply = await post(await serveAfter(untouched), body, { "content-type": type });
    expect(await reply.text()).toEqual(answer);
  });

  test("tells a browser not to take its error for a page", async () => {
    const reply = await post(await serveAfter(untouched), "<script>");
    expect(reply.headers.get("x-content-type-options")).toBe("nosniff");
  });

  test("passes on an error that it cannot answer", async () => {
    const begun = await serveAfter((_, response) => response.writeHead(200));
    expect(await (await post(begun, "x")).text()).toBe("next: NOT_WDDX");
    const stopped = await serveAfter(untouched, { signal: AbortSignal.abort("stop") });
    expect(await (await post(stopped, ONE)).text()).toBe("next: stop");
  });
});

describe("sending", () => {
  const unsent = () => new ServerResponse(new IncomingMessage(null));

  test("the highest status is 999 for Node, and 599 for a Response", () => {
    const response = unsent();
    sendWddx(response, 1, { status: 999 });
    expect([response.statusCode, response.getHeader("content-length")]).toEqual([999, ONE.length]);
    expect(wddxResponse(1, { status: 599 }).status).toBe(599);
    expect(errorOf(() => wddxResponse(1, { status: 600 })).code).toBe("INVALID_ARGUMENT");
  });

  test.each([null, undefined])("%s is a packet, except with a status that has no body", (value) => {
    const [empty, full] = [unsent().setHeader("content-length", 9), unsent()];
    sendWddx(empty, value, { status: 304 });
    sendWddx(full, value);
    expect([empty.statusCode, empty.getHeaderNames(), empty.writableEnded]).toEqual([
      304,
      [],
      true,
    ]);
    expect(full.getHeader("content-length")).toBe(stringify(null).length);
  });

  test("a stream waits for the client to read, and ends the response", async () => {
    const writes = [];
    const response = Object.assign(unsent(), { write: (chunk) => writes.push(chunk) > 1 });
    const sending = sendWddx(response, streamedArray(["x".repeat(70_000), "y"], 2));
    await vi.waitFor(() => expect(writes).toHaveLength(1), { interval: 1 });
    await new Promise(setImmediate);
    expect([writes.length, response.writableEnded]).toEqual([1, false]);
    response.emit("drain");
    await sending;
    expect([parse(Buffer.concat(writes))[1], response.writableEnded]).toEqual(["y", true]);
  });

  test("a response needs none of the optional methods", () => {
    const headers = {};
    const response = {
      hasHeader: (name) => name === "content-type",
      setHeader: (name, value) => (headers[name] = value),
      end: vi.fn(),
    };
    sendWddx(response, 1);
    sendWddx(response, null, { status: 204 });
    expect([headers, response.end.mock.calls.length]).toEqual([
      { "content-length": ONE.length },
      2,
    ]);
  });

  test("anything but a response is refused", () => {
    expect(errorOf(() => sendWddx({}, 1)).code).toBe("INVALID_ARGUMENT");
  });
});
