import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { edit, findPackets, parse, stringify, WddxRecordset } from "wddx";
import { key, value } from "./support/arbitraries.js";
import { errorOf, packet } from "./support/helpers.js";

describe("findPackets", () => {
  const tricky = packet("<string><![CDATA[</wddxPacket>]]><!-- <wddxPacket> --></string>");

  test("finds each packet, whatever is inside and around it", () => {
    expect([
      ...findPackets(
        `<!-- ${stringify(1)} </wddxPacket> x & ${tricky}\n<WDDXPACKET/><wddxPackets>`,
      ),
    ]).toEqual([stringify(1), tricky, "<WDDXPACKET/>"]);
  });

  test("a packet that is cut short is reported, and does not swallow the next", () => {
    const lines = [];
    const log = [
      stringify(1).slice(0, 50),
      stringify(2),
      "<wddxPacket vers",
      stringify(3),
      tricky,
      tricky.slice(0, 59),
      stringify(4),
    ].join("\n");
    expect([...findPackets(log, { onWarning: ({ line }) => lines.push(line) })]).toEqual([
      stringify(2),
      stringify(3),
      tricky,
      stringify(4),
    ]);
    expect(lines).toEqual([1, 3, 6]);
  });
});

describe("edit", () => {
  const config = `\ufeff<?xml version="1.0"?>\r\n<wddxPacket version="1.0"><header/><data><struct type="ConfigMap">\r\n\t<!-- port -->\r\n\t<var name="port"><number>25.0</number></var>\r\n\t<var name="on"><boolean value="true" /></var>\r\n\t<var name="map"><struct type="M"/></var>\r\n</struct></data></wddxPacket>\r\n`;

  test.each([
    [["port"], 587, "<number>25.0</number>", "<number>587</number>"],
    [["on"], false, '<boolean value="true" />', '<boolean value="false"/>'],
    [["on"], "it's $&", '<boolean value="true" />', "<string>it&apos;s $&amp;</string>"],
    [["map"], {}, '<struct type="M"/>', '<struct type="M"></struct>'],
    [
      ["map", "a"],
      null,
      '<struct type="M"/>',
      '<struct type="M"><var name="a"><null/></var></struct>',
    ],
    [["new"], 1, "\r\n</struct>", '\r\n\t<var name="new"><number>1</number></var>\r\n</struct>'],
  ])("setting %j to %j changes only that", (path, given, before, after) => {
    expect(edit(config, path, given)).toBe(config.replace(before, () => after));
  });

  test("sets what reading gives: a cell, the last of two keys, an empty var or packet", () => {
    const table = stringify(WddxRecordset.fromRows([{ a: 1 }, { a: [2] }]));
    expect(parse(edit(table, [1, "A", 0], 5)).table).toEqual([[1], [[5]]]);
    expect(
      parse(edit(packet("<struct><var name='a'><null/></var><var name='a'/></struct>"), ["a"], 1)),
    ).toEqual({ a: 1 });
    expect(edit(packet(""), [], 1)).toBe(stringify(1));
  });

  test("any value can be set under any key", () => {
    fc.assert(
      fc.property(key, value, value, (name, first, second) => {
        const added = edit(stringify([{}], { indent: 2 }), [0, name], first);
        expect(parse(edit(added, [0, name], second))).toEqual([
          Object.fromEntries([[name, second]]),
        ]);
      }),
    );
  });

  test.each([
    [["missing", "a"], 1, /no such value.*\(at missing\)/],
    [["port", "a"], 1, /no parts/],
    [["PORT"], 1, /has the key "port"/],
    [["port"], [NaN], /port\[0\]/],
    ["port", 1, /array of keys/],
  ])("%j is refused", (path, given, message) => {
    expect(errorOf(() => edit(config, path, given)).message).toMatch(message);
  });

  test("an index past the end, and a packet that is bad anywhere, are refused", () => {
    expect(errorOf(() => edit(stringify([1]), [1], 2)).message).toMatch(
      /not an index of the 1 item/,
    );
    expect(errorOf(() => edit(stringify([1, 2]).slice(0, -3), [0], 2)).code).toBe("TRUNCATED");
  });
});
