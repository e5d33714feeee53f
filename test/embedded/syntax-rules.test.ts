import { describe, expect, test } from "vitest";
import { CellQueue } from "../../src/embedded/scan/cell-queue.js";
import { Evidence, LIKELIHOOD } from "../../src/embedded/syntaxes/syntax.js";
import { FILE_SYNTAXES } from "../../src/embedded/syntaxes/table.js";
import { PACKETS } from "../../src/embedded/scan/payloads.js";

/** Scans a file in one syntax, and gives what its rules have met. */
function evidenceIn(text, syntax, sample = sampleOf(text)) {
  const evidence = new Evidence(syntax);
  new CellQueue(syntax.createScanner(sample, evidence), PACKETS).advance(text, 0, true);
  return evidence;
}

function sampleOf(text) {
  const separator = text.includes("\t") ? "\t" : ",";
  return { text, fileName: "", payload: PACKETS, hasRows: false, separator };
}

const { raw } = String;
const examplePacket = (text) => `<wddxPacket><data><string>${text}</string></data></wddxPacket>`;
const A = examplePacket("a");

/** For the name of each rule, a file in which a scanner meets it. */
const EXAMPLES = {
  "rows of different lengths": "a,b\n1,2,3\n",
  "a row of column names": `id,data\n1,${A}\n`,
  "a byte order mark or CRLF": "1,a\r\n",
  "a quote that never ends": '1,"a\n',
  "a quote in the middle of a cell": '1,3" nail\n',
  "a cell between quotes": '1,"a"\n',
  "a doubled quote between quotes": '1,"3"" nail"\n',
  "a quote with a backslash before it": '1,"3\\" nail"\n',
  "quotes around text that needs none": '1,"a"\n',
  "text without quotes": "id,data\n",
  "a packet in quotes": `"${A}"\n`,
  "a packet without quotes": `1,${A}\n`,
  "\\N for a null": "1,\\N\n",
  "a backslash before a line break": '1,"a\\\nb"\n',
  "a line break without a backslash": '1,"a\nb"\n',
  "a backslash between the tags of a packet": raw`<wddxPacket>\n<data/></wddxPacket>`,
  "a backslash between quotes that escapes nothing": '1,"C:\\data"\n',
  "a backslash before the quotes of a packet's own attribute": raw`1,"<wddxPacket version=\"1.0\"/>"`,
  "a packet that goes on after a backslash and a separator": `1,${examplePacket("a\\,b")}\n`,
  "an escape such as \\r": '1,"D:\\reports"\n',
  "an escape that MySQL does not know": '1,"C:\\data"\n',
  "an escape that MySQL does not write": "1\tD:\\reports\n",
  "an escape that COPY does not write": "1\tC:\\data\n",

  "a string that never ends": "SELECT 'a",
  "a name in backticks": "DROP TABLE `t`;",
  "a statement of MySQL": "LOCK TABLES t WRITE;",
  "a word straight after \\'": raw`SELECT 'it\'s';`,
  "a word straight after a string that has \\'": raw`SELECT 'C:\', 'a';`,
  'a packet whose own quotes are written \\"': raw`SELECT '<wddxPacket version=\"1.0\"/>';`,
  "a backslash that escapes nothing": raw`SELECT 'C:\data';`,
  "syntax that MySQL lacks": "SELECT E'a';",
  "syntax that is usual in other databases": 'INSERT INTO "t" VALUES (1);',

  "a line break inside a string": '"a\nb"\n',
  "a doubled quote, or an escape that JSON lacks": `"${examplePacket("C:\\data")}"\n`,
  "a packet between quotes": `sent "${A}"`,
  "a packet that fills a cell of a table": `1\t${A}\n`,
};

const rulesOf = ({ ruledOutBy = [], clues = [] }) => [...ruledOutBy, ...clues];

