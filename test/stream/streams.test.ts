import { Readable } from "node:stream";
import { setImmediate as tick } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import {
  parse,
  parseStream,
  readItems,
  streamedArray,
  stringify,
  stringifyStream,
  WddxRecordset,
} from "wddx";
import { chunked, collect, errorOf, latin1, outcome, packet, utf8 } from "../support/helpers.js";

const OPENING = "<wddxPacket version='1.0'><header/><data><array length='9'>";

/** A source without end, which counts what is taken from it and knows if it was released. */
function endless(next, first = next()) {
  const state = { taken: 0, isReleased: false };
  const source = (async function* () {
    try {
      for (yield first; ; state.taken++) yield next();
    } finally {
      state.isReleased = true;
    }
  })();
  return { source, state };
}

describe("parseStream", () => {
  const text = stringify({ a: ["é😀", new Date(0)] });

  test.each([
    ["a Node stream", () => Readable.from(chunked(utf8(text), 5))],
    ["a web stream", () => new Blob([text]).stream()],
    ["text in pieces", () => chunked(text, 1)],
    ["whole bytes", () => utf8(text)],
  ])("reads %s", async (_, source) => {
    expect(await parseStream(source())).toEqual(parse(text));
  });

  test("copes with a source that fills one buffer again and again", async () => {
    function* reusing(buffer = new Uint8Array(1)) {
      for (const byte of utf8(text)) yield buffer.fill(byte);
    }
    expect(await parseStream(reusing())).toEqual(parse(text));
  });

  test("positions are right far into a stream", async () => {
    const long = packet(
      `\n<array length='1'>${"<string>abc</string>\r\n".repeat(5000)}<number>${" ".repeat(40_000)}x</number></array>`,
    );
    for (const input of [long, long.replace("x<", "1<")]) {
      const whole = await outcome((onWarning) => parse(input, { onWarning }));
      expect(await outcome((onWarning) => parseStream(chunked(input, 999), { onWarning }))).toEqual(
        whole,
      );
      expect((whole.error ?? whole.warnings[0]).line).toBe(input === long ? 5002 : 2);
    }
  });

  test.each([
    ["<array>", {}, 1001],
    ["<null/>", { maxBytes: 1000 }, 143],
    [" ", { maxBytes: 1000 }, 1000],
  ])("stops at once at endless %j, and releases the source", async (chunk, options, most) => {
    const { source, state } = endless(() => chunk, OPENING);
    await expect(parseStream(source, options)).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
    expect(state.isReleased).toBe(true);
    expect(state.taken).toBeLessThan(most);
  });

  test("a character beyond ASCII does not put off maxDepth for long", async () => {
    const { source, state } = endless(
      () => utf8("<array>".repeat(1000)),
      utf8(`${OPENING}<string>é</string>`),
    );
    await expect(parseStream(source)).rejects.toThrow(/maxDepth/);
    expect(state.taken).toBeLessThan(12);
  });

  test("a locked stream and a wrong signal are bad arguments, and a null signal is none", async () => {
    const locked = new ReadableStream();
    locked.getReader();
    await expect(parseStream(locked)).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
    await expect(parseStream(text, { signal: new AbortController() })).rejects.toMatchObject({
      code: "INVALID_ARGUMENT",
    });
    expect(await parseStream(text, { signal: null })).toEqual(parse(text));
  });

  test("an abort ends the wait for a stalled source, and releases it", async () => {
    let isCancelled = false;
    const web = new ReadableStream({ cancel: () => void (isCancelled = true) });
    const node = new Readable({ read() {} });
    for (const source of [web, node]) {
      await expect(parseStream(source, { signal: AbortSignal.timeout(5) })).rejects.toMatchObject({
        name: "TimeoutError",
      });
    }
    expect([isCancelled, web.locked, node.destroyed]).toEqual([true, false, true]);
  });

  test.each([[7], [[1]], [["<", utf8("w")]]])("%j is not a source", async (source) => {
    await expect(parseStream(source)).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
  });
});

