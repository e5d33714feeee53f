import { describe, expect, test } from "vitest";
import { edit, parse, parseStream, unset } from "wddx";
import { PLAIN_MODELS } from "../../src/read/models.js";
import { resolveReadOptions } from "../../src/read/options.js";
import { PacketReader } from "../../src/read/packet-reader.js";
import { chunked, errorOf, outcome, packet, utf8 } from "../support/helpers.js";

const string = (content) => packet(`<string>${content}</string>`);
const member = (tag) => packet(`<struct>${`${tag}<null/></var>`.repeat(3)}</struct>`);
const ONE = packet("<number>1</number>");

/** Reads text in chunks, and tells whether the fast lane had to hand over to saxes. */
function readInChunks(text, size) {
  const reader = new PacketReader(PLAIN_MODELS.object, resolveReadOptions(undefined), true);
  const characters = [...text];
  for (const chunk of chunked(characters, size)) reader.read({ text: chunk.join("") }, false);
  reader.read({ text: "" }, true);
  return { value: reader.builder.data, usesSaxes: reader.saxes !== undefined };
}

test("a parse that a listener starts does not change the bytes of the outer one", () => {
  // Both packets have the same tags in the same places, so only the number shows a mix-up.
  const [outer, inner] = [111, 999].map((number) =>
    packet(`<array length='2'><array length='1'/><number>${number}</number></array>`),
  );
  for (const input of [outer, utf8(outer)]) {
    const values = [];
    const value = parse(input, { onWarning: () => values.push(parse(inner)) });
    expect([value, values]).toEqual([[[], 111], [[[], 999]]]);
  }
});

test.each([
  "<boolean value='true' value='false'/>",
  "<struct><var name='a' name='b'><null/></var></struct>",
  "<array length='0' type='a' length='0'></array>",
])("a repeated attribute is an error: %s", (element) => {
  expect(errorOf(() => parse(packet(element))).code).toBe("MALFORMED_XML");
});

// A hand-over gives the same value, but several times more slowly.
test.each([
  ...[
    "<?xml version='1.0'?>",
    '<?xml version="1.0" encoding="UTF-8" standalone="yes" ?>\r\n',
    "<?xml version='1.0' standalone='no'?><!DOCTYPE wddxPacket SYSTEM 'http://a.b/c-d.dtd'>\t",
    " <!-- é - a --> <!---->\n",
  ].map((prolog) => [prolog + ONE, 1]),
  [ONE.replace("<data>", `<data> \t\r\n<!--${"é".repeat(200)}-->`) + "\n<!-- end -->", 1],
  [string("&lt;&gt;&amp;&quot;&apos;"), "<>&\"'"],
  [string("&#9;&#127;&#128;&#0000090;&#xaF;&#xfA;&#x10FFFF;"), "\t\x7f\x80Z\xaf\xfa\u{10ffff}"],
  [string(`a<char code='01'/><char code="1f" /><char code='0A'/>b`), "a\x01\x1f\nb"],
  [string("\t\n \x7f\r\na\rb\r"), "\t\n \x7f\na\nb\n"],
  [string("]a]]a]>]]"), "]a]]a]>]]"],
  ...["", "&amp;"].map((lead) => [
    string(`${lead}\x80\u07ff\u0800\ufffd\ufbfe\u0ffe\ufefe\u{10000}abcdefghi\t`),
    `${lead.slice(0, 1)}\x80\u07ff\u0800\ufffd\ufbfe\u0ffe\ufefe\u{10000}abcdefghi\t`,
  ]),
  [string("a<![CDATA[<é]]]>b<!--c-->d"), "a<é]bd"],
  [packet("<boolean\t\r\n value='true' \n/>"), true],
  [packet("<dateTime>1970-01-01T00:00:01Z</dateTime>"), new Date(1000)],
  [packet("<number> 1e3 </number>"), 1000],
  ...[
    ['<var name="a\'b">', "a'b"],
    ["<var name='a&amp;&#35;b'>", "a&#b"],
    ["<var name='é#\"'>", 'é#"'],
    ["<var name='name' >", "name"],
  ].map(([tag, key]) => [member(tag), { [key]: null }]),
])("plain XML stays in the fast lane, however it is cut: %j", (text, value) => {
  expect(parse(utf8(text))).toEqual(value);
  for (const size of [1, 7, text.length])
    expect(readInChunks(text, size)).toEqual({ value, usesSaxes: false });
});

