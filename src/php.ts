export {
  wddx_add_vars,
  wddx_deserialize,
  wddx_packet_end,
  wddx_packet_start,
  wddx_serialize_value,
  wddx_serialize_vars,
} from "./compat/php-functions.js";

export type { PhpWriteOptions } from "./compat/php-functions.js";
