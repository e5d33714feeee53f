import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { stringify } from "wddx";
import { convert, detect } from "wddx/convert";
import { latin1 } from "../support/helpers.js";

const packet = stringify({ a: "b" });
const escaped = packet.replaceAll("<", "&lt;").replaceAll(">", "&gt;");

test.each([
  [packet, undefined, "wddx"],
  [packet, "a.csv", "wddx"],
  [`[info] ${packet}`, undefined, "wddx"],
  [JSON.stringify([packet]), undefined, "json"],
  ['{"a":1}', "a.sofu", "json"],
  ['{"a":1}\n', "a.jsonl", "ndjson"],
  ['{"a":1}\r\n\r\n{"a":2}', "a.json", "ndjson"],
  [`{"a":"${"x".repeat(70_000)}"}\n{"a":2}`, undefined, "ndjson"],
  ["[\n[1],\n[2]\n]", undefined, "json"],
  ["a,b\n1,2\n", undefined, "csv"],
  ['"a";"b"\n"1";"2"\n', undefined, "csv"],
  [`id,data\n1,${packet}\n`, undefined, "csv"],
  ["1\n2\n", "a.CSV", "csv"],
  ["a:1:{i:0;i:1;}", undefined, "php-serialize"],
  ['a = "b"', undefined, "sofu"],
  ["a=1", "a.sofu", "sofu"],
  ['a = "b"', "a.wddx", undefined],
  ["a=1\nb=2", undefined, undefined],
  ["name = two words\nport = 25", undefined, undefined],
  ["Hello, world\nGoodbye, moon", undefined, undefined],
  ["", undefined, undefined],
])("%#: the format of the input", (input, fileName, format) => {
  expect(detect(input, { fileName })).toBe(format);
  expect(detect(Buffer.from(input), { fileName })).toBe(format);
});

test.each([
  [`s=${encodeURIComponent(packet)}`, /percent-encoded/],
  [new URLSearchParams({ a: "1", s: packet }).toString(), /percent-encoded/],
  ["a%3A1%3A%7Bi%3A0%3Bi%3A1%3B%7D", /percent-encoded/],
  [escaped, /escaped as HTML/],
  [escaped.replaceAll("'", '"'), /escaped as HTML/],
  ["YToxOntpOjA7aToxO30=", /base64/],
  [btoa(packet).replace(/.{76}/g, "$&\n"), /base64/],
  [packet.replaceAll("'", "\\'"), /backslashes/],
  [packet.replaceAll("'", "''"), /doubled/],
  ['{\\"a\\":1}', /backslashes/],
  ['a:1:{s:1:\\"a\\";i:1;}', /backslashes/],
  [latin1("PK\x03\x04\x14\0\0\0a=b"), /zip/],
  [gzipSync(packet), /gzip/],
])("%#: what is recognised and not read is named", async (input, message) => {
  for (const fileName of [undefined, "a.wddx"]) {
    await expect(convert(input, { fileName })).rejects.toThrow(message);
  }
});
