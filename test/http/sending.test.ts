import { once } from "node:events";
import { get, IncomingMessage, ServerResponse } from "node:http";
import { text } from "node:stream/consumers";
import { describe, expect, test, vi } from "vitest";
import { parse, streamedArray, stringify } from "wddx";
import { readWddx, sendWddx, wddxResponse } from "wddx/http";
import { errorOf } from "../support/helpers.js";
import { serve, serveHttp2 } from "../support/servers.js";

const ROW = "é".repeat(10_000);
const unsent = () => new ServerResponse(new IncomingMessage(null));

/** Gives `count` rows, and then does what `atEnd` does. */
function cursorOf(count, atEnd = () => ({ done: true })) {
  const cursor = {
    given: 0,
    isReleased: false,
    next: async () => (cursor.given++ < count ? { value: ROW } : atEnd()),
    return: async () => (cursor.isReleased = true),
    [Symbol.asyncIterator]: () => cursor,
  };
  return cursor;
}

test.each([
  ["text/xml; charset=iso-8859-1", "text/xml; charset=utf-8"],
  ['text/html;Charset="UTF-16"; a="; charset=b"', 'text/html; charset=utf-8; a="; charset=b"'],
  ["text/plain;charset=UTF-8", "text/plain;charset=UTF-8"],
  ["application/wddx+xml", "application/wddx+xml"],
])("a type that was set as %s is sent as %s", async (chosen, sent) => {
  const url = await serve((_, response) =>
    sendWddx(response.setHeader("Content-Type", chosen), "é"),
  );
  const made = wddxResponse("é", { headers: { "Content-Type": chosen } });
  for (const reply of [await fetch(url), made])
    expect([reply.headers.get("content-type"), await readWddx(reply)]).toEqual([sent, "é"]);
});

test.each([204, 205, 304, 100, 1000, NaN])("the status %d cannot carry a value", (status) => {
  const response = unsent();
  expect(errorOf(() => sendWddx(response, 1, { status })).code).toBe("INVALID_ARGUMENT");
  expect([response.statusCode, response.getHeaderNames()]).toEqual([200, []]);
  response.statusCode = status;
  expect(errorOf(() => sendWddx(response, 1)).code).toBe("INVALID_ARGUMENT");
  expect(errorOf(() => wddxResponse(1, { status })).code).toBe("INVALID_ARGUMENT");
});

test("204 without a value is sent without a length", async () => {
  const reply = await fetch(
    await serve((_, response) => sendWddx(response, null, { status: 204 })),
  );
  expect([reply.status, reply.headers.get("content-length")]).toEqual([204, null]);
});

test("a response that has begun is refused", () => {
  expect(errorOf(() => sendWddx(unsent().writeHead(200), 1)).message).toContain("writeHead");
});

describe("a value that holds a streamed array", () => {
  const expected = { rows: [ROW, ROW, ROW] };

  test("is sent in pieces, wherever the array comes from, and each hook runs once", async () => {
    const toJSON = vi.fn(() => streamedArray(cursorOf(3), 3));
    const url = await serve((_, response) =>
      sendWddx(response.setHeader("content-length", 1), { rows: { toJSON } }, { status: 201 }),
    );
    const reply = await fetch(url);
    expect([reply.status, reply.headers.get("transfer-encoding")]).toEqual([201, "chunked"]);
    expect(await reply.text()).toBe(stringify(expected));
    expect(await readWddx(wddxResponse(new Map([["rows", { toJSON }]])))).toEqual(expected);
    expect(toJSON).toHaveBeenCalledTimes(2);
    expect(await readWddx(wddxResponse(cursorOf(3), { length: 3 }))).toEqual(expected.rows);
  });

  test("is sent over HTTP/2", async () => {
    const client = await serveHttp2((_, response) =>
      sendWddx(response, streamedArray(cursorOf(100), 100)),
    );
    expect(parse(await text(client.request()))).toEqual(Array(100).fill(ROW));
  });

  test("leaves the response untouched if what comes before cannot be written", async () => {
    const [response, cursor] = [unsent(), cursorOf(1)];
    const error = errorOf(() => sendWddx(response, [Symbol(), streamedArray(cursor, 1)]));
    expect([error.path, response.getHeaderNames()]).toEqual([[0], []]);
    await vi.waitFor(() => expect(cursor.isReleased).toBe(true));
  });

  test("breaks the response off when its source fails, and tells whoever awaits it", async () => {
    const failure = new Error("The database went away.");
    let sending;
    const url = await serve((_, response) => {
      const cursor = cursorOf(20, () => Promise.reject(failure));
      sending = sendWddx(response, streamedArray(cursor, 30));
    });
    await expect(fetch(url).then((reply) => reply.text())).rejects.toThrow();
    await expect(sending).rejects.toBe(failure);
  });

  test.each([
    ["an endless", () => cursorOf(Infinity)],
    ["a stalled", () => cursorOf(2, () => new Promise(() => undefined))],
  ])("releases %s source when the client leaves", async (_, createCursor) => {
    const sent = [];
    const handler = (_, response) => {
      const cursor = createCursor();
      sent.push({ cursor, sending: sendWddx(response, streamedArray(cursor, 1e9)) });
    };
    (await once(get(await serve(handler)), "response"))[0].destroy();
    const stream = (await serveHttp2(handler)).request();
    await once(stream, "response");
    stream.destroy();
    expect(sent).toHaveLength(2);
    for (const { cursor, sending } of sent) {
      await sending;
      await vi.waitFor(() => expect(cursor.isReleased).toBe(true));
      // No more than the sockets hold.
      expect(cursor.given).toBeLessThan(2000);
    }
  });

  test("is not drawn for HEAD, or for a client that has already left", async () => {
    const cursors = [];
    const url = await serve(async (request, response) => {
      if (request.method === "GET") await once(response.destroy(), "close");
      cursors.push(cursorOf(9));
      sendWddx(response, streamedArray(cursors.at(-1), 9));
    });
    expect((await fetch(url, { method: "HEAD" })).status).toBe(200);
    await expect(fetch(url)).rejects.toThrow();
    const unread = { given: 0, isReleased: true };
    await vi.waitFor(() => expect(cursors).toMatchObject([unread, unread]));
  });
});
