import type { WddxPath } from "../base/path.js";
import { createWarning, type WarningListener, type WddxWarningCode } from "../base/warnings.js";
import type { Reason } from "../base/wording.js";
import { LOSSES, OTHER_DAY, type Capabilities, type Feature } from "../formats/features.js";
import type { ParsedInput, ReportLoss } from "../formats/format.js";
import { FORMATS } from "../formats/table.js";
import type { ReadSettings } from "../read/options.js";
import type { ConvertSettings } from "./options.js";
import { FeatureScanner } from "./feature-scanner.js";

/** Reports each kind of loss to a listener once, at the first place where it occurs. */
export class Losses {
  /** Called for every occurrence of a loss, not only the first. */
  onLoss: ((reason: string) => void) | undefined;
  private readonly reported = new Set<string>();

  constructor(
    private readonly onWarning: WarningListener | undefined,
    /** The path in the input of the value that is being written. */
    public path: WddxPath = [],
  ) {}

  /** Reports a loss at a path inside the value that is being written. */
  readonly report = (
    code: WddxWarningCode,
    reason: Reason,
    path: WddxPath = [],
    base = this.path,
  ): void => {
    const text = String(reason);
    // A date on another day is already counted, for its lost offset.
    if (reason !== OTHER_DAY)
      this.onLoss?.(
        this.reported.size < MOST_KINDS || this.reported.has(text) ? text : "Other losses.",
      );
    if (this.reported.has(text)) return;
    if (this.reported.size < MOST_KINDS) this.reported.add(text);
    this.onWarning?.(createWarning(code, reason, { path: [...base, ...path] }));
  };

  /**
   * Returns parser settings that report dropped attributes, if they are on an ancestor of `path` or
   * inside it.
   */
  watching(settings: ReadSettings, path: WddxPath): ReadSettings {
    const onDropped = (reason: string, at: WddxPath) => {
      const isAside = at.some(
        (step, depth) => depth < path.length && String(step) !== String(path[depth]),
      );
      // An attribute of a `<field>` is reported at its first cell, but applies to every row.
      if (!isAside || reason.includes("<field>")) this.report("VALUE_CHANGED", reason, at, []);
    };
    return { ...settings, onDropped };
  }
}

/**
 * The maximum number of distinct messages to remember. Messages can quote the input, so their
 * number is unbounded.
 */
const MOST_KINDS = 1000;

/** Checks values against the capabilities of one output format. */
export class LossCheck {
  private readonly capabilities: Capabilities;
  private readonly scanner: FeatureScanner;

  constructor(
    private readonly settings: Pick<ConvertSettings, "to" | "output" | "asRecordset" | "read">,
    private readonly reportLoss: ReportLoss,
  ) {
    this.capabilities = FORMATS[settings.to].output.capabilities(settings.output);
    this.scanner = new FeatureScanner(this.capabilities);
  }

  /**
   * Reports everything that the output cannot represent, and throws if references would expand
   * beyond `maxBytes`.
   */
  check(parsed: ParsedInput, isPart = false): void {
    const { scanner, capabilities, settings } = this;
    const { original, comment } = parsed;
    scanner.run(parsed);
    const keepsReferences = capabilities.supports.includes("sharing") && !settings.asRecordset;
    const { family } = FORMATS[settings.to].output;
    const keepsOriginal = original !== undefined && original.family === family && !isPart;
    if (!keepsOriginal) scanner.checkExpansion(settings.read.maxBytes, keepsReferences);
    for (const [feature, path] of scanner.features) this.reportFeature(feature, path);
    if (scanner.rounded !== undefined) {
      this.reportLoss(
        "VALUE_CHANGED",
        `${capabilities.rounding?.reason}, so a number is rounded.`,
        scanner.rounded,
      );
    }
    if (comment) this.reportFeature("comment");
    const commented = keepsOriginal ? undefined : original?.firstComment?.();
    if (commented !== undefined)
      this.reportLoss("VALUE_CHANGED", "The comments are left out.", commented);
  }

  /** Reports a feature as lost, unless the output supports it. */
  reportFeature(feature: Feature, path?: WddxPath): void {
    const { supports, substitutes, messages } = this.capabilities;
    if (supports.includes(feature)) return;
    const title = this.capabilities.title ?? FORMATS[this.settings.to].title;
    const code = substitutes?.includes(feature) ? "TYPE_CHANGED" : "VALUE_CHANGED";
    this.reportLoss(code, messages?.[feature] ?? LOSSES[feature](title), path);
  }
}
