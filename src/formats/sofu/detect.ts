import { latin1Of } from "#platform";

/** The three forms of Sofu. */
export type SofuFormat = "text" | "binary" | "ml";

/** Whether bytes start as Binary Sofu does. `00 00 FE` is the byte order mark of UTF-32 text. */
export function isBinarySofu(bytes: Uint8Array): boolean {
  return /^(?:Sofu)?(?:\0\0|\x01\0|\0\x01)(?!\xfe)/.test(latin1Of(bytes.subarray(0, 7)));
}

/** Whether text starts as SofuML does. An escaped key of Sofu text has only digits after its `<`. */
export function isSofuMl(text: string): boolean {
  return /^\s*<(?:[?!]|S|sofu\b|(?:Map|List|Value)[\s/>])/.test(text);
}
