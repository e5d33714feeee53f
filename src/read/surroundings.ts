/** Matches the start tag of a packet, as far as is needed to be sure of it. */
export const PACKET_START = /<wddxPacket[ \t\r\n/>]/i;

const DOCTYPE = String.raw`<!DOCTYPE\s(?:[^[>"']|"[^"]*"|'[^']*'|\[(?:<!--(?:[^-]|-(?!-))*-->|"[^"]*"|'[^']*'|<(?!!--)|[^\]"'<])*\])*>`;
const LONGEST_DOCTYPE = 64 * 1024;
const AT_DOCTYPE = new RegExp(`^${DOCTYPE}`);
const AT_SPACE_OR_NOTE = /[ \t\r\n]+|<!--[^]*?-->|<\?[^]*?\?>/y;
const OPENINGS = ["<!--", "<?", "<!DOCTYPE ", "<wddxPacket"];

/** The length of the white space, comment, instruction or DOCTYPE at `index`; 0 if none is there. */
export function surroundingLength(text: string, index: number): number {
  AT_SPACE_OR_NOTE.lastIndex = index;
  if (AT_SPACE_OR_NOTE.test(text)) return AT_SPACE_OR_NOTE.lastIndex - index;
  if (!text.startsWith("<!DOCTYPE", index)) return 0;
  return AT_DOCTYPE.exec(text.slice(index, index + LONGEST_DOCTYPE))?.[0].length ?? 0;
}

/** Whether text could still grow into one of those, or into the start tag of a packet. */
export function isUnfinished(text: string): boolean {
  if (text.startsWith("<!--") || text.startsWith("<?")) return true;
  if (text.startsWith("<!DOCTYPE")) return text.length < LONGEST_DOCTYPE;
  return OPENINGS.some((opening) =>
    opening.toLowerCase().startsWith(text.slice(0, 12).toLowerCase()),
  );
}

const LOOKALIKES: readonly (readonly [RegExp, string])[] = [
  [
    /^$/,
    "The input is empty. A stored value or a reply may mean null by that: check for it first.",
  ],
  [
    /^[^]*&lt;wddxPacket/i,
    "The packet is escaped as HTML or XML text. Turn its &lt; and other entities back first.",
  ],
  [
    /^<(?:!doctype html|html|head|body|title|h[1-6]|p|b|br|div|span|table|script|style|meta|font|pre)\b/i,
    "The input is an HTML page, not WDDX. It may be the server's error or login page: read it.",
  ],
  [
    /^(?:\/\/)?(?:[{["]|(?:true|false|null|-?\d[\d.]*)\s*$)/,
    "The input is JSON, not WDDX. Use JSON.parse, or ask the server for returnFormat=wddx.",
  ],
  [
    /^(?:[aOCEsibd]:[\d-]|N;)/,
    "The input is PHP's serialize() text. Read it with wddx/php-serialize.",
  ],
  [/^\x1f[\x8b‹]/, "The input is compressed with gzip. Decompress it first."],
  [/^<[A-Za-z_]/, "The input is XML, but it has no <wddxPacket>. Check where it came from."],
];

/** Says what input without a packet is instead, given the start of its content. */
export function explainNotWddx(head: string): string {
  const known = LOOKALIKES.find(([pattern]) => pattern.test(head));
  return known?.[1] ?? "The input has no <wddxPacket>. Check where it came from, and its encoding.";
}
