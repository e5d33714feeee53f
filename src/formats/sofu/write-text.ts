import { replaceEach } from "../../base/strings.js";
import type { Output } from "../../write/output.js";
import { escapeKey, escapeValue } from "./escaping.js";
import type { Slot, Slots } from "./layout.js";

/**
 * Writes Sofu text 0.2. With `isPacked`, the root is written with its brackets. Otherwise it must
 * be a map.
 */
export function writeText(
  layout: Slots,
  indent: string,
  isPacked: boolean,
  output: Output,
): Output {
  // Data::Sofu reads nothing from a file without entries, unless that has braces.
  const isBareRoot = (slot: Slot) => !isPacked && slot.depth === 0 && slot.size > 0;
  const margin = ({ depth }: Slot) => (isPacked ? "" : indent.repeat(Math.max(depth - 1, 0)));
  layout.visit({
    enter(slot) {
      const { node, key } = slot;
      const comment = formatComment(slot.comment);
      if (isBareRoot(slot)) {
        output.write(`${comment}\n`);
        return;
      }
      let text = "UNDEF";
      if (node.type === "value") text = `"${escapeValue(node.value)}"`;
      else if (node.type === "reference") text = `@${layout.pathFor(node)}`;
      else if (node.type !== "undefined") text = node.type === "list" ? "(" : "{";
      const lineEnd = slot.depth === 0 && node.type === "value" && comment === "" ? "" : "\n";
      output.write(
        `${margin(slot)}${key === undefined ? "" : `${formatKey(key)} = `}${text}${comment}${lineEnd}`,
      );
    },
    leave(slot) {
      if (!isBareRoot(slot))
        output.write(`${margin(slot)}${slot.node.type === "list" ? ")" : "}"}\n`);
    },
  });
  return output;
}

/** Data::Sofu loses the leading 0 of a key unless that is escaped. */
function formatKey(key: string): string {
  return escapeKey(key).replace(/^0/, "<30>");
}

function formatComment(lines: readonly string[]): string {
  return lines.length === 0 ? "" : ` #${replaceEach(lines.join("\n"), /\n/g, () => "\n#")}`;
}
