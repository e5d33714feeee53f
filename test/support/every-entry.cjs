// Real work for each entry point, and what it must give, to be run wherever the package claims to
// run: Node, Jest, another realm, a browser. It uses only what all of those have.

const packet = (element) =>
  `<wddxPacket version='1.0'><header/><data>${element}</data></wddxPacket>`;
const bytes = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
const text = (utf8) => decodeURIComponent(escape(String.fromCharCode(...utf8)));
const legacy = (content) => bytes(packet(`<string>${content}</string>`));
const DATA = { a: "é😀", b: ["1"] };

async function codeOf(work) {
  try {
    return await work();
  } catch (error) {
    return `${error.name} ${error.code}`;
  }
}

/** For each entry point: a function of the module, and its result. */
module.exports = {
  wddx: [
    async ({ parse, stringify, stringifyBytes, stringifyStream, parseStream, readItems }) => {
      const value = parse(stringifyBytes([DATA, new Date(0), bytes("\xff"), new Map([["k", 1]])]));
      const items = [];
      for await (const item of readItems([stringify([1, "é"])])) items.push(item);
      return [
        value[0],
        [value[1] instanceof Date, value[2] instanceof Uint8Array, value[2][0], value[3]],
        stringifyBytes(1) instanceof Uint8Array,
        parse(legacy("\x93caf\xe9\x94")),
        parse(legacy("\xe4\xe0"), { encoding: "windows-1251" }),
        parse(legacy("\x93\xfa"), { encoding: "shift_jis" }),
        parse(bytes([...packet("<string>é</string>")].join("\0") + "\0")),
        await codeOf(() => parse(legacy("\xe9"), { encoding: "utf-8" })),
        await codeOf(() => parse(legacy("\x93<"), { encoding: "shift_jis" })),
        await codeOf(() => parse("", { encoding: "no such" })),
        (await parseStream(stringifyStream("é".repeat(40_000)))).length,
        items,
      ];
    },
    [
      DATA,
      [true, true, 255, { k: 1 }],
      true,
      "“café”",
      "да",
      "日",
      "é",
      "WddxError INVALID_ENCODING",
      "WddxError INVALID_ENCODING",
      "WddxError INVALID_ARGUMENT",
      40_000,
      [1, "é"],
    ],
  ],
  "wddx/php": [(php) => php.wddx_deserialize(php.wddx_serialize_value(DATA)), DATA],
  "wddx/runtime": [({ WddxRecordset }) => new WddxRecordset(["a"], 2).getRowCount(), 2],
  "wddx/runtime-script": [() => new globalThis.WddxRecordset(["a"], 3).getRowCount(), 3],
  "wddx/http": [
    async ({ readWddx }) => {
      const read = (headers, data, options) =>
        codeOf(() =>
          readWddx({ status: 200, headers, data, config: { decompress: false } }, options),
        );
      const form = { "content-type": "application/x-www-form-urlencoded" };
      const gzip = { "content-encoding": "gzip" };
      const compressed = bytes(
        atob(
          "H4sIAAAAAAAAA7MpT0mpCEhMzk4tUShLLSrOzM+zVTLUM1Cys8lITUxJLdK3s0lJLEm0s8krzU1KLbIzt9GHsmz0IRL6CCPsADaPuKdPAAAA",
        ),
      );
      return [
        await read(form, bytes(`p=${packet("<string>%E9</string>")}`), { field: "p" }),
        await read(gzip, compressed),
        await read(gzip, compressed.subarray(0, 40)),
        await read(gzip, bytes("This is no gzip.")),
      ];
    },
    ["é", 7, "WddxError TRUNCATED", "WddxError INVALID_ENCODING"],
  ],
  "wddx/schema": [
    ({ loose }) => {
      const jsonSchema = {
        input: () => ({ type: "object", properties: { a: { type: "boolean" } } }),
      };
      const schema = { "~standard": { validate: (value) => ({ value }), jsonSchema } };
      return loose(schema)["~standard"].validate({ A: "YES" }).value;
    },
    { a: true },
  ],
  "wddx/dom": [({ fromElement, toDocument }) => fromElement(toDocument(DATA).root()), DATA],
  "wddx/php-serialize": [
    ({ parse, stringify }) => [
      parse(stringify(DATA)),
      [...parse(stringify(bytes("\xff")))],
      stringify("é") instanceof Uint8Array,
    ],
    [DATA, [255], true],
  ],
  "wddx/sofu": [
    ({ parse, stringify }) => [
      ...["text", "binary", "ml"].map((format) => parse(stringify(DATA, { format }))),
      parse(bytes('a = "\xa4"'), { encoding: "latin9" }),
      [...stringify({ a: "€" }, { encoding: "latin9" })].includes(0xa4),
      ["text", "binary", "ml"].every((format) => stringify(DATA, { format }) instanceof Uint8Array),
    ],
    [DATA, DATA, DATA, { a: "€" }, true, true],
  ],
  "wddx/convert": [
    async ({ convert, extract, migrate }) => {
      const results = [];
      for (const to of ["wddx", "ndjson", "csv", "php-serialize"]) {
        const converted = await convert('[{"a":"é","b":"😀"},{"a":"x","b":"y"}]', { to });
        if (!(converted instanceof Uint8Array)) return `${to} gave bytes of another realm`;
        results.push(JSON.parse(text(await convert(converted, { to: "json" })))[0]);
      }
      const page = `<input value="${packet("<string>é</string>").replaceAll("<", "&lt;")}">`;
      for await (const { value } of extract(page)) results.push(value);
      const { value } = await migrate(page).getReader().read();
      return [...results, text(value).startsWith("<input")];
    },
    [...Array(4).fill({ a: "é", b: "😀" }), "é", true],
  ],
};
