import { PHP_CLASS_KEY } from "../values/label.js";

/** How an output shows the two things that JavaScript and WDDX do not settle. */
export interface Shapes {
  /** The member, always the first, that names an instance's class. Without one, `type` does. */
  readonly classKey: string | undefined;
  /** Whether a `Map` keyed 0, 1, 2… is an array. */
  readonly listsFromMaps: boolean;
}

/** The shapes of most outputs. */
export const WDDX_SHAPES: Shapes = { classKey: undefined, listsFromMaps: false };

/** The shapes of PHP's packets and of `serialize()`. */
export const PHP_SHAPES: Shapes = { classKey: PHP_CLASS_KEY, listsFromMaps: true };
