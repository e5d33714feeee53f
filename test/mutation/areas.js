/** For each area, the source to mutate and the tests that should notice, quickest first. */
export const AREAS = {
  embedded: {
    source: ["src/embedded"],
    tests: ["test/embedded/", "test/cli/migrate"],
  },
  http: {
    source: ["src/http"],
    tests: ["test/entries/http", "test/http/"],
  },
  convert: {
    source: ["src/convert", "src/inspect", "src/edit"],
    tests: [
      "test/convert/",
      "test/inspect/",
      "test/edit/",
      ...["diff", "view", "editing", "several-edits", "commands", "convert", "migrate"].map(
        (name) => `test/cli/${name}`,
      ),
    ],
  },
  fast: {
    source: ["src/read/fast"],
    tests: [
      "test/read/fast-lane",
      "test/text",
      "test/read/",
      "test/stream/streams",
      "test/isolation",
    ],
  },
};

/** Slow tests whose processes get no environment, and so never see a mutant. */
export const SKIPPED_TESTS = /does not fill a small heap/;
