import type { WddxPlace } from "../base/errors.js";
import type { WddxPath } from "../base/path.js";
import { createWarning, type WarningListener } from "../base/warnings.js";
import { LOSSES, type Capacity, type Feature } from "../formats/features.js";
import type { Loaded, Tell } from "../formats/format.js";
import { FORMATS } from "../formats/table.js";
import type { ReadSettings } from "../read/options.js";
import type { ConvertSettings } from "./options.js";
import { Survey } from "./survey.js";

/** Tells a listener of each kind of loss once, at the first place where it occurs. */
export class Losses {
  /** Where in the input the value lies that is being written. */
  place: WddxPlace = { path: [] };
  /** Is told of every occurrence. */
  onLoss: ((reason: string) => void) | undefined;
  private readonly told = new Set<string>();

  constructor(private readonly onWarning: WarningListener | undefined) {}

  /** Tells of a loss at a path inside the value that is being written. */
  readonly tell: Tell = (code, reason, path = []) => {
    const text = String(reason);
    this.onLoss?.(this.told.size < MOST_KINDS || this.told.has(text) ? text : "Other losses.");
    if (this.told.has(text)) return;
    if (this.told.size < MOST_KINDS) this.told.add(text);
    const { place } = this;
    this.onWarning?.(createWarning(code, reason, { ...place, path: [...place.path, ...path] }));
  };

  /** Reading settings that tell of the attributes dropped on the way to `path` or inside it. */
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

/** Reasons can quote the input, so there is no end to their kinds. */
const MOST_KINDS = 1000;

/** Holds values against what one output can hold. */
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

  /** Tells of all that the output cannot hold, and refuses references that would expand too far. */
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

  /** Tells of a feature, unless the output holds it. */
  lose(feature: Feature, path?: WddxPath): void {
    const { holds, standsIn, words } = this.capacity;
    if (holds.includes(feature)) return;
    const code = standsIn?.includes(feature) ? "TYPE_CHANGED" : "VALUE_CHANGED";
    this.tell(code, words?.[feature] ?? LOSSES[feature](this.title), path);
  }
}
