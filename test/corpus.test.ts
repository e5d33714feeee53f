import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse, parsePacket, stringify, WddxRecordset } from "wddx";
import { decodeWhole } from "../src/read/lanes.js";
import { PLAIN_MODELS } from "../src/read/models.js";
import { resolveReadOptions } from "../src/read/options.js";
import { valueWithoutRecordsets } from "./support/arbitraries.js";
import { folderWith } from "./support/cli.js";
import { decode, errorOf } from "./support/helpers.js";
import { readInFastLane } from "./support/lanes.js";

// Packets from other projects, which are not ours to ship. See CONTRIBUTING.md.
const folder = process.env.WDDX_CORPUS;
const expected = folder ? JSON.parse(readFileSync(join(folder, "expected.json"), "utf8")) : {};
const typesIn = (text) =>
  [...text.matchAll(/<\w+\s[^<>]*?\btype=["']([^"']*)/g)].map(([, type]) => type);

describe.skipIf(!folder)("real packets", () => {
  test.each(Object.keys(expected))("%s", (name) => {
    const bytes = readFileSync(join(folder, "packets", name));
    if (expected[name]?.$error) {
      expect(errorOf(() => parse(bytes))).toMatchObject({
        line: expect.any(Number),
        column: expect.any(Number),
      });
      return;
    }
    const value = decode(expected[name]);
    expect(parse(bytes)).toStrictEqual(value);

    const settings = resolveReadOptions({ onWarning: () => {} });
    expect(
      readInFastLane(decodeWhole(bytes, settings), PLAIN_MODELS.object, settings),
    ).toBeDefined();

    const objects = parsePacket(bytes);
    if (JSON.stringify(expected[name]).includes('"NaN"')) {
      expect(errorOf(() => objects.asPacket()).path).not.toEqual([]);
      return;
    }
    expect(parse(objects.asPacket())).toStrictEqual(value);
    expect(typesIn(objects.asPacket())).toEqual(
      typesIn(bytes.toString().replace(/<!--.*?-->/gs, "")),
    );
  });

  test("written packets are valid by the DTD", () => {
    const table = WddxRecordset.fromRows([
      { id: 1, "a.b": "\x01<", at: new Date(0), blob: new Uint8Array(2), no: null },
    ]);
    const packets = [table, ...fc.sample(valueWithoutRecordsets, 100)].flatMap((value) =>
      ["standard", "php"].map((dialect) =>
        stringify(value, { dialect, comment: "a & b", indent: dialect === "php" ? 0 : 2 }),
      ),
    );
    const files = Object.fromEntries(packets.map((text, index) => [`${index}.xml`, text]));
    const args = [
      "--noout",
      "--nonet",
      "--dtdvalid",
      join(folder, "wddx_0100.dtd"),
      ...Object.keys(files),
    ];
    const result = spawnSync("xmllint", args, { cwd: folderWith(files).path, encoding: "utf8" });
    expect(result).toMatchObject({ status: 0, stderr: "" });
  });
});
