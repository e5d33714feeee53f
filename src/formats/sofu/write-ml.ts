import { createCB } from "xmlbuilder2";
import { WddxError } from "../../base/errors.js";
import { codePointName } from "../../base/printable.js";
import { TextOutput } from "../../write/text-output.js";
import type { Layout, Slot } from "./layout.js";

/** What a document starts with unless the `header` option says otherwise. */
export const ML_HEADER = `<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!DOCTYPE Sofu SYSTEM "http://sofu.sf.net/Sofu.dtd">
`;

const ELEMENT_NAMES = {
  value: "Value",
  undefined: "Undefined",
  list: "List",
  map: "Map",
  reference: "Reference",
};
const NOT_XML = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff\p{Cs}]/u;
/** Readers trim and collapse white space, apart from one space between other characters. Data::Sofu also drops a `]` in some places. */
const ESCAPED_IN_VALUE = /[&\]]|(?!(?<=\P{White_Space}) \P{White_Space})\p{White_Space}/gu;
const ESCAPED_IN_KEY = /[&\t\n\r]/g;

/** Writes SofuML. The root must be a map. */
export function writeMl(layout: Layout, indent: string): string {
  const ids = new Map<Slot, number>();
  layout.visit({ enter: (slot) => void ids.set(slot, ids.size + 1) });

  const output = new TextOutput();
  // The callback builder, because the other recurses and so cannot go deep.
  const xml = createCB({
    data: (chunk: string) => {
      output.write(chunk);
    },
    error(error: Error) {
      throw error;
    },
    spaceBeforeSlash: true,
  });
  let level = 0;
  const newLine = () => xml.txt(`\n${indent.repeat(level)}`);
  const open = (name: string, attributes: Record<string, string>) => {
    if (level > 0) newLine();
    xml.ele(name, attributes);
    level++;
  };
  const close = (isOnOwnLine: boolean) => {
    level--;
    if (isOnOwnLine) newLine();
    xml.up();
  };

  layout.visit({
    enter(slot) {
      const { node, key, comment } = slot;
      if (key !== undefined) open("Element", { key: escape(key, ESCAPED_IN_KEY) });
      const named = node.type === "reference" ? layout.homeOf(node) : slot;
      // Ids count from 1, so a reference to 0 stays without a target.
      const id = String((named && ids.get(named)) ?? 0);
      open(
        slot.depth === 0 ? "Sofu" : ELEMENT_NAMES[node.type],
        node.type === "reference" ? { idref: id } : { id },
      );
      const isLeaf = node.type !== "list" && node.type !== "map";
      if (node.type === "value" && node.value !== "") xml.txt(escape(node.value, ESCAPED_IN_VALUE));
      if (isLeaf) close(false);
      if (comment.length > 0) xml.com(` ${checked(comment.join("\n")).replace(/-(?=-)/g, "- ")} `);
      if (isLeaf && key !== undefined) close(true);
    },
    leave({ key }) {
      close(true);
      if (key !== undefined) close(true);
    },
  });
  xml.end();
  return `${output.take()}\n`;
}

/** xmlbuilder2 leaves named and decimal references as they are, and escapes the other markup. */
function escape(text: string, escaped: RegExp): string {
  return checked(text).replace(escaped, (found) =>
    found === "&" ? "&amp;" : `&#${found.charCodeAt(0)};`,
  );
}

function checked(text: string): string {
  const illegal = NOT_XML.exec(text)?.[0];
  if (illegal === undefined) return text;
  const reason = `SofuML cannot hold ${codePointName(illegal.charCodeAt(0))}. Use the text or the binary format.`;
  throw new WddxError("UNSUPPORTED_VALUE", reason);
}
