// Exports awkward tables in every style, migrates each without a flag, loads it with the same tool,
// and compares every cell. A case is right, or it is refused with an `in` that makes it right.
import { isDeepStrictEqual } from "node:util";
import { parse as parseCsv } from "csv-parse/sync";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { parse, WddxError } from "wddx";
import { migrate } from "wddx/convert";
import { collect, packet } from "../support/helpers.js";
import { MARIADB, POSTGRES, SPREADSHEET, SQLITE } from "./databases.js";

const string = (text) => packet(`<string>${text}</string>`);
const member = (text) => packet(`<struct><var name='a'><string>${text}</string></var></struct>`);
const PLAIN = member("b");
const PACKETS = [
  ...["a", "D:\\reports", "C:\\tmp\\new", "C:\\\\tmp", "C:\\data\\", '3" nail', "it's"].map(string),
  ...["a,b;c|d", "a<char code='0A'/>b", "a\nb", "a\tb", "é", "日😀", "&#233;&#x1F600;", "\\N"].map(
    member,
  ),
  packet("<number>7</number>"),
  packet("\n<array length='1'>\n\t<string>a</string>\n</array>\n"),
  `<?xml version='1.0'?>\n<!-- saved -->${PLAIN}`,
  string("a").replaceAll("'", '"'),
  null,
];
const NOTES = [
  ...[
    '"Jaws"',
    '3" nail',
    '"a""b"',
    '"open',
    "it's",
    "\\N",
    "C:\\tmp",
    "C:\\data\\",
    "\\\\",
    "\\.",
  ],
  ...[
    "a\nb",
    "a\r\nb",
    "a\tb",
    "a,b;c|d",
    "é",
    "Привет 日本",
    "",
    "NULL",
    "\nINSERT INTO t VALUES ('",
  ],
  null,
];
const LAYOUTS = [
  ["id", "note", "data"],
  ["id", "note", "data"],
  ["data", "id", "note"],
  ["id", "data", "note"],
  ["data"],
];

const tables = fc
  .sample(
    fc.record({
      columns: fc.constantFrom(...LAYOUTS),
      awkward: fc.array(
        fc.tuple(fc.constantFrom("x", ...NOTES), fc.constantFrom(PLAIN, ...PACKETS)),
        { minLength: 1, maxLength: 4 },
      ),
      // Plain rows come first, so that the telling cell is last, and at times far beyond the sample.
      plainRows: fc.constantFrom(1, 1, 1, 2, 2, 800),
    }),
    Math.ceil(fc.readConfigureGlobal().numRuns / 25),
  )
  .map(({ columns, awkward, plainRows }) => {
    const pairs = [...Array(plainRows).fill(["x", PLAIN]), ...awkward];
    return {
      columns,
      rows: pairs.map(([note, data], index) =>
        columns.map((name) => ({ id: index + 1, note, data })[name]),
      ),
    };
  });

const counts = {};
afterAll(() => console.log(counts));

/** Rows in an order of their own, with each packet or its JSON as a value. Some styles have no null. */
const comparable = (rows, { columns }, read) =>
  rows
    .map((row) => row.map((cell) => (cell === "NULL" ? "" : String(cell ?? ""))))
    .map((row) => row.map((cell, index) => (columns[index] === "data" && cell ? read(cell) : cell)))
    .map((row) => JSON.stringify(row))
    .sort();

function attempt(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** The kinds of file that are read by default as what they look like, whoever wrote them. */
function defaultFor(exported, style, { columns }) {
  const delimiter = /'([;|])'/.exec(style.form)?.[1] ?? ",";
  const isOtherCommaFile =
    /'[,;|]'|ESCAPE '/.test(style.form ?? "") && !/CSV$|HEADER$|ESCAPED BY/.test(style.form);
  if (isOtherCommaFile && attempt(() => parseCsv(exported, { delimiter }))) return "valid RFC 4180";
  if (/E'\\t' CSV/.test(style.form) && !/(?:^|\t)"/m.test(exported)) return "rows with tabs";
  return columns.length === 1 && /^(?:(?:<.*)?\n)+$/.test(exported) ? "plain lines" : undefined;
}

async function outcomeOf(tool, style, table, exported) {
  if (exported === undefined) return "not kept by the tool itself";
  const loadsAs = (bytes, read) =>
    isDeepStrictEqual(
      attempt(() => comparable(tool.loadAndRead(style, bytes, table), table, read)),
      comparable(table.rows, table, parse),
    );
  const isRight = async (options) =>
    loadsAs(Buffer.concat(await collect(migrate(exported, options))), JSON.parse);
  const refusal = await isRight({}).catch((error) => error);
  if (refusal === true) return "right";
  const known = defaultFor(exported, style, table);
  const isAdvised =
    refusal instanceof WddxError && refusal.reason.includes(`in: "${style.option}"`);
  // A load that failed half of the way may have dropped the table.
  if (refusal === false) tool.fill(table);
  if ((refusal ? isAdvised : known) && (await isRight({ in: style.option }).catch(() => false)))
    return refusal
      ? "refused, then right with the option"
      : `read as ${known}, and right with the option`;
  tool.fill(table);
  const isKept = loadsAs(exported, parse);
  tool.fill(table);
  if (!isKept) return "not kept by the tool itself";
  return `FAILED ${refusal.message ?? "wrong"}: ${JSON.stringify(exported.toString().slice(-500))}`;
}

describe.each(Object.entries({ POSTGRES, MARIADB, SQLITE, SPREADSHEET }))("%s", (_, tool) => {
  test.each(tables)("table %#", { timeout: 300_000 }, async (table) => {
    const failures = [];
    // Each load replaces the table, so everything is exported first.
    tool.fill(table);
    const exports = new Map(
      Object.values(tool.styles).map((style) => [style, attempt(() => style.export(table))]),
    );
    for (const [name, style] of Object.entries(tool.styles)) {
      // One column shows no separator, so it can only be read with the usual one.
      if (
        table.columns.length === 1 &&
        /^(?:DELIMITER|FIELDS TERMINATED BY) '[,|]'$/.test(style.form)
      )
        continue;
      const outcome = await outcomeOf(tool, style, table, exports.get(style));
      if (outcome.startsWith("FAILED")) failures.push(`${name}: ${outcome}`);
      else counts[outcome] = (counts[outcome] ?? 0) + 1;
    }
    expect(failures).toEqual([]);
  });
});
