import { WddxError } from "../../base/errors.js";
import { codePointName, escapeMarkup } from "../../base/printable.js";
import { replaceEach } from "../../base/strings.js";
import type { Output } from "../../write/output.js";
import type { Slot, Slots } from "./layout.js";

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
const ESCAPED_IN_VALUE = /[&<>\]]|(?!(?<=\P{White_Space}) \P{White_Space})\p{White_Space}/gu;
const ESCAPED_IN_KEY = /[&<>"\t\n\r]/g;

/** Writes SofuML. The root must be a map. */
export function writeMl(layout: Slots, indent: string, output: Output): Output {
  let level = 0;
  const line = (markup: string) => {
    output.write(`\n${indent.repeat(level)}${markup}`);
  };
  const close = (name: string) => {
    level--;
    line(`</${name}>`);
  };
  const nameOf = ({ node, depth }: Slot) => (depth === 0 ? "Sofu" : ELEMENT_NAMES[node.type]);

  layout.visit({
    enter(slot) {
      const { node, key, comment } = slot;
      if (key !== undefined) {
        line(`<Element key="${escapeMarkup(checked(key), ESCAPED_IN_KEY)}">`);
        level++;
      }
      const named = node.type === "reference" ? layout.homeOf(node) : slot;
      // Ids count from 1, so a reference to 0 stays without a target.
      const id = named?.id ?? 0;
      const start = `<${nameOf(slot)} ${node.type === "reference" ? "idref" : "id"}="${id}"`;
      const text = node.type === "value" ? escapeMarkup(checked(node.value), ESCAPED_IN_VALUE) : "";
      const isLeaf = node.type !== "list" && node.type !== "map";
      const rest = !isLeaf ? ">" : text === "" ? " />" : `>${text}</${nameOf(slot)}>`;
      if (slot.depth === 0) output.write(start + rest);
      else line(start + rest);
      if (comment.length > 0) {
        output.write(`<!-- ${replaceEach(checked(comment.join("\n")), /-(?=-)/g, () => "- ")} -->`);
      }
      if (!isLeaf) level++;
      else if (key !== undefined) close("Element");
    },
    leave(slot) {
      close(nameOf(slot));
      if (slot.key !== undefined) close("Element");
    },
  });
  output.write("\n");
  return output;
}

function checked(text: string): string {
  const illegal = NOT_XML.exec(text)?.[0];
  if (illegal === undefined) return text;
  const reason = `SofuML cannot hold ${codePointName(illegal.charCodeAt(0))}. Use the text or the binary format.`;
  throw new WddxError("UNSUPPORTED_VALUE", reason);
}
