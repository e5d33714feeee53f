// Compiled, not run: each function must give exactly the output type of a real validator.
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type } from "arktype";
import * as v from "valibot";
import { parse, parseStream, readItems, type WddxError, type WddxValue } from "wddx";
import { readWddx, wddxBody } from "wddx/http";
import { loose } from "wddx/schema";
import { z } from "zod";

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function is<Expected>(): <Actual>(value: Actual) => Same<Actual, Expected>;
const isOrder = is<{ id: number }>();

const zod = z.object({ id: z.string().transform(Number) });
const valibot = v.object({ id: v.pipe(v.string(), v.transform(Number)) });
const ark = type({ id: "string.numeric.parse" });

isOrder(parse("", { schema: zod })) satisfies true;
isOrder(parse("", { schema: valibot })) satisfies true;
isOrder(parse("", { schema: ark })) satisfies true;
isOrder(parse("", { schema: loose(zod) })) satisfies true;
isOrder(parse("", { schema: loose(toStandardJsonSchema(valibot)) })) satisfies true;
isOrder(parse("", { schema: loose(ark) })) satisfies true;
isOrder(await parseStream("", { schema: loose(zod) })) satisfies true;
isOrder(await readWddx(new Response(), { schema: loose(zod) })) satisfies true;
for await (const item of readItems("", { schema: loose(ark) })) isOrder(item) satisfies true;
wddxBody({ schema: loose(zod) });

const unchecked = parse("", { strict: true });
is<WddxValue>()(unchecked) satisfies true;
// @ts-expect-error The schema gives another type.
parse<string>("", { schema: zod });
// @ts-expect-error This is a JSON Schema.
parse("", { schema: { type: "object" } });
declare const error: WddxError;
error.issues?.[0]?.message satisfies string | undefined;
