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
    source: ["src/convert", "src/inspect"],
    tests: [
      "test/convert/",
      "test/inspect/",
      ...["diff", "view", "commands", "convert", "migrate"].map((name) => `test/cli/${name}`),
    ],
  },
  edit: {
    source: ["src/edit"],
    tests: ["test/edit/", "test/cli/several-edits", "test/cli/editing"],
  },
  json: {
    source: ["src/formats/json"],
    tests: ["test/formats/json", "test/convert/", "test/embedded/json-losses"],
  },
  cli: {
    source: ["src/cli"],
    tests: ["test/cli/", "test/processes/signals", "test/processes/node-flags"],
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
