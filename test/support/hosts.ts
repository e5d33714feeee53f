// Writes cells as each kind of file does, independently of the code under test.

const hex = (text) => Buffer.from(text).toString("hex");
const doubled = (text, quote = "'") => quote + text.replaceAll(quote, quote + quote) + quote;
const ESCAPES = { "\n": "n", "\r": "r", "\t": "t" };
const slashed = (text, special) => text.replace(special, (found) => `\\${ESCAPES[found] ?? found}`);
const markup = (text) =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const attribute = (text) => markup(text).replaceAll('"', "&quot;").replaceAll("'", "&#39;");
const percent = (text) =>
  encodeURIComponent(text).replace(/[!'()*]/g, (found) => `%${hex(found).toUpperCase()}`);
const inserts = (head, cell) => ({
  head,
  row: (text, other) => `INSERT INTO t VALUES (1,${cell(other)},${cell(text)});\n`,
});
const POSTGRES = "-- PostgreSQL database dump\n";
const MYSQL = "/*!40101 SET NAMES utf8mb4 */;\n";
const copied = (text) => slashed(text, /[\\\n\r\t]/g);
const dollars = (text) => {
  let tag = "$$";
  while ((text + tag).indexOf(tag) < text.length) tag = `${tag.slice(0, -1)}x$`;
  return tag + text + tag;
};

/** For each host: its first lines, a row with a cell of interest and another, and its last lines. */
export const HOSTS = {
  "PostgreSQL COPY": {
    head: `${POSTGRES}COPY public.t (id, a, b) FROM stdin;\n`,
    row: (text, other) => `1\t${copied(other)}\t${copied(text)}\n`,
    tail: "\\.\n\nSELECT 'it''s';\n",
  },
  "PostgreSQL bytea": {
    head: `${POSTGRES}COPY t FROM stdin;\n`,
    row: (text, other) => `${copied(other)}.\t\\\\x${hex(text)}\n`,
    tail: "\\.\n",
  },
  "PostgreSQL INSERT": inserts(POSTGRES, doubled),
  "PostgreSQL E''": inserts("", (text) => `E${doubled(copied(text))}`),
  "PostgreSQL dollar quotes": inserts("", dollars),
  mysqldump: inserts(MYSQL, (text) => `'${slashed(text, /[\\'"\n\r]/g)}'`),
  "MySQL hexadecimal": inserts(MYSQL, (text) => `0x${hex(text)}`),
  SQLite: inserts("PRAGMA foreign_keys=OFF;\n", doubled),
  "SQL Server": {
    head: "\ufeffUSE [shop]\r\nGO\r\n",
    row: (text, other) =>
      `INSERT [dbo].[it's] VALUES (N${doubled(other)}, N${doubled(text)})\r\nGO\r\n`,
    encode: (text) => Buffer.from(text, "utf16le"),
  },
  CSV: {
    head: "a,b\r\n",
    row: (text, other) => `${doubled(other, '"')},${doubled(text, '"')}\r\n`,
  },
  "CSV with semicolons": {
    head: "\ufeffa;b\n",
    row: (text, other) => `${doubled(text, '"')};${doubled(other, '"')}\n`,
  },
  "TSV with quotes": {
    head: "a\tb\n",
    row: (text, other) => `${doubled(other, '"')}\t${doubled(text, '"')}\n`,
  },
  "TSV with backslashes": {
    head: "",
    row: (text, other) => `\\N\t${copied(text)}\t${copied(other)}\n`,
    options: { in: "sql" },
  },
  JSON: {
    head: "[",
    row: (text, other) => `${JSON.stringify({ [other]: other, text })},`,
    tail: "null]",
  },
  NDJSON: { head: "", row: (text, other) => `${JSON.stringify([other, text])}\n` },
  "HTML attributes": {
    head: "<!doctype html><form>",
    row: (text, other) => `<input title='${attribute(other)}' value="${attribute(text)}">`,
  },
  "XML text": {
    head: "<?xml version='1.0'?><rows>",
    row: (text, other) => `<a>${markup(other)}</a><b>${markup(text)}</b>`,
    tail: "</rows>",
  },
  "XML CDATA": {
    head: "<rows>",
    row: (text) => `<b><![CDATA[${text.replaceAll("]]>", "]]]]><![CDATA[>")}]]></b>`,
    tail: "</rows>",
  },
  "access log": {
    head: "",
    row: (text, other) =>
      `::1 - [8/Mar/2024] "GET /a?o=${percent(other)}&p=${percent(text)}&z HTTP/1.1" 200\n`,
  },
  log: { head: "", row: (text) => `12:00:00,123 INFO got ${text} in 3 ms\n` },
};
