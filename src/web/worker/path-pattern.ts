import { attempt } from "../../base/attempt.js";
import type { WddxPath } from "../../base/path.js";
import { parsePath } from "../../inspect/parse-path.js";

/** A searched path, such as `session.timeout`. It matches the end of a path, in any case. */
export class PathPattern {
  private constructor(private readonly steps: readonly string[]) {}

  /** The pattern of a text that is written as a path. A word or a number such as 1.5 is not. */
  static of(text: string): PathPattern | undefined {
    if (!/[.[]/.test(text) || /^[\d.]+$/.test(text)) return undefined;
    const path = attempt(() => parsePath(text));
    return path && new PathPattern(path.map((step) => String(step).toLowerCase()));
  }

  /** The last key may be incomplete, because the page searches while the user types. */
  endsIn(step: string | number | undefined): boolean {
    const last = this.steps.at(-1) ?? "";
    return typeof step === "string" ? step.toLowerCase().startsWith(last) : String(step) === last;
  }

  /** Indexes may be left out, so that `users.name` finds the name of every user. */
  matches(path: WddxPath): boolean {
    if (!this.endsIn(path.at(-1))) return false;
    let wanted = this.steps.length - 2;
    for (let at = path.length - 2; at >= 0 && wanted >= 0; at--) {
      if (String(path[at]).toLowerCase() === this.steps[wanted]) wanted--;
      else if (typeof path[at] !== "number") return false;
    }
    return wanted < 0;
  }
}
