import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { COMMANDS } from "../src/cli/main.js";
import { ROOT } from "./support/cli.js";

// Programs depend on every name here. Add to these lists, but never take from them.

const EXPORTS = {
  index: `AbortOptions EditOptions FindOptions JavascriptOptions JsonValue PacketBuilder
    ParseOptions ReadItemsOptions ReadOptions RecordsetOptions Replacer Reviver SqlResult
    StreamedArray StringifyOptions StringifyStreamOptions TypeChooser UnsetOptions VariableNames
    WalkOptions Wddx WddxArray WddxBinary WddxBoolean WddxClass WddxClasses WddxColumnType
    WddxComponent WddxDatetime WddxDialect WddxError WddxErrorCode WddxInput WddxNode
    WddxNull WddxNumber WddxObject WddxOptions WddxPacket WddxPath WddxPlace WddxRecordset
    WddxScalar WddxScalarType WddxSource WddxString WddxStruct WddxType WddxValue
    WddxWarning WddxWarningCode addVars array2wddx classNameOf deserialize deserializeStream
    edit findPackets hash2wddx isWddx isWddxObject packetEnd packetStart parse parsePacket parseStream
    readItems scalar2wddx streamedArray stringify stringifyBytes stringifyStream toJavascript toNode
    toSqlRows    unset wddx2js`,
  php: `PhpWriteOptions wddx_add_vars wddx_deserialize wddx_packet_end wddx_packet_start
    wddx_serialize_value wddx_serialize_vars`,
  runtime: `AllaireSerializer WddxBinary WddxRecordset registerWddxRecordsetExtension`,
  http: `NodeMessage NodeResponse ReadWddxOptions SendWddxOptions WddxMiddleware readWddx
    sendWddx wddxBody wddxResponse`,
  schema: `loose`,
  dom: `DomBuilder DomNode DomOptions XmlBuilder appendPacket fromElement toDocument`,
  "php-serialize": `PhpEnum PhpOpaque PhpParseOptions PhpValue parse parseSession stringify
    stringifySession`,
  sofu: `SofuByteOrder SofuComment SofuData SofuFormat SofuList SofuMap SofuNode SofuParseOptions
    SofuReference SofuStringifyOptions SofuUndefined SofuValue ToDocumentOptions commentsOf
    detectFormat escapeKey escapeValue importComments parse parseDocument stringify toData
    toDocument unescapeKey`,
  convert: `ConvertOptions DetectOptions ExtractOptions Extracted InputFormat MigrateOptions
    OutputFormat convert detect extract migrate`,
};

const FLAGS = {
  convert: `all as-recordset bom comment dates declaration dialect encoding except from header in indent key-case max-bytes
    max-depth milliseconds name nested only out-dir output path precision quiet recordset recover
    separator skip-bad strict style time-zone to types with-place`,
  view: `all encoding except flat from full in key-case max-bytes max-depth nested only path
    quiet recover strict textconv time-zone`,
  check: `all encoding except from in max-bytes max-depth only quiet recover strict time-zone`,
  diff: `encoding from full key-case max-bytes max-depth nested path quiet recover strict time-zone`,
  format: `compact encoding indent max-bytes max-depth output quiet recover strict write`,
  get: `dates encoding from indent json key-case max-bytes max-depth nested quiet recordset recover strict
    time-zone`,
  set: `dialect encoding existing max-bytes max-depth nested output quiet recover strict type
    value-file`,
  migrate: `dates dry-run encoding except from in key-case max-bytes max-depth nested only output quiet
    recordset recover report require-all skip-bad strict time-zone write`,
  unset: `encoding max-bytes max-depth nested output quiet recover strict`,
  web: `all encoding except from in key-case max-bytes max-depth nested only output quiet recover
    strict time-zone`,
};

const fileOf = (entry) => join(ROOT, "src", `${entry}.ts`);
const program = ts.createProgram(Object.keys(EXPORTS).map(fileOf), {
  module: ts.ModuleKind.NodeNext,
  noLib: true,
  types: [],
});

test("the entry points", () => {
  const { exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const paths = [...Object.keys(EXPORTS), "runtime-script", "package.json"].map((entry) =>
    entry === "index" ? "." : `./${entry}`,
  );
  expect(Object.keys(exports).sort()).toEqual(paths.sort());
});

test.each(Object.entries(EXPORTS))("the values and types that %s exports", (entry, names) => {
  const checker = program.getTypeChecker();
  const exported = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(fileOf(entry))),
  );
  expect(exported.map(({ name }) => name).sort()).toEqual(names.split(/\s+/));
});

test("the commands and their flags", () => {
  const actual = Object.entries(COMMANDS).map(([name, { flags }]) => [name, flags.toSorted()]);
  expect(actual).toEqual(Object.entries(FLAGS).map(([name, flags]) => [name, flags.split(/\s+/)]));
});

test.each(Object.entries(EXPORTS))(
  "the list of exports has a line for each of %s",
  (entry, names) => {
    const sections = readFileSync(join(ROOT, "docs/api.md"), "utf8").split("\n## ");
    const title = entry === "index" ? "`wddx`" : `\`wddx/${entry}\``;
    const lines = sections
      .find((text) => text.startsWith(title))
      .matchAll(/\[`(\w+)`\]\(.+\) +\| \S/g);
    expect([...lines].map(([, name]) => name).sort()).toEqual(names.split(/\s+/));
  },
);
