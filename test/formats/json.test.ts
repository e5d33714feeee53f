import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { convert, detect } from "../../src/convert.js";
import { stringify } from "../../src/index.js";

async function converted(input, options) {
  const warnings = [];
  const onWarning = ({ code, path }) => warnings.push([code, path]);
  const bytes = await convert(input, { from: "json", ...options, onWarning });
  return { text: Buffer.from(bytes).toString(), warnings };
}
const textOf = async (input, options) => (await converted(input, options)).text;

test("the parser accepts what JSON.parse accepts, and gives the same value", async () => {
  const edit = fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom("", ...'",:[]{}.-0\\\n x'));
  await fc.assert(
    fc.asyncProperty(fc.json(), edit, async (json, [position, removed, added]) => {
      const at = position % json.length;
      for (const text of [json, json.slice(0, at) + added + json.slice(at + removed)]) {
        const ours = await textOf(text).then(JSON.parse, (error) => error.code);
        if (ours === "INVALID_NUMBER") continue;
        const theirs = await Promise.resolve(text)
          .then(JSON.parse)
          .catch(() => expect.stringMatching(/^(?:INVALID_SYNTAX|TRUNCATED)$/));
        expect(ours).toEqual(theirs);
      }
    }),
  );
});

test.each([
  ["[1.]", "unexpected end of number", [0], 1],
  ["[1e+]", "unexpected end of number", [0], 1],
  ["[01]", "comma expected", [1], 2],
  ['{"a":[truex]}', "invalid symbol", ["a", 0], 6],
  ['{"a":"\\x"}', "invalid escape character", ["a"], 5],
  ['{"a":1,}', "property name expected", ["a"], 7],
  ["[1} ", "comma expected", [1], 2],
  ["1 2", "end of file expected", [], 2],
])("%s is refused at its fault", async (text, problem, path, offset) => {
  const message = expect.stringContaining(problem);
  await expect(textOf(text)).rejects.toMatchObject({ message, path, offset });
});

test.each(["10", "__proto__", "toJSON", "toWddx", "php_class_name"])(
  "the key %s is data, and stays in its place",
  async (key) => {
    const json = `{"b":[1],"${key}":"x","a":{}}\n`;
    const packet = await textOf(json, { to: "wddx", dialect: "php" });
    expect(await textOf(packet, { from: "wddx", indent: 0 })).toBe(json);
  },
);

test("a repeated key is noticed after objects that had none", async () => {
  const json = '[{"a":1,"b":2},{"b":3,"b":4},{"\\u0061":5,"a":6}]';
  expect(await converted(json, { indent: 0 })).toEqual({
    text: '[{"a":1,"b":2},{"b":4},{"a":6}]\n',
    warnings: [
      ["DUPLICATE_KEY", [1, "b"]],
      ["DUPLICATE_KEY", [2, "a"]],
    ],
  });
});

test("a key is not taken for the one before it, whose value looks like its escape", async () => {
  const json = `${JSON.stringify([{ "\\n": 1 }, { "\n": 2 }])}\n`;
  expect(await textOf(json, { indent: 0 })).toBe(json);
});

test.each(["007f", "009b", "2028", "2029", "d800"])("U+%s is written as an escape", async (hex) => {
  expect(await textOf(`"\\u${hex}"`)).toBe(`"\\u${hex}"\n`);
});

test.each([
  ["\n", "a.ndjson", "ndjson"],
  ['{\n  "a": 1\n}\n', "a.ndjson", "json"],
  ['"name"\nAda\n', "a.csv", "csv"],
  ["[1]\n]", undefined, "json"],
])("%j in %s is %s", (text, fileName, format) => {
  expect(detect(text, { fileName })).toBe(format);
});

test.each([
  [{ to: "wddx" }, "2e-7", ">2.0e-7<"],
  [{ to: "wddx", dialect: "cfml" }, "2e-7", ">2.0e-7<"],
  [{ to: "wddx", dialect: "php" }, "2e-7", ">2e-7<"],
  [{ to: "wddx", dialect: "perl" }, "2e-7", ">2e-07<"],
  [{ to: "sofu" }, "2e-7", '"2e-7"'],
  [{ to: "json" }, "12345678901234567e-3", "12345678901234567e-3"],
  [{ to: "wddx", dialect: "php" }, "0.00001", ">0.00001<"],
  [{ to: "wddx" }, "1.50", ">1.50<"],
])("with %j, %s is written as %s", async (options, number, expected) => {
  expect(await textOf(`[${number}]`, options)).toContain(expected);
});

describe("an array that is too large to keep", () => {
  const rows = Array.from({ length: 3000 }, (_, id) => ({ id, text: "é".repeat(90) }));

  test("is written whole, inside another one too", async () => {
    const value = [1, { rows }, rows, [2]];
    expect(await textOf(JSON.stringify(value), { to: "wddx" })).toBe(`${stringify(value)}\n`);
  });

  test.each([{ to: "csv" }, { to: "php-serialize" }, { to: "sofu" }, { asRecordset: true }])(
    "gives the same with %j as one that is kept",
    async (options) => {
      const kept = await textOf(JSON.stringify([rows]), { ...options, path: [0] });
      const lines = rows.map((row) => JSON.stringify(row)).join("\r\n");
      expect(await textOf(lines, { ...options, from: "ndjson" })).toBe(kept);
    },
  );

  test("has each warning once, with its path", async () => {
    const json = JSON.stringify(rows).replace(/]$/, ',{"a":1,"a":0.12345678901234567891}]');
    expect((await converted(json, { to: "js" })).warnings).toEqual([
      ["DUPLICATE_KEY", [3000, "a"]],
      ["VALUE_CHANGED", [3000, "a"]],
    ]);
  });

  test("comes back from PHP's serialize(), whose parts are joined on the way", async () => {
    const json = JSON.stringify({ rows, last: true });
    const serialized = await textOf(json, { to: "php-serialize" });
    expect(await textOf(serialized, { from: "php-serialize", indent: 0 })).toBe(`${json}\n`);
  });
});
