import fc from "fast-check";
import { WddxRecordset } from "wddx";

const AWKWARD = [
  ...[
    "<",
    ">",
    "&",
    "'",
    '"',
    "\\",
    " ",
    "\t",
    "\n",
    "\r",
    "\r\n",
    "]]>",
    "&amp;",
    "&#10;",
    "a",
    "0",
  ],
  ...["é", "日", "😀", "\u0085", "\u00a0", "\u2028", "\ufeff", "\x7f", "</script>", "<!--", "$&"],
];
const anyCharacter = fc.string({ unit: "binary", minLength: 1, maxLength: 1 });
const textOf = (...units) => fc.string({ unit: fc.oneof(...units), maxLength: 8 });
const legal = anyCharacter.filter((character) => !/[\0-\x1f\ufffe\uffff]/.test(character));
const control = fc.integer({ min: 1, max: 0x1f }).map((code) => String.fromCharCode(code));

/** Any text that a name can be. */
export const key = fc.oneof(
  textOf(fc.constantFrom(...AWKWARD), legal),
  fc.constantFrom(
    "__proto__",
    "constructor",
    "toJSON",
    "toWddx",
    "then",
    "length",
    "",
    "0",
    "7",
    "id",
    "ID",
  ),
);

/** Any text that a string can be. */
export const text = textOf(fc.constantFrom(...AWKWARD), legal, control);

export const double = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.integer(),
  fc.integer().map((cents) => cents / 100),
);

const bigint = fc
  .bigInt({ min: 2n ** 53n, max: 2n ** 130n })
  .chain((size) => fc.constantFrom(size, -size));
const date = fc
  .integer({ min: -62167219200, max: 253402300799 })
  .map((seconds) => new Date(seconds * 1000));
const scalar = fc.oneof(
  fc.constant(null),
  fc.boolean(),
  double,
  bigint,
  text,
  date,
  fc.uint8Array(),
);

/** Plain objects, which may have `__proto__` as a key. */
export const objectOf = (member, keys = key) =>
  fc.array(fc.tuple(keys, member), { maxLength: 4 }).map((entries) => Object.fromEntries(entries));

const columnNames = fc.uniqueArray(
  key.filter((name) => !name.includes(",")),
  { selector: (name) => name.toLowerCase(), minLength: 1, maxLength: 3 },
);

const recordsetOf = (cell) =>
  columnNames.chain((names) => {
    const row = fc.tuple(...names.map(() => cell));
    return fc.array(row, { maxLength: 3 }).map((rows) => new WddxRecordset(names, undefined, rows));
  });

/** Trees of `leaf`, with any further kinds of container. */
export const treeOf = (leaf, ...containers) =>
  fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3, depthSize: "medium" },
      leaf,
      fc.array(tie("value"), { maxLength: 4 }),
      objectOf(tie("value")),
      ...containers.map((container) => container(tie("value"))),
    ),
  })).value;

/** Any value that WDDX holds exactly. */
export const value = treeOf(scalar, recordsetOf);

/** The same, without recordsets. */
export const valueWithoutRecordsets = treeOf(scalar);

/** Damages text: deletes, repeats, overwrites and inserts, with `pieces` among the insertions. */
export function mutated(original, pieces) {
  const change = fc.tuple(fc.nat(), fc.nat(12), fc.oneof(fc.constantFrom("", ...pieces), fc.nat()));
  return fc
    .tuple(original, fc.array(change, { minLength: 1, maxLength: 3 }))
    .map(([start, changes]) =>
      changes.reduce((current, [position, length, piece]) => {
        const at = position % (current.length + 1);
        const inserted =
          typeof piece === "string" ? piece : current.substr(piece % (current.length + 1), length);
        return (
          current.slice(0, at) + inserted + current.slice(at + (length % 3 === 0 ? length / 3 : 0))
        );
      }, start),
    );
}

/** Scraps of XML that readers stumble over. */
export const XML_SCRAPS = [
  ...AWKWARD,
  ...[
    "\0",
    "\x01",
    "\uffff",
    "\ud83d",
    "\ude00",
    "&#1;",
    "&#xd83d;",
    "&#xde00;",
    "&#x41;",
    "&nbsp;",
    "&#",
    ";",
  ],
  ...[
    "<![CDATA[",
    "<![CDATA[x]]>",
    "-->",
    "<!-- c -->",
    "--",
    "<?pi x?>",
    "<?xml version='1.0'?>",
    "<!DOCTYPE a>",
  ],
  ...[
    "<null/>",
    "<char code='0a'/>",
    "<var name='a'>",
    "</var>",
    "</struct>",
    "</array>",
    "</wddxPacket>",
  ],
  ...["<wddxPacket/>", " type='t'", " name='n'", "/", "=", ",", "-", "9", "e", "<field name='f'/>"],
];
