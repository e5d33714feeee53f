/** Matches enough of a packet's start tag to identify it. */
export const PACKET_START = /<wddxPacket[ \t\r\n/>]/i;

const DOCTYPE = String.raw`<!DOCTYPE\s(?:[^[>"']|"[^"]*"|'[^']*'|\[(?:<!--(?:[^-]|-(?!-))*-->|"[^"]*"|'[^']*'|<(?!!--)|[^\]"'<])*\])*>`;
const LONGEST_DOCTYPE = 64 * 1024;
const AT_DOCTYPE = new RegExp(`^${DOCTYPE}`);
const AT_MISC = /[ \t\r\n]+|<!--[^]*?-->|<\?[^]*?\?>/y;
const OPENINGS = ["<!--", "<?", "<!DOCTYPE ", "<wddxPacket"];

/** The length of the white space, comment, instruction or DOCTYPE at `index`; 0 if none is there. */
export function outerMarkupLength(text: string, index: number): number {
  AT_MISC.lastIndex = index;
  if (AT_MISC.test(text)) return AT_MISC.lastIndex - index;
  if (!text.startsWith("<!DOCTYPE", index)) return 0;
  return AT_DOCTYPE.exec(text.slice(index, index + LONGEST_DOCTYPE))?.[0].length ?? 0;
}

/**
 * Whether text could be the incomplete start of a comment, an instruction, a DOCTYPE or a packet.
 */
export function isUnfinished(text: string): boolean {
  if (text.startsWith("<!--") || text.startsWith("<?")) return true;
  if (text.startsWith("<!DOCTYPE")) return text.length < LONGEST_DOCTYPE;
  return OPENINGS.some((opening) =>
    opening.toLowerCase().startsWith(text.slice(0, 12).toLowerCase()),
  );
}
