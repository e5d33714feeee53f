import { PHP_CLASS_KEY } from "../values/label.js";

/** How an output represents class names and `Map`s, for which WDDX has no standard. */
export interface Shapes {
  /**
   * The key of the first member, which holds an instance's class name. If it is `undefined`, the
   * `type` attribute is used.
   */
  readonly classKey: string | undefined;
  /** Whether a `Map` keyed 0, 1, 2… is an array. */
  readonly listsFromMaps: boolean;
}

/** The shapes of most outputs. */
export const WDDX_SHAPES: Shapes = { classKey: undefined, listsFromMaps: false };

/** The shapes of PHP's packets and of `serialize()`. */
export const PHP_SHAPES: Shapes = { classKey: PHP_CLASS_KEY, listsFromMaps: true };
