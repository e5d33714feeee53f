/**
 * The offsets of a packet in text. If the packet is truncated, `end` is where the next one may
 * start.
 */
export interface PacketRange {
  readonly start: number;
  readonly end: number;
  readonly isCut: boolean;
}

/** Matches where a packet starts, even one that is cut inside its first tag. */
export const PACKET_OPENING = /<wddxPacket(?=[\s/><]|$)/i;

const OPENINGS = new RegExp(PACKET_OPENING, "gi");
const PACKET_TAG_OR_SECTION =
  /<(?:wddxPacket(?:\s[^<>]*|\/)?(?:>|(?=<)|$)|\/wddxPacket\s*>|!\[CDATA\[|!--)/gi;
const PACKET_NAME = /wddxPacket/gi;
const SECTION_ENDS: Readonly<Record<string, string>> = { "<![CDATA[": "]]>", "<!--": "-->" };
/** Matches a CDATA section that is closed and reopened in order to escape a `]]>` in its text. */
const AT_SPLIT = /\]\]>(?:\]\]&gt;|\]?\]?&gt;)?<!\[CDATA\[/y;
const SPLIT_LENGTH = 20;
/**
 * A comment or CDATA section that continues this far past another packet's start counts as
 * truncated.
 */
const MAX_SECTION_OVERRUN = 4 * 1024 * 1024;

/** Finds where the packets in one piece of text end. */
export class PacketEnds {
  /** The next terminator of each kind. Searching again for a distant one would take quadratic time. */
  private readonly sectionEnds: Record<
    string,
    { from: number; at: number; belongsToLaterPacket?: boolean }
  > = {};

  constructor(
    private readonly text: string,
    private readonly isAll: boolean,
  ) {}

  /** Returns the range of the packet that starts here, or `undefined` if more text is needed. */
  rangeFrom(start: number): PacketRange | undefined {
    const { text, isAll } = this;
    const cut = () => ({ start, end: nextOpening(text, start + 1), isCut: true });
    PACKET_TAG_OR_SECTION.lastIndex = start;
    for (let found; (found = PACKET_TAG_OR_SECTION.exec(text)) !== null;) {
      const [landmark] = found;
      const after = PACKET_TAG_OR_SECTION.lastIndex;
      if (landmark[1] === "!") {
        const end = this.endOfSection(landmark.toUpperCase(), after);
        if (end === "cut") return cut();
        if (end === undefined) return undefined;
        PACKET_TAG_OR_SECTION.lastIndex = end;
      } else if (landmark[1] === "/" || (found.index === start && landmark.endsWith("/>"))) {
        return { start, end: after, isCut: false };
      } else if (found.index > start) {
        return after < text.length || isAll ? cut() : undefined;
      } else PACKET_TAG_OR_SECTION.lastIndex = passOrdinaryTags(text, after);
    }
    return isAll ? cut() : undefined;
  }

  /**
   * Returns the offset at which to resume after a comment or CDATA section whose content starts at
   * `from`.
   */
  private endOfSection(opener: string, from: number): number | "cut" | undefined {
    const { text, isAll } = this;
    let known = this.sectionEnds[opener];
    if (known === undefined || from < known.from || (known.at >= 0 && known.at < from)) {
      known = this.sectionEnds[opener] = {
        from,
        at: text.indexOf(SECTION_ENDS[opener] ?? "", from),
      };
    }
    const end = known.at < 0 ? text.length : known.at;
    const content = text.slice(from, end);
    const quoted = content.search(PACKET_OPENING);
    if (quoted >= 0 && content.length - quoted > MAX_SECTION_OVERRUN) return "cut";
    if (!isAll && end + SPLIT_LENGTH > text.length) return undefined;
    // Without a terminator this is not a section. The parser will report the error.
    if (known.at < 0) return from;
    if (quoted < 0) return end;
    AT_SPLIT.lastIndex = end;
    known.belongsToLaterPacket ??= endsAnothersSection(content, opener) && !AT_SPLIT.test(text);
    return known.belongsToLaterPacket ? "cut" : end;
  }
}

/** Whether a section's terminator is really that of a section inside a later packet. */
function endsAnothersSection(content: string, opener: string): boolean {
  const before = content.slice(0, Math.max(content.lastIndexOf(opener), 0)).toLowerCase();
  return before.lastIndexOf("<wddxpacket") > before.lastIndexOf("</wddxpacket");
}

/** Skips to the next packet's tag if no section comes first, which is quicker than trying every `<`. */
function passOrdinaryTags(text: string, from: number): number {
  PACKET_NAME.lastIndex = from;
  if (!PACKET_NAME.test(text)) return from;
  const tagStart = Math.max(PACKET_NAME.lastIndex - "</wddxPacket".length, from);
  return text.slice(from, tagStart + 1).includes("!") ? from : tagStart;
}

/** The offset at which the next packet starts, or else the length of the text. */
export function nextOpening(text: string, from: number): number {
  OPENINGS.lastIndex = from;
  return OPENINGS.exec(text)?.index ?? text.length;
}
