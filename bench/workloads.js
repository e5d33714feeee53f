// The packets that the benchmarks read and write. They are the same on every run.
import { parse, stringify } from "wddx";

const WORDS = (
  "the of and order shipped invoice customer warehouse delivery payment pending review account " +
  "product quantity return address express standard notice balance discount supplier"
).split(" ");
const ACCENTED = ["café", "Zoë", "Müller", "São", "señor"];
const MARKUP = ["R&D", "<b>urgent</b>", '"fragile"', "it's", "a < b"];
const CITIES = ["Austin", "Novato", "Seattle", "Lisbon", "Osaka", "Cape Town", "Wellington"];
const LATIN_CITIES = [...CITIES.slice(0, 4), "Zürich", "São Paulo", "Besançon"];
const WORLD_CITIES = ["大阪", "서울", "Москва", "L’Aquila", "€uropa", "北京市", "Austin"];

/** A small linear congruential generator: gives whole numbers below a limit, and picks from lists. */
function createRandom() {
  let state = 2003;
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  return { below, pick: (list) => list[below(list.length)] };
}

/** Nested structs, such as an application stores. */
export function records(count, cities = LATIN_CITIES) {
  const { below, pick } = createRandom();
  return Array.from({ length: count }, (_, id) => ({
    id,
    name: [pick(WORDS), pick(WORDS)].join(" "),
    email: [pick(WORDS), id, "@example.com"].join(""),
    active: below(2) === 1,
    score: below(100_000) / 100,
    tags: Array.from({ length: 2 + below(3) }, () => pick(WORDS)),
    address: { city: pick(cities), zip: String(10_000 + below(89_999)), floor: null },
  }));
}

const packetOf = (element) =>
  `<wddxPacket version='1.0'><header/><data>${element}</data></wddxPacket>`;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

function query(columns, rowCount) {
  const fields = Object.entries(columns).map(
    ([name, cell]) => `<field name='${name}'>${times(rowCount, cell).join("")}</field>`,
  );
  const tag = `<recordset rowCount='${rowCount}' fieldNames='${Object.keys(columns)}' type='coldfusion.sql.QueryTable'>`;
  return packetOf(`${tag}${fields.join("")}</recordset>`);
}

const unpaddedDate = ({ below }) =>
  `<dateTime>${2001 + below(20)}-${1 + below(12)}-${1 + below(28)}T${below(24)}:${below(60)}:${below(60)}+10:0</dateTime>`;

/** Each takes a scale, where 1 is the size that the published figures use, and gives a packet. */
export const WORKLOADS = {
  records: (scale = 1) => stringify(records(20_000 * scale)),
  "one record": () => stringify(records(1, ["Zürich"])[0]),
  /** One word in twenty needs escaping, and one in twenty has an accent. */
  text(scale = 1) {
    const { below, pick } = createRandom();
    const word = () => pick([MARKUP, ACCENTED][below(20)] ?? WORDS);
    return stringify(times(1000 * scale, () => times(1020, word).join(" ")));
  },
  "CJK records": (scale = 1) => stringify(records(20_000 * scale, WORLD_CITIES)),
  "UUID keys"(scale = 1) {
    const { below, pick } = createRandom();
    const uuid = () =>
      [8, 4, 4, 4, 12]
        .map((length) => times(length, () => below(16).toString(16)).join(""))
        .join("-");
    return stringify(Object.fromEntries(times(60_000 * scale, () => [uuid(), pick(WORDS)])));
  },
  /** As ColdFusion's neo-*.xml: typed structs with many different keys, and numbers such as `7.0`. */
  config(scale = 1) {
    const { below, pick } = createRandom();
    const scalar = () =>
      pick([
        `<boolean value='${below(2) === 1}'/>`,
        `<number>${below(5000)}.0</number>`,
        `<string>${times(below(4), () => pick(WORDS)).join(".")}</string>`,
      ]);
    const keyOf = () => pick(WORDS) + pick(WORDS).toUpperCase() + below(10);
    const struct = (count, value) =>
      `<struct type='coldfusion.server.ConfigMap'>${times(count, () => `<var name='${keyOf()}'>${value()}</var>`).join("")}</struct>`;
    const file = struct(14, () => struct(2 + below(14), scalar));
    return packetOf(`<array length='${1000 * scale}'>${file.repeat(1000 * scale)}</array>`);
  },
  /** A query of pages in HTML, as a CMS exports it. */
  "CMS pages"(scale = 1) {
    const random = createRandom();
    const { below, pick } = random;
    const line = () =>
      `<char code='09'/>&lt;p class="${pick(WORDS)}"&gt;${times(3 + below(20), () => pick(WORDS)).join(" ")}&amp;nbsp;&lt;/p&gt;<char code='0d'/><char code='0a'/>`;
    const columns = {
      TITLE: () => `<string>${pick(WORDS)} ${pick(WORDS)}</string>`,
      BODY: () => `<string>${times(1 + below(20), line).join("")}</string>`,
      UPDATED: () => unpaddedDate(random),
    };
    return query(columns, 4000 * scale);
  },
  query(scale = 1) {
    const random = createRandom();
    const columns = {
      ID: (id) => `<number>${id}.0</number>`,
      CITY: () => `<string>${random.pick(CITIES)}</string>`,
      TOTAL: () => `<number>${random.below(1e6) / 100}</number>`,
      PLACED: () => unpaddedDate(random),
    };
    return query(columns, 50_000 * scale);
  },
  binary(scale = 1) {
    const { below } = createRandom();
    return stringify(Uint8Array.from({ length: 6_000_000 * scale }, () => below(256)));
  },
};

/** The workloads that PHP and JSON hold as the same values, and so can write. */
export const PORTABLE = Object.keys(WORKLOADS).slice(0, 6);

/** The value of a workload. */
export const valueOf = (name, scale) => parse(WORKLOADS[name](scale));
