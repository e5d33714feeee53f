import { latin1Of } from "#platform";
import { canonicalEncoding, encodingFromMark, encodingFromZeros } from "../../base/decoder.js";
import type { FileEncoding } from "./codec.js";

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
  // A declaration counts only before the data, because a cell may quote one.
  const [preamble = ""] = latin1Of(head).split(/^(?:INSERT|COPY)\s|<body\b|<wddxPacket/im, 1);
  const label = DECLARATIONS.map((pattern) => pattern.exec(preamble)?.[1]).find(Boolean);
  return { certain, declared: legacyEncodingNamed(label) };
}

/** The legacy encoding that a file or a database means by a name. Unicode and unknown names give `undefined`. */
export function legacyEncodingNamed(name: string | undefined): string | undefined {
  const label = name?.toLowerCase();
  if (label === undefined || /^(?:utf|unicode|sql_ascii|binary)/.test(label)) return undefined;
  return canonicalEncoding(
    Object.hasOwn(SERVER_NAMES, label)
      ? (SERVER_NAMES[label] as string)
      : label.replace(/^win(?=\d)/, "windows-").replace(/^iso_8859_/, "iso-8859-"),
  );
}
