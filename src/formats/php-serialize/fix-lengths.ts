/**
 * The correct length of each string whose declared length is wrong, by the offset of the declared
 * length.
 */
export type Lengths = ReadonlyMap<number, number>;

/** The open containers, innermost first, with how many keys and values each still needs. */
interface Nesting {
  readonly left: number;
  readonly outer: Nesting | undefined;
}

/** A linked list of the lengths that a candidate parse has fixed, latest first. */
interface Fix {
  readonly offset: number;
  readonly length: number;
  readonly earlier: Fix | undefined;
}

/** A candidate parse that has reached `index`. */
interface Candidate {
  readonly index: number;
  readonly open: Nesting | undefined;
  readonly fixes: Fix | undefined;
}

/**
 * A candidate parse that has stopped at a string. `from` is where the search for the string's end
 * continues.
 */
interface Fork extends Candidate {
  readonly offset: number;
  readonly written: number;
  from: number;
}

const AT_TOKEN =
  /N;|[bidrR]:[\w.+-]+;|E:\d+:"[^"]*";|(?:a|O:\d+:"[^"]*"):(\d+):\{|C:\d+:"[^"]*":(\d+):\{|s:(\d+):"/y;
const AT_NAME = /[^|]*\|/y;
const AT_END = /\s*$/y;
const VALUE_END = /";(?=[}N]|[bidrRsaOCE]:|\s*$)/g;
const SESSION_END = /";(?=[}N]|[bidrRsaOCE]:|\s*$|[^|"]+\|)/g;
const MOST_STEPS = 2_000_000;

/**
 * Finds the string lengths that make the counts and brackets of `serialize()` text consistent.
 * Returns `undefined` if none do, and `"several"` if the choice is ambiguous. Without `isThorough`,
 * it tries only the first possible end of each string.
 */
export function fixLengths(
  text: string,
  start: number,
  isSession: boolean,
  isThorough: boolean,
): Lengths | "several" | undefined {
  const search = new Search(text, start, isSession);
  // Try the earliest ends first. A later end would swallow members, and the counts would then be
  // wrong.
  const plainest = search.run("first");
  return isThorough ? (plainest ?? search.run("any") ?? search.run("even right ones")) : plainest;
}

class Search {
  private steps = 0;

  constructor(
    private readonly text: string,
    private readonly start: number,
    private readonly isSession: boolean,
  ) {}

  /**
   * `ends` chooses the candidates: the first possible end of each wrong string, every end of those,
   * or every end of all strings.
   */
  run(ends: "first" | "any" | "even right ones"): Lengths | "several" | undefined {
    const { text, isSession } = this;
    const ending = isSession ? SESSION_END : VALUE_END;
    const forks: Fork[] = [];
    const fitting: Candidate[] = [];
    const follow = (candidate: Candidate) => {
      const stop = this.follow(candidate, ends !== "even right ones");
      if (stop !== undefined && "from" in stop) forks.push(stop);
      else if (stop !== undefined) fitting.push(stop);
    };
    this.steps = ends === "first" ? Infinity : MOST_STEPS;
    follow({
      index: this.start,
      open: isSession ? undefined : { left: 1, outer: undefined },
      fixes: undefined,
    });
    for (let fork = forks.pop(); fork !== undefined; fork = forks.pop()) {
      if (this.steps < 0) return fitting.length > 0 ? "several" : undefined;
      ending.lastIndex = fork.from;
      const found = ending.exec(text);
      if (found === null) continue;
      const { offset, open, written } = fork;
      const length = found.index - fork.index;
      fork.from = found.index + 1;
      if (ends !== "first") forks.push(fork);
      follow({
        index: found.index + 2,
        open,
        fixes: length === written ? fork.fixes : { offset, length, earlier: fork.fixes },
      });
      if (fitting.length > 1) return "several";
    }
    if (fitting.length === 0) return undefined;
    const lengths = new Map<number, number>();
    for (let fix = fitting[0]?.fixes; fix; fix = fix.earlier) lengths.set(fix.offset, fix.length);
    return lengths;
  }

  /**
   * Continues to the end of the text, or to a string whose end is uncertain. Returns `undefined` if
   * the text does not fit.
   */
  private follow(
    { index, open, fixes }: Candidate,
    trustsLengths: boolean,
  ): Candidate | Fork | undefined {
    const { text, isSession } = this;
    for (; ; this.steps--) {
      const isTop = open?.outer === undefined;
      if (isTop && !open?.left) {
        if (this.after(AT_END, index) >= 0) return { index, open, fixes };
        index = isSession ? this.after(AT_NAME, index) : -1;
        open = { left: 1, outer: undefined };
      }
      if (index < 0 || open === undefined) return undefined;
      if (open.left === 0) {
        if (text[index++] !== "}") return undefined;
        open = open.outer;
        continue;
      }
      AT_TOKEN.lastIndex = index;
      const [token, count, payload, length] = AT_TOKEN.exec(text) ?? [];
      const isKey = !isTop && open.left % 2 === 0;
      if (token === undefined || (isKey && !/^[is]/.test(token))) return undefined;
      const offset = index + "s:".length;
      index += token.length;
      open = { left: open.left - 1, outer: open.outer };
      if (count !== undefined) open = { left: Number(count) * 2, outer: open };
      else if (payload !== undefined) index += Number(payload) + 1;
      else if (length !== undefined) {
        const written = Number(length);
        if (!trustsLengths || !text.startsWith('";', index + written))
          return { index, open, fixes, offset, written, from: index };
        index += written + 2;
      }
    }
  }

  private after(pattern: RegExp, index: number): number {
    pattern.lastIndex = index;
    return pattern.test(this.text) ? pattern.lastIndex : -1;
  }
}
