import { describe, expect, test } from "vitest";
import { classNameOf, deserialize, isWddx, parse, parsePacket, stringify } from "wddx";
import { errorOf, inner, latin1, packet, readWithWarnings, utf8 } from "../support/helpers.js";

const recordset = (attributes, ...fields) => {
  const columns = fields.map(
    ([name, ...cells]) =>
      `<field name='${name}'>${cells.map((cell) => `<number>${cell}</number>`).join("")}</field>`,
  );
  return `<recordset ${attributes}>${columns.join("")}</recordset>`;
};
const asRows = { recordset: "rows" };

describe("what producers write with a certain meaning", () => {
  test.each([
    [
      "<dateTime>2003-04-05T06:07:0805:50</dateTime>",
      new Date("2003-04-05T00:37:08Z"),
      "NONSTANDARD_DATETIME",
    ],
    [
      "<dateTime>2003-04-05T06:07Z</dateTime>",
      new Date("2003-04-05T06:07:00Z"),
      "NONSTANDARD_DATETIME",
    ],
    ["<bigDecimal>1.50</bigDecimal>", 1.5, "NONSTANDARD_STRUCTURE"],
    ["<number>NAN</number>", NaN, "NONSTANDARD_NUMBER"],
    ["<boolean>1</boolean>", true, "NONSTANDARD_BOOLEAN"],
    ["<binary length='9'>YQ==</binary>", Uint8Array.of(97), "NONSTANDARD_BINARY"],
    ["<string><char code='00'/></string>", "\0", "NONSTANDARD_STRUCTURE"],
    ["<string>a&#1;</string>", "a\x01", "NONSTANDARD_XML"],
    ["<string>&#55357;&#56832;</string>", "😀", "NONSTANDARD_XML"],
    ["<string><![CDATA[\x02&]]></string>", "\x02&", "NONSTANDARD_XML"],
    ['<string unsafe="1">a%E9%</string>', Uint8Array.of(97, 0xe9, 37), "NONSTANDARD_STRUCTURE"],
    ['<array length="1"><string name="id">x</string></array>', ["x"], "NONSTANDARD_STRUCTURE"],
    ["<array><null/></array>", [null], "NONSTANDARD_STRUCTURE"],
    ["<array length='3'><null/></array>", [null], "WRONG_LENGTH"],
    [
      "<struct><var name='a'><null/></var><var name='a'><number>2</number></var></struct>",
      { a: 2 },
      "DUPLICATE_KEY",
    ],
    ["<class name='a.B'></class>", {}, "NONSTANDARD_STRUCTURE"],
    [
      recordset("rowCount='4000000000' fieldNames='a'", ["a", 1]),
      [{ a: 1 }],
      "NONSTANDARD_RECORDSET",
    ],
    [
      recordset("rowCount='1' fieldNames='B, A'", ["a", 1], ["b", 2]),
      [{ b: 2, a: 1 }],
      "NONSTANDARD_RECORDSET",
    ],
    [
      recordset("rowCount='1' fieldNames='a,b'", ["a,b", 1]),
      [{ "a,b": 1 }],
      "NONSTANDARD_RECORDSET",
    ],
    [recordset("rowCount='1' fieldNames='A&B'", ["A&amp;B", 1]), [{ "A&B": 1 }], "NONSTANDARD_XML"],
  ])("%j is read with a warning, and refused by strict", (element, expected, code) => {
    const { value, codes } = readWithWarnings(packet(element), asRows);
    expect(value).toEqual(expected);
    expect(codes[0]).toBe(code);
    expect(errorOf(() => parse(packet(element), { strict: true })).message).toMatch(
      /Without strict/,
    );
  });

  test("a raw line break or tab in a name is kept, whatever the file's line ends", () => {
    expect(parse(packet("<struct><var name='a\r\nb\t&lt;\n'><null/></var></struct>"))).toEqual({
      "a\nb\t<\n": null,
    });
  });

  test("references to 80 to FF are not remapped, and XML 1.1 changes no line end", () => {
    expect(parse(`<?xml version="1.1"?>${packet("<string>&#x93;\u0085\u2028</string>")}`)).toBe(
      "\x93\u0085\u2028",
    );
  });

  test("the comment may be an attribute of the header", () => {
    expect(
      parsePacket("<wddxPacket version='1.0'><header comment='x'/></wddxPacket>"),
    ).toMatchObject({ comment: "x", data: undefined });
  });

  test("a Lucee component shows its public members, and is written back whole", () => {
    const member = (scope, name, text) =>
      `<var scope='${scope}' name='${name}'><string>${text}</string></var>`;
    const element = `<component md5='0f' name='app.User'>${member("this", "id", "out")}${member("variables", "id", "in")}${member("variables", "pin", "7")}</component>`;
    const { value, codes } = readWithWarnings(packet(element));
    expect(value).toEqual({ id: "out", pin: "7" });
    expect(codes).toContain("DUPLICATE_KEY");
    expect(classNameOf(value)).toBe("app.User");
    expect(inner(stringify(value))).toBe(element);
    expect(inner(deserialize(packet(element)).asPacket())).toBe(element);
    expect(errorOf(() => stringify(value, { dialect: "php" })).code).toBe("UNSUPPORTED_VALUE");
  });

  test("strict takes what we write", () => {
    const text = stringify(
      { a: [1e21, "\r", new Date(5), Uint8Array.of(1), null, true] },
      { header: true, comment: "c", indent: 2, milliseconds: true },
    );
    expect(parse(text, { strict: true })).toEqual(parse(text));
  });
});

