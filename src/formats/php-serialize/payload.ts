import { latin1Of } from "#platform";

/** How a `C:` payload affects the numbering of references. */
export interface PayloadInfo {
  /** How many reference numbers its values use, or `undefined` if that cannot be determined. */
  readonly slots: number | undefined;
  readonly hasReferences: boolean;
}

const TOKEN = /N;|[bidrR]:[\w.+-]{1,400};|a:(\d+):\{|([sEOC]):(\d+):"/g;
const AFTER_NAME = /":(\d+):\{|";/y;
/** The punctuation that ArrayObject and similar classes put between their values. */
const KNOWN_FILLER = /^[xm:;,}]*$/;

/**
 * Counts the values inside a `C:` payload. PHP gives them reference numbers like all other values,
 * so later references cannot be resolved without this count.
 */
export function scanPayload(payload: Uint8Array): PayloadInfo {
  const text = latin1Of(payload);
  let slots = 0;
  let hasReferences = false;
  let isUnderstood = true;
  let index = 0;
  TOKEN.lastIndex = 0;
  for (let token; (token = TOKEN.exec(text)) !== null; TOKEN.lastIndex = index) {
    const [whole, arrayCount = 0, kind, nameLength] = token;
    isUnderstood &&= KNOWN_FILLER.test(text.slice(index, token.index));
    index = TOKEN.lastIndex;
    let keys = Number(arrayCount);
    if (kind !== undefined) {
      AFTER_NAME.lastIndex = index + Number(nameLength);
      const rest = AFTER_NAME.exec(text);
      if (rest === null) return { slots: undefined, hasReferences };
      index = AFTER_NAME.lastIndex;
      if (kind === "O") keys = Number(rest[1]);
    }
    hasReferences ||= /^r/i.test(whole);
    // Keys and `R:` are tokens too, but have no reference number.
    slots += (whole.startsWith("R") ? 0 : 1) - keys;
  }
  isUnderstood &&= index === 0 || KNOWN_FILLER.test(text.slice(index));
  return { slots: isUnderstood && slots >= 0 ? slots : undefined, hasReferences };
}
