export {
  registerWddxRecordsetExtension,
  WddxBinary,
  WddxRecordset,
} from "./compat/allaire-runtime.js";

export type { AllaireSerializer } from "./compat/allaire-runtime.js";
