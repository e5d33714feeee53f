// The values that the benchmarks read and write. They are the same on every run.
import { WddxRecordset } from "wddx";

const WORDS = (
  "the of and order shipped invoice customer warehouse delivery payment pending review account " +
  "product quantity return address express standard notice balance discount supplier"
).split(" ");
const MARKUP = ["R&D", "<b>urgent</b>", '"fragile"', "it's", "a < b"];
const CITIES = ["Austin", "Novato", "Seattle", "Lisbon", "Osaka", "Cape Town", "Wellington"];

/** A small linear congruential generator: gives whole numbers below a limit. */
function createRandom() {
  let state = 2003;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

function record(id, random) {
  const pick = (list) => list[random(list.length)];
  return {
    id,
    name: [pick(WORDS), pick(WORDS)].join(" "),
    email: [pick(WORDS), id, "@example.com"].join(""),
    active: random(2) === 1,
    score: random(100_000) / 100,
    tags: Array.from({ length: 2 + random(3) }, () => pick(WORDS)),
    address: { city: pick(CITIES), zip: String(10_000 + random(89_999)), floor: null },
  };
}

/** Nested structs, such as an application stores. */
export function records(count) {
  const random = createRandom();
  return Array.from({ length: count }, (_, id) => record(id, random));
}

/** Each takes a scale, where 1 is the size that the published figures use. */
export const WORKLOADS = {
  records(scale = 1) {
    const random = createRandom();
    return Array.from({ length: 20_000 * scale }, (_, id) => record(id, random));
  },
  small: () => record(4711, createRandom()),
  /** One word in twenty needs escaping. */
  text(scale = 1) {
    const random = createRandom();
    const word = () =>
      random(20) === 0 ? MARKUP[random(MARKUP.length)] : WORDS[random(WORDS.length)];
    return Array.from({ length: 1000 * scale }, () => Array.from({ length: 1020 }, word).join(" "));
  },
  /** One character beyond Latin-1 makes the engine store a whole packet in two bytes a unit. */
  unicode(scale = 1) {
    return JSON.parse(JSON.stringify(WORKLOADS.records(scale)).replaceAll("Osaka", "大阪"));
  },
  recordset(scale = 1) {
    const random = createRandom();
    const row = (_, id) => [
      id,
      CITIES[random(CITIES.length)],
      random(1e6) / 100,
      new Date(1e12 + random(1e9) * 1000),
    ];
    const rows = Array.from({ length: 50_000 * scale }, row);
    return new WddxRecordset(["id", "city", "total", "placed"], undefined, rows);
  },
  binary(scale = 1) {
    const random = createRandom();
    return Uint8Array.from({ length: 6_000_000 * scale }, () => random(256));
  },
};