describe("readItems", () => {
  const text = stringify({
    before: [[0]],
    data: [{}, { rows: [{ a: "é" }, [2], 3] }],
    table: WddxRecordset.fromRows([{ a: 1 }]),
  });

  test.each([1, 9, 10_000])("gives the items at a path, in chunks of %i", async (size) => {
    expect(
      await collect(readItems(chunked(utf8(text), size), { path: ["data", 1, "rows"] })),
    ).toEqual([{ a: "é" }, [2], 3]);
  });

  test.each([
    [["table"], /by column/],
    [["nowhere"], /no array/],
    [[], /no array/],
  ])("explains why %j cannot stream", async (path, message) => {
    await expect(collect(readItems(text, { path }))).rejects.toThrow(message);
  });

  test("takes no more than is asked for, and releases the source on a break", async () => {
    const { source, state } = endless(() => utf8("<string>é</string>"), utf8(OPENING));
    let count = 0;
    for await (const item of readItems(source)) {
      expect(item).toBe("é");
      if (++count === 3) break;
    }
    expect(state).toEqual({ taken: 2, isReleased: true });
  });

  test("gives the items before a fault, but never one whose end tag is wrong", async () => {
    const items = [];
    const reading = async () => {
      for await (const item of readItems(`${OPENING}<number>1</number><number>2</string>`))
        items.push(item);
    };
    await expect(reading()).rejects.toMatchObject({ code: "MALFORMED_XML", path: [1] });
    expect(items).toEqual([1]);
  });

  test("applies maxBytes to each item", async () => {
    const options = { maxBytes: 100 };
    expect(await collect(readItems(stringify(Array(9000).fill("x")), options))).toHaveLength(9000);
    await expect(collect(readItems(stringify(["x".repeat(100)]), options))).rejects.toMatchObject({
      code: "LIMIT_EXCEEDED",
    });
    const { source } = endless(() => "x".repeat(1000), `${OPENING}<string>`);
    await expect(collect(readItems(source, options))).rejects.toMatchObject({
      code: "LIMIT_EXCEEDED",
    });
  });

  test("reads a legacy code page, and refuses one that first looked like UTF-8", async () => {
    const read = (strings) => collect(readItems(chunked(latin1(stringify(strings)), 1)));
    expect(await read(["café"])).toEqual(["café"]);
    await expect(read(["Ã©", "é"])).rejects.toMatchObject({ code: "INVALID_ENCODING" });
  });

  test("takes U+FFFD itself for good UTF-8", async () => {
    expect(await collect(readItems(utf8(stringify(["\ufffd日本語"]))))).toEqual(["\ufffd日本語"]);
  });

  test.each([
    ["<array><null/></array><null/>", []],
    ["<null/><array><null/></array>", []],
    ["<struct><var name='a'><array/></var><var name='a'><null/></var></struct>", ["a"]],
  ])("refuses %s, where parse would not give that array", async (element, path) => {
    await expect(collect(readItems(packet(element), { path, recover: true }))).rejects.toThrow(
      /More than one value/,
    );
  });

  test("applies the reviver and the signal", async () => {
    const stop = new AbortController();
    const items = readItems(stringify([1, 2]), {
      reviver: (key, value) => `${key}:${value}`,
      signal: stop.signal,
    });
    expect((await items.next()).value).toBe("0:1");
    stop.abort();
    await expect(items.next()).rejects.toMatchObject({ name: "AbortError" });
  });
});

describe("stringifyStream", () => {
  const textOf = (stream) => new Response(stream).text();
  async function* cursor(count) {
    for (let id = 0; id < count; id++) yield { id };
  }

  test("writes rows from a cursor, at the top or inside a value", async () => {
    const rows = await collect(cursor(2000));
    expect(await textOf(stringifyStream(cursor(2000), { length: 2000, indent: 1 }))).toBe(
      stringify(rows, { indent: 1 }),
    );
    expect(
      await textOf(
        stringifyStream({ a: streamedArray(cursor(2000), 2000), b: streamedArray([], 0) }),
      ),
    ).toBe(stringify({ a: rows, b: [] }));
  });

  test.each(["2", 2n])("takes the count %o, as drivers give it", async (length) => {
    expect(await textOf(stringifyStream([7, 8], { length }))).toBe(stringify([7, 8]));
    expect(await textOf(stringifyStream(streamedArray([7, 8], length)))).toBe(stringify([7, 8]));
  });

  test.each(["", "2.5", "-1", "0x2", -1n, 2n ** 53n, null])("refuses the count %o", (length) => {
    expect(errorOf(() => streamedArray([], length)).code).toBe("INVALID_ARGUMENT");
  });

  test.each([1, 3])("fails if the cursor gives %i rows of 2", async (count) => {
    await expect(
      textOf(stringifyStream({ a: streamedArray(cursor(count), 2) })),
    ).rejects.toMatchObject({ code: "INVALID_ARGUMENT", path: ["a"] });
  });

  test("explains a cursor without a length, or outside a stream", async () => {
    await expect(textOf(stringifyStream(cursor(1)))).rejects.toThrow(/streamedArray/);
    expect(errorOf(() => stringify([streamedArray(cursor(1), 1)]))).toMatchObject({
      path: [0],
      message: expect.stringMatching(/stringifyStream/),
    });
  });

  test.each(["cancel", "abort"])(
    "waits for its reader, and releases the cursor on %s",
    async (how) => {
      const { source, state } = endless(() => "x".repeat(1000));
      const stop = new AbortController();
      const reader = stringifyStream(source, { length: 1e9, signal: stop.signal }).getReader();
      await reader.read();
      await tick();
      expect(state.taken).toBeLessThan(20);
      if (how === "cancel") await reader.cancel();
      else {
        stop.abort();
        await expect(reader.read()).rejects.toMatchObject({ name: "AbortError" });
      }
      await tick();
      expect(state.isReleased).toBe(true);
    },
  );

  test("releases a cursor that was never read", async () => {
    const source = Readable.from([1]);
    await stringifyStream(source, { length: 1 }).cancel();
    const unreached = Readable.from([1]);
    await expect(
      textOf(stringifyStream([NaN, { rows: streamedArray(unreached, 1) }])),
    ).rejects.toThrow(/NaN/);
    expect([source.destroyed, unreached.destroyed]).toEqual([true, true]);
  });

  test("releases the cursor when a row cannot be written", async () => {
    const { source, state } = endless(() => NaN, 1);
    await expect(textOf(stringifyStream(source, { length: 5 }))).rejects.toMatchObject({
      code: "UNSUPPORTED_VALUE",
      path: [1],
    });
    expect(state.isReleased).toBe(true);
  });
});
