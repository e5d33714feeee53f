import { convert, extract, migrate } from "wddx/convert";
import { collect, packet } from "./helpers.js";

/** A packet of one string, which is given as XML. */
export const P = (text) => packet(`<string>${text}</string>`);
/** A string of standard SQL, and one of MySQL. */
export const sql = (text) => `'${text.replaceAll("'", "''")}'`;
export const mysql = (text) => `'${text.replace(/[\\'"]/g, "\\$&")}'`;

export const PG_DUMP = "-- PostgreSQL database dump\nSET client_encoding = 'UTF8';\n";
export const MYSQL_DUMP = "-- MySQL dump\n/*!40101 SET NAMES utf8mb4 */;\n";

/** The JSON of a packet in a Unicode column: that of `convert`, with the packet's raw characters left raw. */
export const jsonOf = async (cell) =>
  Buffer.from(await convert(cell, { indent: 0 }))
    .toString()
    .slice(0, -1)
    .replace(/\\(?:\\|u\w{4})/g, (escape) => {
      const character = JSON.parse(`"${escape}"`);
      return character >= "\x7f" && cell.includes(character) ? character : escape;
    });

/** Migrates text, or bytes that are then shown as Latin-1, and gives the reasons for each skip. */
export async function migrated(input, options) {
  const skips = [];
  const onWarning = ({ code, reason }) => code === "SKIPPED" && skips.push(reason);
  const bytes = Buffer.concat(await collect(migrate(input, { ...options, onWarning })));
  return { text: bytes.toString(typeof input === "string" ? "utf8" : "latin1"), skips };
}

export const extracted = (input, options) => collect(extract(input, options));
export const valuesIn = async (input, options) =>
  (await extracted(input, options)).map(({ value }) => value);