describe("what takes a guess", () => {
  test.each([
    [packet("<string>R&</string>"), "R&"],
    [packet("<string>a<</string>"), "a<"],
    [packet("<string>1 < 2 ]]></string>"), "1 < 2 ]]>"],
    [packet("<string>caf&eacute; &amp;eacute;</string>"), "caf&eacute; &eacute;"],
    [packet("<string>&#xd83d; </string>"), "\ud83d "],
    [packet("<struct><var name='a<b & c'><null/></var></struct>"), { "a<b & c": null }],
    [packet("<struct><var name='a&b'><null/></var></struct>"), { "a&b": null }],
    [packet("<struct><var type='&' name='a'><null/></var></struct>"), { a: null }],
    [packet("<number>1,5</number>"), 1.5],
    [packet("<dateTime>103-4-5T6:7:8</dateTime>"), new Date("2003-04-05T06:07:08Z")],
    [packet(recordset("rowCount='1' fieldNames='it's'", ["it's", 1])), [{ "it's": 1 }]],
    [packet(recordset("rowCount='1' fieldNames='a,b'", ["a", 1])), [{ a: 1, b: null }]],
    [packet(recordset("rowCount='1' fieldNames='a,a'", ["a", 1], ["a", 2])), [{ a: 2 }]],
    [`<!DOCTYPE html><html><p>a & b${packet("<null/>")}`, null],
    [`${packet("<null/>")}\0\0 & <`, null],
  ])("%j needs recover, and says so", (text, expected) => {
    expect(errorOf(() => parse(text)).message).toMatch(/With recover/);
    const { value, codes } = readWithWarnings(text, { ...asRows, recover: true });
    expect(value).toEqual(expected);
    expect(codes).toContain("RECOVERED");
  });
});

describe("what cannot be read", () => {
  test.each([
    ["", "NOT_WDDX", /empty/],
    [" \r\n", "NOT_WDDX", /empty/],
    ["<!DOCTYPE html>\n<html><body>Error & more", "NOT_WDDX", /HTML page/],
    ['[{"a":1}]', "NOT_WDDX", /JSON/],
    ["a:0:{}", "NOT_WDDX", /serialize/],
    ["<?xml version='1.0'?><soap/>", "NOT_WDDX", /no <wddxPacket>/],
    ["&lt;wddxPacket&gt;", "NOT_WDDX", /escaped/],
    ["<wddxPacket version='1.1'><h></h><d><s></s></d></wddxPacket>", "INVALID_STRUCTURE", /OpenBD/],
    [packet("<string>abc</string>").slice(0, 51), "TRUNCATED", /inside <string>.*database column/],
    [packet("<null/>").repeat(2), "MALFORMED_XML", /second packet/],
    [packet("<struct><var name='a'><null/></struct>"), "MALFORMED_XML", /open <var>/],
    [packet("<struct><var><null/></var></struct>"), "INVALID_STRUCTURE", /no name/],
    [
      packet("<struct><var name='a'><null/><null/></var></struct>"),
      "INVALID_STRUCTURE",
      /already has a value/,
    ],
    [packet("<string>a<b>c</b></string>"), "INVALID_STRUCTURE", /inside <string>/],
    [packet("<string><char code='zz'/></string>"), "INVALID_STRUCTURE", /hexadecimal/],
    [packet("<string>\ud83d</string>"), "MALFORMED_XML", /surrogate/],
    [packet("<null>x</null>"), "INVALID_STRUCTURE", /cannot hold/],
    [packet("<number>1e999</number>"), "INVALID_NUMBER", /range/],
    [packet("<number>1e-999</number>"), "INVALID_NUMBER", /range/],
    [packet("<number>1,500</number>"), "INVALID_NUMBER", /separators/],
    [packet(`<number>${"9".repeat(20_000)}</number>`), "LIMIT_EXCEEDED", /digits/],
    [packet("<boolean value='true'>false</boolean>"), "INVALID_BOOLEAN", /not a boolean/],
    [packet("<dateTime>NaN-NaN-NaNTNaN:NaN:NaN-5:0</dateTime>"), "INVALID_DATETIME", /exists/],
    [packet("<dateTime>1900-02-29T00:00:00Z</dateTime>"), "INVALID_DATETIME", /exists/],
    [packet("<dateTime>2003-04-05T06:07:08+25:00</dateTime>"), "INVALID_DATETIME", /exists/],
    [packet("<binary>YQ==YQ==</binary>"), "INVALID_BINARY", /padded/],
    [packet("<binary encoding='hex'>00</binary>"), "INVALID_BINARY", /unknown/],
  ])("case %# is refused even under recover", (text, code, message) => {
    expect(errorOf(() => parse(text, { recover: true }))).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });

  test("an error says where", () => {
    const text = packet(
      "<struct><var name='orders'><array length='2'><null/>\r\n  <struct><var name='price'><number>x\x1b</number>",
    );
    const error = errorOf(() => parse(text));
    expect(error).toMatchObject({
      code: "INVALID_NUMBER",
      line: 2,
      column: 29,
      path: ["orders", 1, "price"],
    });
    expect(error.excerpt).toBe("<struct><var name='price'><number>x\\u001b</number>");
    expect(error.message).toMatch(
      /^"x\\u001b" is not a number.* \(at orders\[1\]\.price, line 2, column 29\)$/,
    );
  });

  test("a cell is at its row, then its column", () => {
    expect(
      errorOf(() => parse(packet(recordset("rowCount='2' fieldNames='a'", ["a", 1, "x"])))).path,
    ).toEqual([1, "a"]);
  });

  test.each([[undefined], [7], [{}]])("input %j is a bad argument", (input) => {
    expect(errorOf(() => parse(input)).code).toBe("INVALID_ARGUMENT");
  });

  test.each([
    { timeZone: "Mars/Base" },
    { encoding: "ebcdic" },
    { keyCase: "camel" },
    { maxDepth: -1 },
    { reviver: 1 },
    () => 1,
    { classes: { A: 1 } },
    { strict: true, recover: true },
  ])("%j is a bad option", (options) => {
    expect(errorOf(() => parse(packet("<null/>"), options)).code).toBe("INVALID_ARGUMENT");
  });
});

