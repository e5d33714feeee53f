import { expectSchema, type StandardSchema } from "../read/standard-schema.js";
import { Coercion } from "./coercion.js";
import { jsonSchemaOf } from "./json-schema.js";

/**
 * Wraps a schema so that it first undoes what the loose types of CFML and PHP did to a value. For
 * example, `ORDERID` becomes `orderId`, `"YES"` becomes true, and a recordset becomes its rows.
 *
 * @throws WddxError if the schema cannot describe itself as Standard JSON Schema.
 */
export function loose<Output>(schema: StandardSchema<Output>): StandardSchema<Output> {
  const root = jsonSchemaOf(expectSchema("The argument of loose", schema));
  const validate = (given: unknown) => {
    const { value, issue } = new Coercion(root).run(given) ?? { value: given };
    return issue ? { issues: [issue] } : schema["~standard"].validate(value);
  };
  return { "~standard": { version: 1, vendor: "wddx", validate } };
}
