// Input that is large enough to be handled in another way must give the same result.
import { describe, expect, test } from "vitest";
import { escaperOf } from "../../src/base/escaper.js";
import { MOST_MEMBERS } from "../../src/base/limits.js";
import { ignoringHarmless } from "../../src/base/listeners.js";
import { replaceEach } from "../../src/base/strings.js";
import { explainEngineLimit } from "../../src/cli/heap.js";
import { convertWhole } from "../../src/convert/convert.js";
import { resolveConvertOptions } from "../../src/convert/options.js";
import { Tokens } from "../../src/embedded/scan/sql/tokens.js";
import { PacketModel } from "../../src/formats/packet-model.js";
import { packet } from "../support/helpers.js";
import { extracted, P } from "../support/migrate.js";

describe("a packet that is read in pieces", () => {
  const PIECE = 200;
  const LATIN1 = Buffer.from("éaa", "latin1");
  const filler = "<string>Zoë</string>".repeat(20);
  const inArray = (first, last) =>
    Buffer.concat(
      packet(
        `<struct><var name='é'><array>${first}${filler}<string>@</string></array></var></struct>`,
      )
        .split("@")
        .flatMap((text, index) => [Buffer.from(text), Buffer.from(index === 0 ? last : [])]),
    );

  async function outcomeOf(input) {
    const warnings = [];
    const onWarning = ignoringHarmless(({ message }) => warnings.push(message));
    const settings = resolveConvertOptions({ onWarning, from: "wddx" });
    const output = await convertWhole(input, settings).then(
      (blocks) => String(Buffer.concat(blocks)),
      ({ message }) => message,
    );
    return { output, warnings };
  }

  test.each([
    ["UTF-8", "", "ü"],
    ["a late byte that is not UTF-8", "", LATIN1],
    ["a warning before such a byte", "<boolean>1</boolean>", LATIN1],
    ["an unknown attribute before such a byte", "<null size='1'/>", LATIN1],
    ["an error before such a byte", "<number>é</number>", LATIN1],
  ])("is the same as when it is whole, with %s", async (_, first, last) => {
    const bytes = inArray(first, last);
    const pieces = { pieceAt: (at) => bytes.subarray(at, at + PIECE), whole: () => bytes };
    expect(await outcomeOf(pieces)).toEqual(await outcomeOf(bytes));
  });
});

test("long text is replaced as short text is", () => {
  const text = `a"b\\\\""${"é😀".repeat(500)}`.repeat(800);
  const pattern = /"|\\./g;
  const replace = (found, offset) => `[${found}${offset}]`;
  pattern.lastIndex = 7;
  expect(replaceEach(text, pattern, replace) === text.replace(pattern, replace)).toBe(true);
});

test.each([1, 4095, 4096, 4097, 20_000])("a cell of %i characters is escaped whole", (length) => {
  const text = '"😀§\udc80a'.repeat(length).slice(0, length);
  const escape = escaperOf({ '"': '""', "§": "\\§" });
  expect(escape(text)).toBe(text.replaceAll('"', '""').replaceAll("§", "\\§"));
});

test.each([63, 64, 65, 1000])("a packet is found after %i other cells", async (count) => {
  const found = await extracted(`${"1,".repeat(count)}"${P("a")}"\n`, { in: "csv" });
  expect(found).toMatchObject([{ value: "a", field: count + 1 }]);
});

test("a struct is refused before V8 slows to a halt on it", () => {
  const model = new PacketModel();
  const struct = Object.assign(model.newStruct(), { count: MOST_MEMBERS - 1 });
  model.setMember(struct, "last", 1);
  expect(() => model.setMember(struct, "more", 1)).toThrow(/more than 8388000 values.*"more"/);
});

test("a row of SQL is refused before its tokens fill the heap", () => {
  const tokens = new Tokens("1,2", false);
  const token = { start: 0, end: 1, prefix: "", quoteLength: 0 };
  tokens.add("word", token);
  tokens.all.length = 20_000_000;
  expect(() => tokens.add("word", token)).toThrow(/more than 20000000 words.*"1,2"/);
});

test.each([() => new Array(2 ** 32), () => "a".repeat(2 ** 30)])(
  "the command says what to do about a limit of V8: %s",
  async (exceed) => {
    const thrown = await Promise.resolve().then(exceed).catch(explainEngineLimit);
    expect(thrown).toMatchObject({ code: "LIMIT_EXCEEDED" });
  },
);
