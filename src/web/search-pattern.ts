/** Matches a search text literally and in any case. The worker finds with it, and the page marks with it. */
export function patternOf(text: string, flags = ""): RegExp {
  return new RegExp(text.replace(/[$()*+./?[\\\]^{|}]/g, "\\$&"), `iu${flags}`);
}