describe.each(FILE_SYNTAXES.filter((each) => rulesOf(each).length > 0))("$title", (syntax) => {
  test.each(rulesOf(syntax))("meets $name in its example", (rule) => {
    const evidence = evidenceIn(EXAMPLES[rule.name], syntax);
    expect(evidence.hasSeen(rule)).toBe(true);
    expect(evidence.contradiction === undefined).toBe(syntax.clues?.includes(rule) ?? false);
  });

  test("meets no rule in a plain file", () => {
    const text = syntax.shape === "sql" ? "INSERT INTO t VALUES (1, 'a');\n" : "1,2\n3,4\n";
    expect(rulesOf(syntax).filter(evidenceIn(text, syntax).hasSeen)).toEqual([]);
  });
});

const ONE_COLUMN = { separator: undefined };
const cells = (...texts) => texts.map((text) => `1,${text}\n`);
const tabbed = (...texts) => texts.map((text) => `1\t${text}\n`);
const selects = (...texts) => texts.map((text) => `SELECT ${text};`);
const escapes = (letters) => [...letters].map((letter) => `a\\${letter}b`);
const quoted = (texts) => texts.map((text) => `"${text}"`);
const inPacket = (...texts) => texts.map((text) => `<wddxPacket>${text}</wddxPacket>`);
/** The ways in which a cell that holds a packet or a value of `serialize()` can start. */
const STARTS = [A, `  ${A}`, `<?xml ?>${A}`, raw`\\x3c`, "a:10:{}", "O:10:"];

