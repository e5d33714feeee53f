/** The names that the library knows. The build fills them in, so the page needs no second copy of it. */
export const FORMAT_NAMES = BUILT_IN.formats;

/** The extension of a new file in each output format. */
export const EXTENSIONS = BUILT_IN.extensions;

/** The packet that the page starts with. */
export const EXAMPLE = BUILT_IN.example;

declare const BUILT_IN: {
  formats: Record<"input" | "output" | "dialects", string[]>;
  extensions: Record<string, string>;
  example: string;
};
