import type { JSX } from "preact";
import { FILE_KINDS, type FileKind } from "../../convert/file-kinds.js";
import { FORMAT_LABELS, OPTION_LABELS } from "../labels.js";
import type { Choices } from "../protocol.js";
import { Checkbox, Select } from "./controls.js";

interface Props {
  choices: Choices;
  isList: boolean;
  onChange: (changed: Choices) => void;
}

const ENCODINGS = `utf-8 utf-16le utf-16be windows-1250 windows-1251 windows-1252 windows-1253
  windows-1254 windows-1255 windows-1256 windows-1257 windows-1258 windows-874 iso-8859-2 iso-8859-5
  iso-8859-7 iso-8859-15 koi8-r macintosh shift_jis euc-jp euc-kr gb18030 big5`.split(/\s+/);
const KIND_LABELS: Record<FileKind, string> = {
  sql: "Standard SQL",
  mysql: "MySQL",
  csv: "CSV",
  "csv-backslash": "CSV with backslashes",
  json: "JSON",
  html: "HTML",
  url: "URL-encoded",
  text: "Plain text",
};
const ZONES = Intl.supportedValuesOf("timeZone");

/** The options of reading. */
export function OptionsPanel({ choices, isList, onChange }: Props): JSX.Element {
  const select = (
    option: "from" | "in" | "encoding" | "timeZone" | "keyCase" | "maxDepth" | "maxBytes",
    values: readonly string[],
    none: string,
  ) => {
    const value = choices[option]?.toString();
    return (
      <Select
        id={`option-${option}`}
        label={OPTION_LABELS[option]}
        none={none}
        // A flag may have given a value that is not in the list.
        values={value === undefined || values.includes(value) ? values : [value, ...values]}
        texts={option === "in" ? KIND_LABELS : { ...FORMAT_LABELS, Infinity: "None" }}
        value={value}
        onChange={(chosen) =>
          onChange({ [option]: chosen && option.startsWith("max") ? Number(chosen) : chosen })
        }
      />
    );
  };
  const columns = (option: "only" | "except") => (
    <label class="field">
      {OPTION_LABELS[option]}
      <input
        id={`option-${option}`}
        type="text"
        placeholder="table.column, …"
        defaultValue={choices[option]?.join(", ")}
        onChange={({ currentTarget }) => {
          const names = currentTarget.value.split(",").map((name) => name.trim());
          onChange({ [option]: names.some(Boolean) ? names.filter(Boolean) : undefined });
        }}
      />
    </label>
  );
  const toggle = (option: "all" | "nested" | "recover" | "strict", checked = choices[option]) => (
    <Checkbox
      label={OPTION_LABELS[option]}
      checked={checked}
      onChange={(isOn) => onChange({ [option]: isOn })}
    />
  );
  return (
    <section id="options" aria-label="Options of reading">
      {select("from", BUILT_IN.inputFormats, "Detect")}
      {select("encoding", ENCODINGS, "Detect")}
      {select("timeZone", ZONES, "UTC")}
      {select("keyCase", ["lower", "upper"], "As written")}
      {select("maxDepth", ["Infinity"], "1,000")}
      {select("maxBytes", ["Infinity"], "256 MiB")}
      {toggle("recover")}
      {toggle("strict")}
      {toggle("nested")}
      {toggle("all", isList)}
      {select("in", FILE_KINDS, "Detect")}
      {isList && columns("only")}
      {isList && columns("except")}
    </section>
  );
}
