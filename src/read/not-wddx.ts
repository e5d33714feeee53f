import { either, option, wording, type Reason } from "../base/wording.js";

type Signature = readonly [RegExp, Reason];

/**
 * The advice for a packet that is escaped inside another file. `extract` and `convert --all`
 * unescape it.
 */
export const UNESCAPE_ADVICE = either(
  "Unescape it first, or read it with extract from wddx/convert.",
  wording`Read it with convert ${option("all")}.`,
);

/** Files that are not text at all. */
const ARCHIVES: readonly Signature[] = [
  [/^\x1f[\x8b‹]/, "The input is compressed with gzip. Decompress it first."],
  [
    /^PK(?:\x03\x04|\x05\x06)/,
    "The input is a zip archive. Unpack it first, or, if it is a spreadsheet, save it as CSV.",
  ],
  [/^\xd0\xcf\x11\xe0/, "The input is an old Office document. Save it as CSV."],
  [/^PGDMP/, "The input is an archive of pg_dump. Turn it into SQL with pg_restore -f."],
  [/^SQLite format 3\0/, "The input is an SQLite database. Turn it into SQL with .dump."],
  [/^\xfd7zXZ\0/, "The input is compressed with xz. Unpack it with xz -d."],
  [/^\x5d\0\0[^]{2}\xff{8}/, "The input is compressed with lzma. Unpack it with xz -d."],
  [/^BZh[1-9](?:1AY&SY|\x17rE8P)/, "The input is compressed with bzip2. Unpack it with bzip2 -d."],
  [
    /^(?:\x28\xb5\x2f\xfd|[P-_]\x2a\x4d\x18)/,
    "The input is compressed with Zstandard. Unpack it with zstd -d.",
  ],
  [
    /^(?:\x04\x22\x4d|\x02\x21\x4c)\x18/,
    "The input is compressed with LZ4. Unpack it with lz4 -d.",
  ],
  [/^LZIP\x01/, "The input is compressed with lzip. Unpack it with lzip -d."],
  [/^\x1f\x9d/, "The input is compressed with compress. Unpack it with gzip -d."],
  [/^7z\xbc\xaf/, "The input is a 7-Zip archive. Unpack it with 7z x."],
  [/^Rar!\x1a/, "The input is a RAR archive. Unpack it with unrar x."],
  [
    /^toc\.dat\0[^]{249}ustar/,
    "The input is a tar archive of pg_dump. Turn it into SQL with pg_restore -f.",
  ],
  [/^(?=[^]{0,256}\0)[^]{257}ustar[\0 ]/, "The input is a tar archive. Unpack it with tar -xf."],
  [
    /^PGCOPY\n\xff/,
    "The input is in the binary format of PostgreSQL's COPY. Export it again with FORMAT text or csv.",
  ],
  [/^\xfebin/, "The input is a binary log of MySQL. Dump the database with mysqldump."],
  [
    /^TAPE\0/,
    "The input is a backup of SQL Server. Restore it, and generate a script of its data.",
  ],
  [/^\0\x01\0\0Standard (?:Jet|ACE)/, "The input is an Access database. Export its tables as CSV."],
  [/^PAR1\x15/, "The input is a Parquet file. Export it as CSV."],
  [/^%PDF-/, "The input is a PDF document. Find the data that it was made from."],
];

/** Encodings and containers that the parsers of whole files do not remove. */
const WRAPPINGS: readonly Signature[] = [
  ...ARCHIVES,
  [/^```/, "The input is inside a Markdown code fence. Remove the two lines of backticks."],
  [
    /^[^\s",]*%3CwddxPacket/i,
    wording`The packet is percent-encoded, as in a URL. ${UNESCAPE_ADVICE}`,
  ],
  [
    /^&(?:lt|#0*60|#x0*3c);(?:wddxPacket|\?xml)/i,
    wording`The packet is escaped as HTML or XML text. ${UNESCAPE_ADVICE}`,
  ],
  [
    /^(?:\\(?:u00|x)3cwddxPacket|[{[]+\\"|(?:a:\d+:\{(?:i:\d+;)?)*[sO]:\d+:\\")/i,
    "The input is escaped with backslashes, as in a string of JSON or SQL. Unescape it first.",
  ],
];

const OTHERS: readonly Signature[] = [
  [
    /^$/,
    "The input is empty. If your source uses an empty value for null, test for that before parsing.",
  ],
  [/&lt;wddxPacket/i, wording`The packet is escaped as HTML or XML text. ${UNESCAPE_ADVICE}`],
  [
    /^<(?:!doctype html|html|head|body|title|h[1-6]|p|b|br|div|span|table|script|style|meta|font|pre)\b/i,
    "The input is an HTML page, not WDDX. It may be the server's error or login page: read it.",
  ],
  [
    /^(?:\/\/)?(?:[{["]|(?:true|false|null|-?\d[\d.]*)\s*$)/,
    wording`The input is JSON, not WDDX. Use ${either("JSON.parse", wording`convert ${option("from", "json")}`)}, or ask the server for returnFormat=wddx.`,
  ],
  [
    /^(?:[aOCEsibd]:[\d-]|N;)/,
    wording`The input is PHP's serialize() text. Read it with ${either("wddx/php-serialize", wording`convert ${option("from", "php-serialize")}`)}.`,
  ],
  [/^<[A-Za-z_]/, "The input is XML, but it has no <wddxPacket>. Check where it came from."],
  [/^\S*%[0-9a-f]{2}\S*\s*$/i, "The input is percent-encoded, as in a URL. Decode it first."],
  [
    /^(?=.*[a-z])(?=.*[A-Z])(?:[\w+/-]{16,}(?:\r?\n[\w+/-]*)*={0,2}|[\w+/]{2,}={1,2})\s*$/,
    "The input looks like base64. Decode it first.",
  ],
];

/** Returns a message that names the input's binary file type, given its first bytes. */
export function explainArchive(head: string): Reason | undefined {
  return ARCHIVES.find(([pattern]) => pattern.test(head))?.[1];
}

/** Returns a message that names the encoding or container around the input, given its start. */
export function explainWrapping(head: string): Reason | undefined {
  return WRAPPINGS.find(([pattern]) => pattern.test(head))?.[1];
}

/** Returns a message that says what the input is instead of WDDX, given its start. */
export function explainNotWddx(head: string): Reason {
  const known = explainWrapping(head) ?? OTHERS.find(([pattern]) => pattern.test(head))?.[1];
  const advice = either(
    "",
    wording` If it is in another format, name that with ${option("from")}.`,
  );
  return (
    known ??
    wording`The input has no <wddxPacket>. Check where it came from, and its encoding.${advice}`
  );
}
