import { expectString, optionalFunction } from "../base/arguments.js";
import { SourceText } from "../base/source-text.js";
import { createWarning, type WarningListener } from "../base/warnings.js";

/** The options of `findPackets`. */
export interface FindOptions {
  /** Is told of each packet that starts but never ends, and so is not given. */
  onWarning?: WarningListener | undefined;
}

const LANDMARK = /<wddxPacket(?:\s[^<>]*|\/)?(?:>|(?=<)|$)|<\/wddxPacket\s*>|<!\[CDATA\[|<!--/gi;
const SECTION_ENDS = new Map([
  ["<![CDATA[", "]]>"],
  ["<!--", "-->"],
]);

/** Finds each complete packet inside other text, such as a log, a page or a dump. */
export function findPackets(text: string, options?: FindOptions): Generator<string, void> {
  const spans = findPacketSpans(expectString("The text", text), options);
  return (function* () {
    for (const { start, end } of spans) yield text.slice(start, end);
  })();
}

/** Finds where each complete packet starts and ends. */
export function* findPacketSpans(
  text: string,
  options?: FindOptions,
): Generator<{ start: number; end: number }, void> {
  const onWarning = optionalFunction("onWarning", options?.onWarning);
  const source = new SourceText(text);
  const skip = (start: number) => {
    const reason = "A packet starts here but is cut short, so it is left out.";
    onWarning?.(
      createWarning("SKIPPED", reason, {
        path: [],
        ...source.locate(start),
      }),
    );
  };
  const landmarks = new RegExp(LANDMARK);
  // Searching again for a terminator that is not there would take quadratic time.
  const sectionEnds = new Map(SECTION_ENDS);
  let start = -1;
  for (let found; (found = landmarks.exec(text)) !== null;) {
    const [landmark] = found;
    if (landmark.startsWith("<!")) {
      const sectionEnd = start < 0 ? undefined : sectionEnds.get(landmark);
      const end = sectionEnd === undefined ? -1 : text.indexOf(sectionEnd, landmarks.lastIndex);
      if (end >= 0) landmarks.lastIndex = end;
      else if (start >= 0) sectionEnds.delete(landmark);
      continue;
    }
    if (!landmark.startsWith("</")) {
      if (start >= 0) skip(start);
      start = found.index;
      if (!landmark.endsWith("/>")) continue;
    }
    if (start >= 0) yield { start, end: landmarks.lastIndex };
    start = -1;
  }
  if (start >= 0) skip(start);
}
