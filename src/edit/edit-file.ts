import { attempt } from "../base/attempt.js";
import { concatBytes } from "../base/bytes.js";
import { prefixPath, WddxError, within } from "../base/errors.js";
import type { WddxPath } from "../base/path.js";
import { quote } from "../base/printable.js";
import { option, wording } from "../base/wording.js";
import { decodeText } from "../read/decode-text.js";
import { resolveReadOptions, type ReadOptions, type ReadSettings } from "../read/options.js";
import { ByteSplicer } from "../text/byte-splicer.js";
import { planEdit } from "../text/edit.js";
import { Reindenter } from "../text/reindenter.js";
import { observe } from "../text/outline.js";
import type { Splice } from "../text/splice.js";
import { findTarget, suggestKey } from "../text/target.js";
import { planUnset } from "../text/unset.js";
import { resolveIndent, resolveWriteOptions, type StringifyOptions } from "../write/options.js";
import { LossCheck, Losses } from "../convert/losses.js";
import { resolveConvertOptions } from "../convert/options.js";
import { inFile, packetOnPath } from "./inner-packet.js";
import { intoComponent, readTypedText, type ValueType } from "./typed-text.js";

/** The options of removing values from a packet's bytes. */
export interface UnsetInFileOptions extends ReadOptions {
  /** Lets a path lead into a packet inside a string. */
  nested?: boolean | undefined;
}

/** The options of setting a value in a packet's bytes. */
export interface SetInFileOptions extends UnsetInFileOptions, Pick<StringifyOptions, "dialect"> {
  type?: ValueType | undefined;
  /** Refuses to add a member. */
  existing?: boolean | undefined;
  /** Keeps the new value out of error messages, since it may be a password. */
  isSecret?: boolean | undefined;
}

/** The edited bytes, and any effects that the user should be told about. */
export interface SetResult {
  readonly blocks: Uint8Array[];
  /** Whether the path named a member that was not there. */
  readonly isAdded: boolean;
  /** If so, the sentence that offers a similar key, or else empty. */
  readonly suggestion: string;
  /** Whether text that is a JSON object or array became a string, for lack of a type. */
  readonly isJsonAsString: boolean;
}

const MORE_THAN_JSON =
  "The old value had dates, binary data, recordsets or type attributes, which JSON lacks, so the new value does not have them. To keep them, set each field or item separately.";

/** Sets one value in the bytes of a packet from text, and keeps every other byte. */
export async function setInFile(
  bytes: Uint8Array,
  path: WddxPath,
  given: string,
  { nested = false, existing, isSecret, type, ...options }: SetInFileOptions,
): Promise<SetResult> {
  const settings = resolveReadOptions(options);
  const text = decodeText(bytes, settings);
  const packet = packetOnPath(text, path, settings, { nested, entersLast: true });
  const target = within(packet.base, () => findTarget(packet.root, packet.path));
  const { old, container } = target;
  const isAdded = old === undefined && container.tag.role === "container";
  const suggestion = isAdded ? suggestKey(container, path.at(-1)) : "";
  if (isAdded && existing) {
    const reason = wording`There is no ${quote(String(path.at(-1)))} here. Check the name, or leave out ${option("existing")} to add the field.${suggestion}`;
    throw new WddxError("INVALID_ARGUMENT", reason, { path: path.slice(0, -1) });
  }
  const typed = await readTypedText(given, type, target, settings, isSecret).catch(
    (error: unknown) => {
      throw prefixPath(path, error);
    },
  );
  const { value, keepsAll } =
    old?.tag.element === "component"
      ? intoComponent(packet.text.slice(old.start, old.end), typed, settings)
      : { value: typed, keepsAll: false };
  const splice = within(packet.base, () =>
    planEdit(packet.text, target, packet.path, value, options),
  );

  const losses = new Losses(settings.onWarning, path);
  if (type === undefined && old?.holdsMoreThanJson && !keepsAll)
    losses.report("VALUE_CHANGED", MORE_THAN_JSON);
  const { dialect } = options;
  new LossCheck(resolveConvertOptions({ to: "wddx", dialect }), losses.report).check({ value });
  const hasNoType = type === undefined && old?.tag.element !== "string";
  return {
    blocks: spliced(
      bytes,
      text,
      [inFile(packet, splice, resolveWriteOptions({ dialect }))],
      settings,
    ),
    isAdded,
    suggestion,
    isJsonAsString: hasNoType && typeof value === "string" && isJsonContainer(value),
  };
}

/**
 * Removes values from a packet's bytes, and keeps every other byte. All paths refer to the original
 * packet.
 */
export function unsetInFile(
  bytes: Uint8Array,
  paths: readonly WddxPath[],
  { nested = false, ...options }: UnsetInFileOptions,
): Uint8Array[] {
  const settings = resolveReadOptions(options);
  const silent = { ...settings, onWarning: undefined };
  const plan = (text: string, path: WddxPath, read: ReadSettings) => {
    const packet = packetOnPath(text, path, read, { nested, entersLast: false });
    const splices = within(packet.base, () => planUnset(packet.text, packet.root, packet.path));
    return splices.map((splice) => inFile(packet, splice, resolveWriteOptions(undefined)));
  };
  const original = decodeText(bytes, settings);
  // Removals are keyed by their range, so that two ways to write one path count once.
  const removals = new Map<string, { path: WddxPath; splices: Splice[]; end: number }>();
  for (const [index, path] of paths.entries()) {
    const splices = plan(original, path, index === 0 ? settings : silent);
    const { start = 0, end = 0 } = splices.at(-1) ?? {};
    removals.set(`${start} ${end}`, { path, splices, end });
  }
  // In this order, no removal changes an index that a later one uses.
  const [first, ...others] = [...removals.values()].sort(
    (a, b) => b.path.length - a.path.length || b.end - a.end,
  );
  let blocks = spliced(bytes, original, first?.splices ?? [], settings);
  for (const { path } of others) {
    const current = concatBytes(blocks);
    const text = decodeText(current, silent);
    blocks = spliced(current, text, plan(text, path, silent), settings);
  }
  return blocks;
}

/** Indents the bytes of a packet or, with an empty `indent`, compacts them. */
export function layOutFile(
  bytes: Uint8Array,
  indent: number | string,
  options: ReadOptions,
): Uint8Array[] {
  const settings = resolveReadOptions(options);
  const text = decodeText(bytes, settings);
  const splicer = new ByteSplicer(bytes, text, settings);
  observe(text, settings, new Reindenter(text, resolveIndent(indent), splicer.splice));
  return splicer.finish();
}

function spliced(
  bytes: Uint8Array,
  packet: string,
  splices: readonly Splice[],
  settings: ReadSettings,
): Uint8Array[] {
  const splicer = new ByteSplicer(bytes, packet, settings);
  for (const { start, end, text } of splices) splicer.splice(start, end, text);
  return splicer.finish();
}

function isJsonContainer(text: string): boolean {
  return /^\s*[[{]/.test(text) && attempt((): unknown => JSON.parse(text)) !== undefined;
}
