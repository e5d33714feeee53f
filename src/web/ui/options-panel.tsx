import type { JSX } from "preact";
import { FILE_KINDS } from "../../convert/file-kinds.js";
import { OPTION_LABELS } from "../labels.js";
import type { Choices } from "../protocol.js";
import { FORMAT_NAMES } from "./built-in.js";
import { Select } from "./controls.js";

interface Props {
  choices: Choices;
  isList: boolean;
  onChange: (changed: Choices) => void;
}

const ENCODINGS = `utf-8 utf-16le utf-16be windows-1250 windows-1251 windows-1252 windows-1253
  windows-1254 windows-1255 windows-1256 windows-1257 windows-1258 windows-874 iso-8859-2 iso-8859-5
  iso-8859-7 iso-8859-15 koi8-r macintosh shift_jis euc-jp euc-kr gb18030 big5`.split(/\s+/);
const ZONES = Intl.supportedValuesOf("timeZone");

/** The options of reading. */
export function OptionsPanel({ choices, isList, onChange }: Props): JSX.Element {
  const select = (
    option: "from" | "in" | "encoding" | "timeZone",
    values: readonly string[],
    none = "Detect",
  ) => (
    <Select
      id={`option-${option}`}
      label={OPTION_LABELS[option] ?? ""}
      none={none}
      values={values}
      value={choices[option]}
      onChange={(value) => onChange({ [option]: value })}
    />
  );
  const toggle = (option: "all" | "nested" | "recover", checked = choices[option]) => (
    <label class="switch">
      <input
        type="checkbox"
        checked={checked ?? false}
        onChange={({ currentTarget }) => onChange({ [option]: currentTarget.checked })}
      />
      {OPTION_LABELS[option]}
    </label>
  );
  return (
    <section id="options" aria-label="Options of reading">
      {select("from", FORMAT_NAMES.input)}
      {select("encoding", ENCODINGS)}
      {select("timeZone", ZONES, "UTC")}
      {isList && select("in", FILE_KINDS)}
      {toggle("recover")}
      {toggle("all", isList)}
      {toggle("nested")}
    </section>
  );
}
