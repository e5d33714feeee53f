import { latin1Of } from "#platform";
import { canonicalEncoding, encodingFromMark, encodingFromZeros } from "../base/decoder.js";
import type { FileEncoding } from "./carrier.js";

const DECLARATIONS = [
  /^(?:\/\*!\d+ )?SET (?:NAMES|client_encoding\s*(?:=|TO))\s*'?([\w-]+)/im,
  /^\s*<\?xml\s[^>]*?\bencoding\s*=\s*["']([^"'>]+)/,
  /^\s*<(?:!doctype html|html|head|meta)[^]*?\bcharset=["']?([\w-]+)/i,
];

/** The names that MySQL and PostgreSQL have for encodings that the web calls otherwise. */
const SERVER_NAMES: Readonly<Record<string, string>> = {
  cp932: "shift_jis",
  ujis: "euc-jp",
  eucjpms: "euc-jp",
  euc_jp: "euc-jp",
  euckr: "euc-kr",
  euc_kr: "euc-kr",
  uhc: "euc-kr",
  euc_cn: "gbk",
  koi8r: "koi8-r",
  koi8u: "koi8-u",
  latin7: "iso-8859-13",
  latin9: "iso-8859-15",
  latin10: "iso-8859-16",
  tis620: "windows-874",
  macroman: "macintosh",
};

/** What the start of a file, and the caller, say of its encoding. */
export function encodingOfFile(head: Uint8Array, chosen: string | undefined): FileEncoding {
  const certain = encodingFromMark(head) ?? chosen ?? encodingFromZeros(head);
  // Only what comes before the data is the file's own word.
  const [preamble = ""] = latin1Of(head).split(/^(?:INSERT|COPY)\s|<body\b|<wddxPacket/im, 1);
  const label =
    DECLARATIONS.map((pattern) => pattern.exec(preamble)?.[1])
      .find(Boolean)
      ?.toLowerCase() ?? "utf-8";
  if (/^(?:utf|unicode|sql_ascii|binary)/.test(label)) return { certain, declared: undefined };
  const known =
    SERVER_NAMES[label] ??
    label.replace(/^win(?=\d)/, "windows-").replace(/^iso_8859_/, "iso-8859-");
  return { certain, declared: canonicalEncoding(known) };
}