describe("encodings", () => {
  const text = packet("<string>é€\nß</string>");
  const declared = (name, body) =>
    `<?xml version='1.0' encoding='${name}'?>${packet(`<string>${body}</string>`)}`;

  test.each([
    ["a BOM in text", `\ufeff${text}`],
    ["CRLF", utf8(text.replace("\n", "\r\n"))],
    ["UTF-16LE", Buffer.from(text, "utf16le")],
    ["UTF-16BE with a BOM", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["Java's name for a code page", latin1(declared("Cp1252", "é\x80\nß"))],
    ["ISO-8859-15", latin1(declared("ISO-8859-15", "é\xa4\nß"))],
    ["an ArrayBuffer", utf8(text).buffer],
  ])("%s changes no value", (_, input) => {
    expect(readWithWarnings(input)).toEqual({ value: "é€\nß", codes: [] });
    expect(isWddx(input)).toBe(true);
  });

  test("a guess is warned of", () => {
    expect(readWithWarnings(latin1(packet("<string>Ã©\xe9</string>")))).toEqual({
      value: "Ã©é",
      codes: ["GUESSED_ENCODING"],
    });
    expect(readWithWarnings(utf8(declared("iso-8859-1", "é")))).toEqual({
      value: "é",
      codes: ["GUESSED_ENCODING"],
    });
  });

  test("UTF-8 with a stray byte is refused at that byte, not garbled", () => {
    const bytes = Buffer.from(packet("<string>Grüße, café\n?</string>"));
    bytes[bytes.indexOf("?")] = 0xe9;
    expect(errorOf(() => parse(bytes))).toMatchObject({ code: "INVALID_ENCODING", line: 2 });
  });

  test("bad bytes are an error with their place, never U+FFFD", () => {
    expect(errorOf(() => parse(latin1(declared("UTF-8", "\n\xe9"))))).toMatchObject({
      code: "INVALID_ENCODING",
      line: 2,
      column: 1,
    });
    expect(errorOf(() => parse(latin1(declared("x-unknown", "")))).code).toBe("INVALID_ENCODING");
    expect(errorOf(() => parse(Uint8Array.of(0xff, 0xfe, 0, 0, 60, 0, 0, 0))).message).toMatch(
      /UTF-32/,
    );
  });
});

test.each([
  ["2021-03-14T02:30:00", "2021-03-14T07:30:00Z"],
  ["2021-11-07T01:30:00", "2021-11-07T05:30:00Z"],
  ["2021-11-07T03:00:00", "2021-11-07T08:00:00Z"],
])("%s in New York, where the clocks change, is %s", (wall, instant) => {
  expect(parse(packet(`<dateTime>${wall}</dateTime>`), { timeZone: "America/New_York" })).toEqual(
    new Date(instant),
  );
});

test.each([
  [undefined],
  [{}],
  [""],
  ["<wddxPackets>"],
  ['"<wddxPacket>"'],
  ["<!-- <wddxPacket> --><html>"],
])("isWddx(%j) is false", (input) => {
  expect(isWddx(input)).toBe(false);
});
