/** Where something stands in text. One that `isCut` never ends; `end` is then where the next may start. */
export interface Extent {
  readonly start: number;
  readonly end: number;
  readonly isCut: boolean;
}

/** What is said of a packet that never ends. */
export const CUT_SHORT =
  "A packet starts here but is cut short, so findPackets skips it. Check whether the text was truncated.";

/** Matches where a packet starts, even one that is cut inside its first tag. */
export const PACKET_OPENING = /<wddxPacket(?=[\s/><]|$)/i;

const OPENINGS = new RegExp(PACKET_OPENING, "gi");
const LANDMARK = /<(?:wddxPacket(?:\s[^<>]*|\/)?(?:>|(?=<)|$)|\/wddxPacket\s*>|!\[CDATA\[|!--)/gi;
const SECTION_ENDS: Readonly<Record<string, string>> = { "<![CDATA[": "]]>", "<!--": "-->" };
/** How a CDATA section goes on after a `]]>` that is part of its text. */
const AT_SPLIT = /\]\]>(?:\]\]&gt;|\]?\]?&gt;)?<!\[CDATA\[/y;
const SPLIT_LENGTH = 20;
/** A section that runs on for this long past the start of another packet is taken to be cut. */
const LONGEST_QUOTATION = 4 * 1024 * 1024;

/** Finds where each packet in some text starts and ends. */
export function* packetSpans(text: string): Generator<Extent, void> {
  const ends = new PacketEnds(text, true);
  for (let start = nextOpening(text, 0); start < text.length;) {
    const extent = ends.extentFrom(start) as Extent;
    yield extent;
    start = nextOpening(text, extent.end);
  }
}

/** Finds where the packets in one stretch of text end. */
export class PacketEnds {
  /** The next terminator of each kind. Searching again for a distant one would take quadratic time. */
  private readonly sectionEnds: Record<string, { from: number; at: number; isTaken?: boolean }> =
    {};

  constructor(
    private readonly text: string,
    private readonly isAll: boolean,
  ) {}

  /** The extent of the packet that starts here; `undefined` if more text has to decide. */
  extentFrom(start: number): Extent | undefined {
    const { text, isAll } = this;
    const cut = () => ({ start, end: nextOpening(text, start + 1), isCut: true });
    LANDMARK.lastIndex = start;
    for (let found; (found = LANDMARK.exec(text)) !== null;) {
      const [landmark] = found;
      const after = LANDMARK.lastIndex;
      if (landmark[1] === "!") {
        const end = this.endOfSection(landmark.toUpperCase(), after);
        if (end === "cut") return cut();
        if (end === undefined) return undefined;
        LANDMARK.lastIndex = end;
      } else if (landmark[1] === "/" || (found.index === start && landmark.endsWith("/>"))) {
        return { start, end: after, isCut: false };
      } else if (found.index > start) {
        return after < text.length || isAll ? cut() : undefined;
      }
    }
    return isAll ? cut() : undefined;
  }

  /** Where to go on after a comment or a CDATA section whose content starts at `from`. */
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
    if (quoted >= 0 && content.length - quoted > LONGEST_QUOTATION) return "cut";
    if (!isAll && end + SPLIT_LENGTH > text.length) return undefined;
    // Without a terminator, it is no section, and the reader will say what is wrong.
    if (known.at < 0) return from;
    if (quoted < 0) return end;
    AT_SPLIT.lastIndex = end;
    known.isTaken ??= endsAnothersSection(content, opener) && !AT_SPLIT.test(text);
    return known.isTaken ? "cut" : end;
  }
}

/** Whether a section's terminator is really that of a section inside a later packet. */
function endsAnothersSection(content: string, opener: string): boolean {
  const before = content.slice(0, Math.max(content.lastIndexOf(opener), 0)).toLowerCase();
  return before.lastIndexOf("<wddxpacket") > before.lastIndexOf("</wddxpacket");
}

function nextOpening(text: string, from: number): number {
  OPENINGS.lastIndex = from;
  return OPENINGS.exec(text)?.index ?? text.length;
}
