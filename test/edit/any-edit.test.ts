// Every edit of a generated file must give the expected value, and keep all other bytes.
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse, WddxRecordset } from "wddx";
import { setInFile, unsetInFile } from "../../src/edit/edit-file.js";
import { text as anyText } from "../support/arbitraries.js";

const declaring = (name) => `<?xml version="1.0" encoding="${name}"?>\r\n`;
const latin1 = (text) => Buffer.from(text, "latin1");
const utf16 = (text) => Buffer.from(text, "utf16le");
/** Each has a `letter` that is not ASCII. In Shift_JIS, its second byte is that of `]`. */
const ENCODINGS = [
  { letter: "😀", start: "", encode: Buffer.from },
  { letter: "é", start: "\ufeff", encode: Buffer.from },
  { letter: "😀", start: "\ufeff", encode: utf16 },
  { letter: "日", start: "\ufeff", encode: (text) => utf16(text).swap16() },
  { letter: "é", start: declaring("ISO-8859-1"), encode: latin1 },
  {
    letter: "ゾ",
    start: declaring("Shift_JIS"),
    encode: (text) => latin1(text.replaceAll("ゾ", "\x83]")),
  },
];

const escaped = (text) =>
  text
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;")
    .replaceAll("\r", "&#13;");
/** The ways to write a packet inside a string. */
const ESCAPES = [
  escaped,
  (text) => text.replace(/[&<>'"\r]/g, (character) => `&#${character.charCodeAt(0)};`),
  (text) => escaped(text).replaceAll("\n", "<char code='0a'/>"),
  (text) => `<![CDATA[${text.replaceAll("]]>", "]]]]><![CDATA[>")}]]>`,
];

function treesWith(letter) {
  const scalar = fc.constantFrom(
    ...["<number>1</number>", "<number>111</number>", "<string>aa</string>", "<string/>"],
    ...[`<string>${letter};&lt;</string>`, "<string><![CDATA[<]]></string>", "<null/>"],
    ...["<dateTime>2001-2-3T4:5:6Z</dateTime>", "<binary>YQ==</binary>"],
  );
  const key = fc.constantFrom("a", "b&c", letter);
  const { tree } = fc.letrec((tie) => {
    const members = fc.uniqueArray(fc.tuple(key, tie("tree")), {
      selector: ([name]) => name,
      maxLength: 2,
    });
    const rows = fc.array(fc.tuple(tie("tree"), scalar), { maxLength: 2 });
    return {
      tree: fc.oneof(
        { maxDepth: 3 },
        scalar,
        fc.record({ items: fc.array(tie("tree"), { maxLength: 3 }) }),
        fc.record({ members }),
        fc.record({ members, hidden: key }),
        fc.record({ names: fc.constant(["a", letter]), rows }),
        {
          weight: 2,
          arbitrary: fc.record({ packet: tie("tree"), escape: fc.constantFrom(...ESCAPES) }),
        },
      ),
    };
  });
  return fc.record({ items: fc.tuple(tree, tree) });
}

/** Writes a tree as a packet. `mark` gets each piece of text that an edit may change. */
function written(tree, space, mark, path = [], nested = false) {
  const edit = (kind, ...steps) => ({ kind, path: [...path, ...steps], nested });
  const child = (value, ...steps) => written(value, space, mark, [...path, ...steps], nested);
  const removable = (step, text) => mark([edit("unset", step)], space + text);
  const count = (steps, text) =>
    mark(
      steps.map((step) => edit("unset", step)),
      text,
    );
  const { items, members, hidden, names, rows, packet, escape } = tree;
  let text = tree;
  if (packet) {
    const inner = escape(inPacket(written(packet, space, mark, path, true)));
    return mark(nested ? [] : [edit("set")], `<string>${inner}</string>`);
  } else if (items) {
    const content = items.map((item, index) => removable(index, child(item, index))).join("");
    text = `<array length="${count([...items.keys()], items.length)}">${content}${space}</array>`;
  } else if (rows) {
    const fields = names.map((name, column) => {
      const cells = rows.map((row, index) => removable(index, child(row[column], index, name)));
      const field = `<field name='${name}'>${cells.join("")}</field>`;
      return mark([edit("unset", name)], space + field);
    });
    text = `<recordset rowCount='${count([...rows.keys()], rows.length)}' fieldNames='${count(names, names.join())}'>${fields.join("")}</recordset>`;
  } else if (members) {
    const scope = hidden ? " scope='this'" : "";
    const vars = members.map(([key, value]) =>
      removable(key, `<var${scope} name='${escaped(key)}'>${child(value, key)}</var>`),
    );
    const content = vars.join("") + mark([edit("set", "new")], "") + space;
    if (!hidden) text = `<struct>${content}</struct>`;
    else {
      const secret = `<var scope='variables' name='${escaped(hidden)}'><null/></var>`;
      text = `<component name='C'>${removable(hidden, secret)}${content}</component>`;
    }
  }
  return mark([edit("set")], text);
}

const inPacket = (text) =>
  `<wddxPacket version='1.0'><!-- > --><header/><data>${text}</data></wddxPacket>`;

/** Parses a packet and the packets inside it. */
function valueOf(input, warnings) {
  const expand = (value) => {
    if (typeof value === "string" && value.startsWith("<wddxPacket"))
      return { $packet: valueOf(value, warnings) };
    if (value instanceof WddxRecordset)
      return { $names: [...value.names], $rows: expand(value.toRows()) };
    if (Array.isArray(value)) return value.map(expand);
    return value?.constructor === Object ? mapMembers(value, expand) : value;
  };
  return expand(parse(input, { onWarning: ({ code }) => warnings.add(code) }));
}

const mapMembers = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

/** What `valueOf` must give after `set`. */
function withValue(old, path, given, nested) {
  if (old?.$packet !== undefined && nested)
    return { $packet: withValue(old.$packet, path, given, nested) };
  if (path.length === 0) return given;
  if (old.$rows) return { ...old, $rows: withValue(old.$rows, path, given, nested) };
  const [step, ...rest] = path;
  const value = withValue(old[step], rest, given, nested);
  return Array.isArray(old) ? old.with(step, value) : { ...old, [step]: value };
}

/** What `valueOf` must give after `unset`. */
function without(old, paths) {
  if (paths.length === 0) return old;
  if (old.$packet !== undefined) return { $packet: without(old.$packet, paths) };
  const stays = (step) => !paths.some((path) => path.length === 1 && path[0] === step);
  if (old.$rows) {
    const columns = old.$names.filter((name) => !stays(name));
    const cells = columns.flatMap((name) => old.$rows.map((_, row) => [row, name]));
    return { $names: old.$names.filter(stays), $rows: without(old.$rows, [...paths, ...cells]) };
  }
  const inside = (step) => paths.filter((path) => path[0] === step).map((path) => path.slice(1));
  const entries = [...(Array.isArray(old) ? old.entries() : Object.entries(old))]
    .filter(([step]) => stays(step))
    .map(([step, value]) => [step, without(value, inside(step))]);
  return Array.isArray(old) ? entries.map(([, value]) => value) : Object.fromEntries(entries);
}

/** Stands for the text that an edit may change. */
const GAP = "\ue000";
const patternOf = (text) => text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
const keyOf = JSON.stringify;

const files = fc
  .constantFrom(...ENCODINGS)
  .chain((encoding) =>
    fc.tuple(
      fc.constant(encoding),
      treesWith(encoding.letter),
      fc.constantFrom("", "\n  ", "\r\n"),
    ),
  );

/** Writes a file, and lists the edits that are possible in it. */
function fileOf([{ start, encode }, tree, space]) {
  const textWith = (mark) => `${start}${inPacket(written(tree, space, mark))}\n`;
  const edits = new Map();
  const bytes = encode(
    textWith((possible, text) => {
      for (const edit of possible) edits.set(keyOf(edit), edit);
      return text;
    }),
  );
  const warnings = new Set();
  const value = valueOf(bytes, warnings);

  function expectResult(blocks, done, expected) {
    const result = Buffer.concat(blocks);
    const later = new Set(warnings);
    expect([valueOf(result, later), later]).toEqual([expected, warnings]);
    const keys = done.map((edit) => keyOf(edit));
    const marked = textWith((possible, text) =>
      possible.some((edit) => keys.includes(keyOf(edit))) ? GAP : text,
    );
    const kept = marked.split(GAP).map((piece) => patternOf(encode(piece).toString("latin1")));
    expect(result.toString("latin1")).toMatch(new RegExp(`^${kept.join("[^]*?")}$`));
  }
  // A large file has too many to try them all.
  const ofKind = (wanted) =>
    [...edits.values()]
      .filter(({ kind }) => kind === wanted)
      .filter((_, index, all) => index % Math.ceil(all.length / 8) === 0);
  return { bytes, value, sets: ofKind("set"), unsets: ofKind("unset"), expectResult };
}

test("set changes one value, and no other byte", async () => {
  // Some of these start or end like the old values, so that the old and the new text overlap.
  const similar = fc.constantFrom(11, "a", "aaa", "]]>", { a: null, added: null });
  const values = fc.infiniteStream(
    fc.oneof({ weight: 3, arbitrary: similar }, anyText, fc.array(anyText), fc.boolean()),
  );
  await fc.assert(
    fc.asyncProperty(files, values, async (file, stream) => {
      const { bytes, value, sets, expectResult } = fileOf(file);
      for (const edit of sets) {
        const { path, nested } = edit;
        const given = stream.next().value;
        const options = { nested, type: "json" };
        const { blocks } = await setInFile(bytes, path, JSON.stringify(given), options);
        expectResult(blocks, [edit], withValue(value, path, given, nested));
      }
    }),
  );
});

test("unset removes its values, and changes no other byte", () => {
  fc.assert(
    fc.property(files, fc.nat(), (file, offset) => {
      const { bytes, value, unsets, expectResult } = fileOf(file);
      for (const [index, edit] of unsets.entries()) {
        const other = unsets[(index + offset) % unsets.length];
        // Two names in one place may be all the columns of a recordset, which must keep one.
        const [first, second] = [edit, other].map(({ path }) => path.map((step) => typeof step));
        const areAlike = edit.path.length === other.path.length && first.at(-1) === second.at(-1);
        const done = areAlike && first.at(-1) === "string" ? [edit] : [edit, other];
        const paths = done.map(({ path }) => path);
        const nested = done.some((each) => each.nested);
        expectResult(unsetInFile(bytes, paths, { nested }), done, without(value, paths));
      }
    }),
  );
});
