import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { parse, WddxError, WddxRecordset } from "wddx";

const HEAD = "<wddxPacket version='1.0'><header/><data>";
const TAIL = "</data></wddxPacket>";

/** Puts a packet around an element. */
export const packet = (element) => HEAD + element + TAIL;

/** The element inside a compact packet. */
export const inner = (text) => text.slice(HEAD.length, -TAIL.length);

export const utf8 = (text) => new TextEncoder().encode(text);
export const latin1 = (text) => Uint8Array.from(Buffer.from(text, "latin1"));
export const fromBase64 = (text) => Uint8Array.from(Buffer.from(text, "base64"));

/** The lines of a file in spec-fixtures/. */
export function vectors(name) {
  const text = readFileSync(new URL(`../../spec-fixtures/${name}.jsonl`, import.meta.url), "utf8");
  return text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

/** Turns the fixtures' notation for what JSON lacks into values. */
export function decode(value, classes = {}) {
  const each = (item) => decode(item, classes);
  if (Array.isArray(value)) return value.map(each);
  if (value === null || typeof value !== "object") return value;
  if ("$date" in value) return new Date(value.$date);
  if ("$bytes" in value) return fromBase64(value.$bytes);
  if ("$bigint" in value) return BigInt(value.$bigint);
  if ("$number" in value) return Number(value.$number);
  if ("$map" in value) return new Map(value.$map.map(each));
  if ("$class" in value) return Object.assign(new classes[value.$class](), each(value.fields));
  if ("$recordset" in value) {
    return new WddxRecordset(value.$recordset.names, undefined, each(value.$recordset.rows));
  }
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, each(member)]));
}

/** The `WddxError` that `work` throws. */
export function errorOf(work) {
  try {
    work();
  } catch (error) {
    if (error instanceof WddxError) return error;
    throw error;
  }
  return expect.unreachable("Nothing was thrown.");
}

/** The value of a packet, with the codes of its warnings. */
export function readWithWarnings(input, options = {}) {
  const codes = [];
  const value = parse(input, { ...options, onWarning: ({ code }) => codes.push(code) });
  return { value, codes };
}

/** Everything that can be seen of a reading: its value or error, and its warnings. */
export async function outcome(read) {
  const warnings = [];
  try {
    return { value: await read((warning) => warnings.push(warning)), warnings };
  } catch (error) {
    if (!(error instanceof WddxError)) throw error;
    return { error: { ...error, message: error.message }, warnings };
  }
}

/** Cuts text or bytes into chunks of one size. */
export function chunked(input, size) {
  return Array.from({ length: Math.ceil(input.length / size) }, (_, index) =>
    input.slice(index * size, (index + 1) * size),
  );
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

/** Arrays inside each other, `depth` deep. */
export function nested(depth) {
  let value = [];
  for (let level = 1; level < depth; level++) value = [value];
  return value;
}
