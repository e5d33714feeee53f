export { WddxError } from "./base/errors.js";
export { toNode, WddxArray, WddxStruct } from "./objects/node.js";
export { scalar2wddx } from "./objects/convert-scalar.js";
export { array2wddx, hash2wddx, wddx2js } from "./objects/converters.js";
export { WddxPacket } from "./objects/packet.js";
export { WddxRecordset } from "./objects/recordset.js";
export {
  WddxBinary,
  WddxBoolean,
  WddxDatetime,
  WddxNull,
  WddxNumber,
  WddxString,
} from "./objects/scalars.js";
export { isWddxObject } from "./objects/value.js";
export { deserialize, parsePacket } from "./read/deserialize.js";
export { isWddx, parse } from "./read/parse.js";
export { deserializeStream, parseStream } from "./stream/parse-stream.js";
export { readItems } from "./stream/read-items.js";
export { streamedArray, stringifyStream } from "./stream/stringify-stream.js";
export { edit } from "./text/edit.js";
export { unset } from "./text/unset.js";
export { findPackets } from "./text/find-packets.js";
export { classNameOf } from "./values/label.js";
export { toSqlRows } from "./formats/sql-parameters.js";
export { Wddx } from "./compat/wddx-pm.js";
export { toJavascript } from "./write/javascript.js";
export { addVars, PacketBuilder, packetEnd, packetStart } from "./write/packet-builder.js";
export { stringify, stringifyBytes } from "./write/stringify.js";

export type { WddxInput } from "./base/bytes.js";
export type { WddxErrorCode, WddxPlace } from "./base/errors.js";
export type { WddxPath } from "./base/path.js";
export type { WddxWarning, WddxWarningCode } from "./base/warnings.js";
export type { WddxColumnType } from "./objects/column.js";
export type { WddxNode } from "./objects/node.js";
export type { TypeChooser } from "./objects/converters.js";
export type { JsonValue, WddxScalarType, WddxType } from "./objects/data-object.js";
export type { WddxObject, WddxValue } from "./objects/value.js";
export type { WddxScalar } from "./objects/scalars.js";
export type { SqlResult } from "./objects/sql-results.js";
export type { RecordsetOptions } from "./objects/sql-rows.js";
export type { ParseOptions, ReadOptions, Reviver } from "./read/options.js";
export type { ReadItemsOptions } from "./stream/read-items.js";
export type { AbortOptions, WddxSource } from "./stream/source.js";
export type { StreamedArray, StringifyStreamOptions } from "./stream/stringify-stream.js";
export type { EditOptions } from "./text/edit.js";
export type { UnsetOptions } from "./text/unset.js";
export type { FindOptions } from "./text/find-packets.js";
export type { WddxClass, WddxClasses } from "./values/classes.js";
export type { WddxComponent } from "./values/label.js";
export type { WddxOptions } from "./compat/wddx-pm.js";
export type { WddxDialect } from "./write/dialects.js";
export type { JavascriptOptions } from "./write/javascript.js";
export type { StringifyOptions, WalkOptions } from "./write/options.js";
export type { VariableNames } from "./write/packet-builder.js";
export type { Replacer } from "./write/walk.js";
