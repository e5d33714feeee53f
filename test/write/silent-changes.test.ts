import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import {
  deserialize,
  findPackets,
  parse,
  stringify,
  stringifyStream,
  toJavascript,
  WddxRecordset,
} from "wddx";
import { convert } from "wddx/convert";
import { wddxResponse } from "wddx/http";
import * as php from "wddx/php-serialize";
import * as sofu from "wddx/sofu";
import { ROOT } from "../support/cli.js";
import { errorOf, inner, packet } from "../support/helpers.js";

describe("content that is out of sight", () => {
  class Bag {
    #items = [1];
    label = "bag";
    *[Symbol.iterator]() {
      yield* this.#items;
    }
  }
  class Hoard {
    #items = [1];
    *[Symbol.iterator]() {
      yield* this.#items;
    }
  }
  class Money {
    #cents = 5;
    format() {
      return this.#cents / 100;
    }
  }
  class Cursor {
    statement = { source: "SELECT 1" };
    next() {}
    [Symbol.iterator]() {}
  }

  test.each(
    [
      new Hoard(),
      new Money(),
      new Cursor(),
      new Response("x"),
      new Request("http://127.0.0.1/"),
      new AbortController(),
      new Event("x"),
      new Intl.Locale("en"),
      Object.create({ inherited: 1 }),
      { *[Symbol.iterator]() {} },
    ].map((value) => [value]),
  )("%#: is refused", (value) => {
    expect(errorOf(() => stringify({ value }))).toMatchObject({
      code: "UNSUPPORTED_VALUE",
      path: ["value"],
    });
  });

  test("an iterable with a private field is written from its public ones", () => {
    const values = [new Bag(), Object.assign(new (class extends Hoard {})(), { size: 1 })];
    expect(parse(stringify(values))).toEqual([{ label: "bag" }, { size: 1 }]);
  });

  test("errors keep what they hide, and other instances their fields", () => {
    class Page {
      items = [1];
      [Symbol.iterator] = undefined;
    }
    const values = [
      new DOMException("m", "AbortError"),
      new AggregateError([1], "m", { cause: 2 }),
      new Page(),
      new (class {})(),
    ];
    expect(parse(stringify(values))).toEqual([
      { name: "AbortError", message: "m" },
      { name: "AggregateError", message: "m", cause: 2, errors: [1] },
      { items: [1] },
      {},
    ]);
  });
});

describe("digits in a datetime column", () => {
  const cellOf = (text) => new WddxRecordset(["at"], ["datetime"], [[text]]).getElement(0, 0);

  test.each([
    ["20240308", "2024-03-08T00:00:00Z"],
    ["20240308123456", "2024-03-08T12:34:56Z"],
    ["1709856000", "2024-03-08T00:00:00Z"],
  ])("%s is %s", (text, instant) => {
    expect(cellOf(text)).toEqual(new Date(instant));
  });

  test.each(["20241308", "2024", "202403", "00000000"])("%s is refused", (text) => {
    expect(errorOf(() => cellOf(text)).code).toBe("INVALID_RECORDSET");
  });
});

describe("options", () => {
  const text = stringify(1);

  test.each([
    () => parse(text, { timezone: "UTC" }),
    () => parse(text, { maxbytes: 1 }),
    () => parse(text, { max_depth: 1 }),
    () => parse(text, { recovery: true }),
    () => parse(text, { recover: "false" }),
    () => stringify(1, { Indent: 2 }),
    () => stringify(1, { milliseconds: "no" }),
    () => toJavascript(1, "v", { Style: "literal" }),
    () => findPackets(text, { onwarning() {} }),
    () => php.parse("N;", { recover: "0" }),
    () => sofu.parse("a = 1", { Wrap: true }),
    () => sofu.stringify({}, { sortkeys: false }),
    () => WddxRecordset.fromRows([], { Types: {} }),
    () => convert(text, { asrecordset: true }),
  ])("%#: a near miss is refused", async (call) => {
    await expect(async () => call()).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
  });

  test("unrelated keys, and what cannot be misread, pass", () => {
    expect(parse(text, { url: "x", timeout: 1, indent: 2, reader: 1, strict: 0, recover: 1 })).toBe(
      1,
    );
    expect(wddxResponse(1, { headers: { a: "b" }, statusText: "Fine" }).status).toBe(200);
  });
});

describe("values that are changed", () => {
  test("a data object writes the value that it was given", () => {
    const [number, date, text] = deserialize(
      packet(
        "<array><number>25.0</number><dateTime>2020-01-01T00:00:00.5Z</dateTime><string/></array>",
      ),
    );
    number.value = 587;
    date.value = new Date(0);
    text.value = 587;
    expect([inner(number.asPacket()), number.spelling, parse(date.asPacket())]).toEqual([
      "<number>587</number>",
      "587",
      new Date(0),
    ]);
    expect(errorOf(() => text.asPacket()).code).toBe("INVALID_ARGUMENT");
  });

  test("a recordset's cells are copies", () => {
    const day = new Date(0);
    const table = WddxRecordset.fromRows([{ day, bytes: Uint8Array.of(1), json: { list: [1] } }]);
    const before = stringify(table);
    day.setTime(5000);
    const [row] = table;
    table.getColumn("day")[0].setTime(9000);
    row.bytes[0] = 2;
    row.json.list.push(2);
    expect(stringify(table)).toBe(before);
  });

  test.each([
    [(list) => list.shift(), "a:2:{i:0;i:2;i:1;d:3;}"],
    [(list) => list.unshift(0), "a:4:{i:0;i:0;i:1;d:1;i:2;i:2;i:3;d:3;}"],
    [(list) => list.push(list.shift()), "a:3:{i:0;i:2;i:1;d:3;i:2;d:1;}"],
    [(list) => (list[0] = 7), "a:3:{i:0;d:7;i:1;i:2;i:2;d:3;}"],
  ])("%#: floats of serialize() move with their items", (change, text) => {
    const list = php.parse("a:3:{i:0;d:1;i:1;i:2;i:2;d:3;}");
    change(list);
    expect(Buffer.from(php.stringify(list)).toString()).toBe(text);
  });

  test("a value that changes while it is written is refused", async () => {
    const list = [{ toJSON: () => list.pop() }, 1, 2];
    const struct = {
      get a() {
        return delete this.b;
      },
      b: 2,
      c: 3,
    };
    for (const value of [list, struct])
      expect(errorOf(() => stringify(value)).reason).toMatch(/changed while/);

    const table = WddxRecordset.fromRows(Array(9000).fill({ a: "some text", b: 1 }));
    const reader = stringifyStream(table).getReader();
    await reader.read();
    table.addRow(["late", 2]);
    await expect(reader.read()).rejects.toThrow(/changed while/);
  });
});

test("the local zone keeps the seconds of a historical offset", () => {
  const date = packet("<dateTime>1880-01-01T00:00:00</dateTime>");
  const program = `import { parse } from "wddx"; console.log(parse("${date}", { timeZone: "local" }))`;
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", program], {
    cwd: ROOT,
    env: { TZ: "America/New_York" },
  });
  expect(String(output)).toBe("1880-01-01T04:56:02.000Z\n");
});