describe("anything unusual gives what saxes gives, at the same position", () => {
  /** The fast lane does not read a processing instruction, so saxes reads all of the first packet. */
  const [SLOW, FAST] = ["<?p  ?>", "<!---->"];
  const seen = (input) => outcome((onWarning) => parseStream(input, { onWarning }));

  test.each([
    ...[
      ..."& &lt &amp &quot &apos. &quo; &a; &#; &#x; &#0; &#8; &#xD800; &#xFFFE; &#x110000;".split(
        " ",
      ),
      ..."&#X41; &#6a; &#xg; &#x@; &#/; &#:; &#65 &$65; &#0000000065; ]]> ]]]> \ufffe \uffff \x01 \x1f \0".split(
        " ",
      ),
      ...[
        "'00'/",
        "'20'/",
        "'0g'/",
        "'1'/",
        "'001'/",
        "'01\"/",
        "|01|/",
        "'01'",
        "'01'/ ",
        "'01'  /",
      ].map((rest) => `<char code=${rest}>`),
      "<char code='01'> </char>",
      "<char cede='01'/>",
      "<!-- a -- b -->",
      "<!--\ufffe-->",
      "<![CDATA[\r\n]]>",
      "<![CDATA[\uffff]]>",
      "<![cdata[a]]>",
      "<a>",
      "</strong>",
    ].flatMap((odd) => [string(`a${odd}b`), string(`é😀&amp;語${odd}b`)]),
    ...[
      "<var name='a<'>",
      "<var name='a>b'>",
      "<var name='a\tb'>",
      "<var name='a&b'>",
      "<var name='a\">",
      "<var name=|a|>",
      "<var name='a'type='b'>",
      "<var name='a' 1='b'>",
      "<var name='é😀' a='1'>",
      "<var name='\ufffe'>",
      "<var name='a'/>",
    ].map(member),
    packet("<number>1<char code='0A'/></number>"),
    packet("<array length='1'>é<null/></array>"),
    packet("<array length='1'><![CDATA[ ]]><null/></array>"),
    packet(`<array length='2'><!--é--><string type='é'>é</string> \n <long>1</long></array>`),
    packet("<array length='1'><number>1</number> \n <?p?> x</array>"),
    packet("<dateTime>1</dateTime>"),
    packet("<number>1970-01-01T00:00:01Z</number>"),
    `${ONE}<null/>`,
    `${ONE}</a>`,
    "<wddxPacket version='1.0'/>",
  ])("%j", async (text) => {
    const withoutExcerpts = (result) =>
      JSON.stringify(result, (key, value) => (key === "excerpt" ? 0 : value));
    const expected = withoutExcerpts(await seen([SLOW + text]));
    for (const input of [[FAST + text], chunked(utf8(FAST + text), 1), chunked(FAST + text, 11)])
      expect(withoutExcerpts(await seen(input))).toBe(expected);
  });
});

test.each([
  "<null/>",
  "<number>1</number>",
  "<dateTime>1970-01-01T00:00:01Z</dateTime>",
  "<string>a</string>",
  "<string type='é'>é&amp;😀</string>",
  "<string><!--é--><![CDATA[é]]></string>",
  "<array length='1'> <null/> </array>",
])("the start and the end of %s are reported exactly, so that edits fit", (element) => {
  const field = (name, content) => `<var name='${name}'>${content}</var>`;
  const struct = (...fields) => packet(`<struct>${fields.join("")}</struct>`);
  const [first, last] = [field("é", element), field("z", element)];
  const text = struct(first, field("a", element), last);
  expect(unset(text, ["a"])).toBe(struct(first, last));
  expect(edit(text, ["a"], null)).toMatch(/name='a'><null[^<>]*\/><\/var><var name='z'>/);
});

test("a comment that is cut late in a long chunk stays in the fast lane", () => {
  const text = ONE.replace("<data>", `<data>${" ".repeat(11_000)}<!--${"a".repeat(200)}-->`);
  expect(readInChunks(text, 11_100)).toEqual({ value: 1, usesSaxes: false });
});

test("a character at the end of the window is not cut", () => {
  const lead = string("").indexOf("</string>");
  for (let shift = 0; shift < 5; shift++) {
    const [inText, inBytes] = [21_845, 65_536].map((end) => `${"a".repeat(end - lead - shift)}😀é`);
    expect(parse(string(inText)) === inText).toBe(true);
    expect(parse(utf8(string(inBytes))) === inBytes).toBe(true);
  }
});

test("half of a surrogate pair is an error at its position", () => {
  const text = string("é\ud83d😀");
  expect(errorOf(() => parse(text)).offset).toBe(text.indexOf("é") + 1);
});
