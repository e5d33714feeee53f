import type { LimitOptions } from "../../base/limits.js";
import type { WarningListener } from "../../base/warnings.js";
import type { WddxClasses } from "../../values/classes.js";

/** The options of `parse`. */
export interface PhpParseOptions extends LimitOptions {
  /** The classes that the parser may instantiate, by their PHP names. Default: none. */
  classes?: WddxClasses | undefined;
  /**
   * The character encoding of strings. A string that is invalid in it is returned as bytes.
   * Default: UTF-8.
   */
  encoding?: string | undefined;
  /** Fixes wrong string lengths, if only one fix is possible. Default: false. */
  recover?: boolean | undefined;
  /**
   * Receives a warning for each duplicate key, each key that is not valid text, and each fixed
   * length.
   */
  onWarning?: WarningListener | undefined;
}