/** For each file syntax, files that make it more or less likely. A file may come with more of its sample. */
const VERDICTS = {
  "CSV with doubled quotes": {
    usual: [
      ...cells(
        "a",
        raw`\N`,
        '"a"',
        raw`\N,"a,b"`,
        raw`\Nb,"a"`,
        raw`a\N,"a"`,
        raw`\N,""`,
        '"a""b"',
      ),
      ...cells(raw`<wddxPacket>a\\`, raw`a<wddxPacket>a\,b`, raw`"C:\"`, examplePacket(raw`\n`)),
      `a,b,c\n\\N,"a",${A}\n`,
      ["1;a\n", { separator: ";" }],
      ["a\n", { ...ONE_COLUMN, fileName: "a.CSV" }],
    ],
    possible: [
      ...cells('3" nail', '"a\\\nb"', '"a\\\r\nb"', '"a"b'),
      ...tabbed("a", `\\N\t"${A}"`, '\\N\t"a""b"', "\\N\r"),
      `a\tb\n\\N\t${A}\n`,
      "\ufeff1\t\\N\n",
      [`a\n${A}\n`, ONE_COLUMN],
      ["1\ta\n", { fileName: "a.log.txt" }],
    ],
    unlikely: [
      "1,2\n3\n",
      '1,"a\n',
      '1,\\N,"a"\n',
      ...tabbed("\\N", '\\N\t"a""b"\t3" nail'),
      ["1\ta\n", { fileName: "a.LOG" }],
      ["a\n", { ...ONE_COLUMN, fileName: "a.csv.txt" }],
    ],
    ruledOut: cells(
      raw`"3\" nail"`,
      raw`<wddxPacket>a\\\,b`,
      ...inPacket(raw`<header/>\t`, raw`<struct type='a'>\r\n  `, raw`</var>\n`, raw`<array>\n`),
      raw`<?xml version='1.0'?>\n${A}`,
      raw`<!DOCTYPE wddxPacket>\n${A}`,
      raw`${A}\n`,
      '"<wddxPacket>\\\n</wddxPacket>"',
    ),
  },
  "MySQL's quoted rows": {
    possible: cells(...quoted(escapes('0"\\,;|~^\n')), "NULL", raw`\N`, "-1", "1e5", '"a\r\\\nb"'),
    unlikely: cells(...quoted(escapes("'bnrtZ")), "NULLS", "a", '"a\nb"'),
    ruledOut: [
      ...cells(...STARTS, `<!---->${A}`, `\ufeff${A}`, ...quoted(escapes("Nfq")), raw`"\\\q"`),
      ...cells('"a""b"', '3" nail', '"a'),
      "1,2\n3\n",
    ],
  },
  "MySQL's rows": {
    possible: tabbed(...escapes("0nt\\\t\n,"), raw`\N`, raw`\\q`, '"a"', `a"${A}"`, "a\rb"),
    ruledOut: [...tabbed(...escapes("rbN"), ...quoted(STARTS), ` "${A}"`), "1\t2\n3\n"],
  },
  "PostgreSQL's COPY rows": {
    possible: tabbed(...escapes("bfnrtv\\|"), raw`\N`, '"a"'),
    ruledOut: [...tabbed(...escapes("0Z\n"), raw`\Na`, `"${A}"`), "1\t2\n3\n"],
  },
  "PHP's fputcsv": {
    unlikely: cells(
      raw`"a\"b"`,
      '"a""b"',
      `"see ${A}"`,
      `see ${A}`,
      raw`"a <?xml version=\"1\"?>"`,
    ),
    ruledOut: cells(A, '3" nail', '"a', raw`"<?xml version=\"1\"?>"`),
  },
  'CSV with \\" for a quote': {
    lastResort: cells(raw`"a\"b"`, raw`"a\\b"`, raw`a\b`, A),
    ruledOut: cells(raw`"ab\c"`, raw`"\\\c"`, '"a""b"', '3" nail', '"a'),
  },
  MySQL: {
    possible: selects(
      ...escapes('0"bnrtZ\\%_').map((text) => `'${text}'`),
      ...[
        raw`'it\'s' `,
        raw`'\\q'`,
        "copy FROM t",
        "pragmatic",
        "$a$",
        "a[1]",
        "name",
        "republic.a",
      ],
    ),
    unlikely: [
      ...selects(raw`'\\\q'`, "N'a'", "public.a", "replace('a')", "unistr(a)", "'a", "/* a"),
      'CREATE TABLE "t" (a int);',
    ],
    ruledOut: [
      ...selects(
        "E'a'",
        "U&'a'",
        "$$<a>$$",
        "$ab$<a>$ab$",
        "a::text",
        "[a]",
        "pg_catalog.a",
        raw`'a\', '<a>'`,
      ),
      ...["COPY t (a) TO x;", "COPY tab FROM stdin;", "PRAGMA a;", "BEGIN TRANSACTION;"],
      "SET standard_conforming_strings = on;",
    ],
  },
  "standard SQL": {
    possible: selects(
      raw`'C:\'`,
      raw`'\"'`,
      "'`'",
      "engine",
      "a, b = sql_mode",
      raw`'a s:1:\"'`,
      raw`'a\''b'`,
    ),
    lastResort: selects("'a"),
    ruledOut: [
      ...[
        "/*!40101 a */",
        "/*M!100 a */",
        "ENGINE=a",
        "ENGINE = a",
        "INSERT IGNORE t",
        "SET SQL_MODE  = 1",
      ],
      ...selects(
        raw`'<?xml version=\"1\"?>  <wddxPacket  version=\"1\"/>'`,
        raw`'s:10:\"'`,
        raw`'a:10:{i:10;a:1:{O:1:\"'`,
      ),
    ],
  },
  JSON: {
    possible: quoted(escapes('"\\/bfnrtu').map((text) => examplePacket(text))),
    lastResort: [...quoted([examplePacket(raw`\\\q`), `${A}""`]), '"a\nb"'],
  },
  "plain text": {
    possible: [`got ${A}`, `got ${A}\n1,${A}\n`, `got ${examplePacket(raw`\n`)}`],
    lastResort: [`got '${A}'`, `got ${inPacket(raw`\n`)}`],
    ruledOut: [`1,${A}\n`, `${A};1\n`],
  },
};

describe.each(Object.entries(VERDICTS))("%s", (title, verdicts) => {
  const syntax = FILE_SYNTAXES.find((each) => each.title === title);

  test.each(Object.entries(verdicts))("is %s for some files", (verdict, files) => {
    for (const file of files) {
      const [text, details] = [file].flat();
      const sample = { ...sampleOf(text), ...details };
      const { contradiction, hasSeen } = evidenceIn(text, syntax, sample);
      const likelihood = syntax.likelihood?.(hasSeen, sample) ?? LIKELIHOOD.possible;
      const found = Object.keys(LIKELIHOOD).find((name) => LIKELIHOOD[name] === likelihood);
      expect.soft(contradiction ? "ruledOut" : found, JSON.stringify(file)).toBe(verdict);
    }
  });
});
