import type { LimitOptions } from "../../base/limits.js";
import type { WarningListener } from "../../base/warnings.js";
import type { WddxClasses } from "../../values/classes.js";

/** The options of `parse`. */
export interface PhpParseOptions extends LimitOptions {
  /** The only classes that the text can have instantiated. Default: none. */
  classes?: WddxClasses | undefined;
  /** The encoding of strings. Any that is not valid in it stays bytes. Default: UTF-8. */
  encoding?: string | undefined;
  /** Mends the lengths of strings, where only one reading fits. Default: false. */
  recover?: boolean | undefined;
  /** Is told of repeated keys, of keys that are not valid text, and of mended lengths. */
  onWarning?: WarningListener | undefined;
}
