import { WddxRecordset } from "wddx";

/** For each column of a recordset, the elements that are written for its cells. */
export function writtenCells(recordset, options = {}) {
  const fields = recordset.asPacket(options).matchAll(/<field name='(.*?)'>(.*?)<\/field>/gs);
  return Object.fromEntries([...fields].map(([, name, cells]) => [name, cells]));
}

/** A driver's result as a recordset of the driver's types. */
export const typedByDriver = (result) => WddxRecordset.fromResult(result, { types: "driver" });

export const number = (digits) => `<number>${digits}</number>`;
export const string = (text) => `<string>${text}</string>`;
export const dateTime = (text) => `<dateTime>${text}</dateTime>`;
export const boolean = (truth) => `<boolean value='${truth}'/>`;
export const array = (...items) => `<array length='${items.length}'>${items.join("")}</array>`;
