import type { WddxPlace } from "../base/errors.js";
import type { WddxPath } from "../base/path.js";
import { createWarning, type WarningListener } from "../base/warnings.js";
import { LOSSES, type Capacity, type Feature } from "../formats/features.js";
import type { Loaded, Tell } from "../formats/format.js";
import { FORMATS } from "../formats/table.js";
import type { ReadSettings } from "../read/options.js";
import type { ConvertSettings } from "./options.js";
import { Survey } from "./survey.js";

/** Reports each kind of loss to a listener once, at the first place where it occurs. */
export class Losses {
  /** The location in the input of the value that is being written. */
  place: WddxPlace = { path: [] };
  /** Called for every occurrence of a loss, not only the first. */
  onLoss: ((reason: string) => void) | undefined;
  private readonly told = new Set<string>();

  constructor(private readonly onWarning: WarningListener | undefined) {}

  /** Reports a loss at a path inside the value that is being written. */
  readonly tell: Tell = (code, reason, path = []) => {
    const text = String(reason);
    this.onLoss?.(this.told.size < MOST_KINDS || this.told.has(text) ? text : "Other losses.");
    if (this.told.has(text)) return;
    if (this.told.size < MOST_KINDS) this.told.add(text);
    const { place } = this;
    this.onWarning?.(createWarning(code, reason, { ...place, path: [...place.path, ...path] }));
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
      // The attribute of a field is met at its first cell, but belongs to every row.
      if (isAside && !reason.includes("<field>")) return;
      const { place } = this;
      this.place = { ...place, path: [] };
      this.tell("VALUE_CHANGED", reason, at);
      this.place = place;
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
  private readonly capacity: Capacity;
  private readonly title: string;
  private readonly family: string | undefined;
  private readonly survey: Survey;

  constructor(
    private readonly settings: Pick<ConvertSettings, "to" | "output" | "asRecordset" | "read">,
    private readonly tell: Tell,
  ) {
    const { title, output } = FORMATS[settings.to];
    this.capacity = output.capacity(settings.output);
    this.title = this.capacity.title ?? title;
    this.family = output.family;
    this.survey = new Survey(this.capacity);
  }

  /**
   * Reports everything that the output cannot represent, and throws if references would expand
   * beyond `maxBytes`.
   */
  check(loaded: Loaded, isPart = false): void {
    const { survey, capacity, settings } = this;
    const { original, comment } = loaded;
    survey.run(loaded);
    const keepsReferences = capacity.holds.includes("sharing") && !settings.asRecordset;
    const keepsOriginal = original !== undefined && original.family === this.family && !isPart;
    if (!keepsOriginal) survey.checkExpansion(settings.read.maxBytes, keepsReferences);
    for (const [feature, path] of survey.features) this.lose(feature, path);
    if (survey.rounded !== undefined) {
      this.tell(
        "VALUE_CHANGED",
        `${capacity.rounding?.reason}, so a number is rounded.`,
        survey.rounded,
      );
    }
    if (comment) this.lose("comment");
    const commented = keepsOriginal ? undefined : original?.firstComment?.();
    if (commented !== undefined)
      this.tell("VALUE_CHANGED", "The comments are left out.", commented);
  }

  /** Reports a feature as lost, unless the output supports it. */
  lose(feature: Feature, path?: WddxPath): void {
    const { holds, standsIn, words } = this.capacity;
    if (holds.includes(feature)) return;
    const code = standsIn?.includes(feature) ? "TYPE_CHANGED" : "VALUE_CHANGED";
    this.tell(code, words?.[feature] ?? LOSSES[feature](this.title), path);
  }
}
