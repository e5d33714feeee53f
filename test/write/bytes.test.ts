import fc from "fast-check";
import { expect, test } from "vitest";
import { parse, stringify, stringifyBytes, stringifyStream } from "wddx";
import { value } from "../support/arbitraries.js";
import { collect, errorOf, inner, packet, utf8 } from "../support/helpers.js";

test("bytes, a stream and a string are the same packet", async () => {
  await fc.assert(
    fc.asyncProperty(
      value,
      fc.constantFrom(0, 1, 1023, 70_000),
      fc.constantFrom(0, 2),
      async (original, length, indent) => {
        const long = ["x".repeat(length) + "😀\n".repeat(length % 7), original];
        const bytes = stringifyBytes(long, { indent });
        expect(Buffer.compare(bytes, utf8(stringify(long, { indent })))).toBe(0);
        expect(
          Buffer.compare(bytes, Buffer.concat(await collect(stringifyStream(long, { indent })))),
        ).toBe(0);
        expect(parse(bytes)).toEqual(long);
      },
    ),
  );
});

test("short decimals are spelled as String spells them", () => {
  fc.assert(
    fc.property(fc.integer(), fc.constantFrom(1, 10, 100, 1000), (digits, divisor) => {
      expect(inner(stringify(digits / divisor))).toBe(`<number>${digits / divisor}</number>`);
    }),
  );
});

test("a packet is not changed by the next, nor by one that is written meanwhile", () => {
  const first = stringifyBytes(["a", { toWddx: () => stringify("b").length }]);
  stringifyBytes("other");
  expect(parse(first)).toEqual(["a", stringify("b").length]);
});

test.each(["YW-j", "YW_j", "YŁJj", "Y=Jj", "YWé="])("base64 cannot be %s", (text) => {
  expect(errorOf(() => parse(packet(`<binary>${text}</binary>`))).code).toBe("INVALID_BINARY");
});

test("a writer that others interrupt again and again loses nothing, at any size", () => {
  const items = Array.from({ length: 3000 }, (_, id) => ({ id, note: "é".repeat(id % 90) }));
  const nested = items.map((item) => ({ toWddx: () => stringify(item) }));
  const expected = items.map((item) => stringify(item));
  expect(parse(stringifyBytes(nested))).toEqual(expected);
  expect(parse(stringify(nested))).toEqual(expected);
});

test("streams that take turns, with a failure between, keep to their own bytes", async () => {
  const values = ["a", "é", "語"].map((letter) => Array(9000).fill({ [letter]: letter.repeat(9) }));
  const readers = values.map((original) => stringifyStream(original).getReader());
  const chunks = values.map(() => []);
  for (let open = readers.length; open > 0;) {
    open = 0;
    for (const [index, reader] of readers.entries()) {
      const { value: chunk, done } = await reader.read();
      if (!done) open += chunks[index].push(chunk);
      expect(errorOf(() => stringifyBytes(["left behind", NaN])).code).toBe("UNSUPPORTED_VALUE");
    }
  }
  expect(chunks.map((parts) => parse(Buffer.concat(parts)))).toEqual(values);
});

test.each([0, 47, 48, 49, 2047, 2048, 70_000])(
  "a string is the same as the bytes when its first wide character comes after %i others",
  (length) => {
    for (const wide of ["€", "😀", "\n", "ÿ"]) {
      const original = ["é<", "x".repeat(length) + wide, "é".repeat(length) + wide, "é"];
      const text = stringify(original);
      expect(text).toBe(Buffer.from(stringifyBytes(original)).toString());
      expect(parse(text)).toEqual(original);
    }
    expect(errorOf(() => stringify(`${"x".repeat(length)}\ud83d`)).code).toBe("UNSUPPORTED_VALUE");
  },
);

test.each(["standard", "php", "perl", "cfml"])(
  "in the %s dialect, a key or a type is spelled the same however often it comes",
  (dialect) => {
    const keys = ["id", "it's", "a b", "__proto__", "7", "", "é", "k".repeat(64), "k".repeat(65)];
    const many = Array.from({ length: 5000 }, (_, index) => `key${index}`);
    const struct = (name) => `<struct type="${name}x"><var name="${name}"><null/></var></struct>`;
    const original = parse(packet(`<array>${[...keys, ...many].map(struct).join("")}</array>`));
    const first = stringify(original, { dialect });
    expect(parse(first)).toEqual(original);
    for (let again = 0; again < 3; again++) expect(stringify(original, { dialect })).toBe(first);
  },
);

test("an enumerable property of Object.prototype is no member", () => {
  Object.prototype.inherited = 1;
  try {
    expect(inner(stringify({ a: null }))).toBe("<struct><var name='a'><null/></var></struct>");
  } finally {
    delete Object.prototype.inherited;
  }
});

test("dates are spelled as toISOString spells them", () => {
  const range = { min: new Date("0000-01-01"), max: new Date("9999-12-31"), noInvalidDate: true };
  fc.assert(
    fc.property(fc.date(range), (date) => {
      expect(inner(stringify(date, { milliseconds: true }))).toBe(
        `<dateTime>${date.toISOString().replace("Z", "+00:00")}</dateTime>`,
      );
    }),
  );
});

test("a cycle is found at any depth, and a value may come twice beside itself", () => {
  for (const depth of [1, 31, 32, 33, 40]) {
    const shared = [[]];
    const chain = Array.from({ length: depth }, () => [shared]);
    chain.forEach((link, index) => link.push(chain[index + 1] ?? null, shared));
    expect(parse(stringify([chain[0], chain[0]]))).toEqual([chain[0], chain[0]]);
    for (const target of [chain[0], chain.at(-1)]) {
      chain.at(-1)[1] = target;
      const { code, path } = errorOf(() => stringify(chain[0]));
      expect([code, path]).toEqual(["CIRCULAR_REFERENCE", Array(depth).fill(1)]);
    }
  }
});

test("transferring a small packet's buffer leaves other packets whole", () => {
  const [sent, kept] = [stringifyBytes("sent"), stringifyBytes("kept")];
  const { port1 } = new MessageChannel();
  port1.postMessage(sent, [sent.buffer]);
  expect(sent).toHaveLength(0);
  port1.close();
  expect([parse(kept), parse(stringifyBytes("later"))]).toEqual(["kept", "later"]);
});

test("each getter runs once, and a hook does not change the members around it", async () => {
  const create = () => {
    let reads = 0;
    const change = { toWddx: () => (outer.last = outer.inner[0].after = "changed") };
    const wide = Object.fromEntries(Array.from({ length: 20 }, (_, at) => [`k${at}`, at]));
    const outer = {
      get first() {
        return ++reads;
      },
      plain: { wide, after: 1 },
      inner: [{ skipped: undefined, change, after: "kept" }],
      get later() {
        return ++reads;
      },
      last: "kept",
    };
    return outer;
  };
  const { plain } = create();
  const inner = [{ change: "changed", after: "kept" }];
  const expected = stringify({ first: 1, plain, inner, later: 2, last: "kept" });
  expect(stringify(create())).toBe(expected);
  expect(stringify(Object.assign(create(), { plain: 0 }))).toBe(
    stringify({ ...parse(expected), plain: 0 }),
  );
  expect(String(Buffer.concat(await collect(stringifyStream(create()))))).toBe(expected);
});

test("the getters of an object run before those inside it, and an error names the one that failed", () => {
  let count = 0;
  const counted = (inner) => ({
    inner,
    get id() {
      return ++count;
    },
  });
  expect(parse(stringify(counted(counted(null))))).toEqual({
    inner: { inner: null, id: 2 },
    id: 1,
  });
  const failing = (first) => ({
    first,
    get bad() {
      return stringify(NaN);
    },
  });
  for (const first of [1, [new Uint8Array(1)]])
    expect(errorOf(() => stringify({ a: failing(first) })).path).toEqual(["a", "bad"]);
});

test("a proxy without a has trap, and an heir of Array.prototype, are what they seem", async () => {
  const fields = { a: 1, b: undefined };
  const proxy = new Proxy(
    {},
    {
      ownKeys: () => Object.keys(fields),
      get: (_, key) => fields[key],
      getOwnPropertyDescriptor: (_, key) => Object.getOwnPropertyDescriptor(fields, key),
    },
  );
  const heir = Object.create(Array.prototype);
  heir.push(1, 2);
  const streamed = Buffer.concat(await collect(stringifyStream([proxy, heir])));
  for (const written of [stringify([proxy, heir]), streamed])
    expect(parse(written)).toEqual([{ a: 1 }, [1, 2]]);
});

test("a byte stream may take the buffer of a chunk or of a packet, and writing goes on", async () => {
  const take = (bytes) => new ReadableStream({ type: "bytes", start: (to) => to.enqueue(bytes) });
  const [[sent], [kept]] = await Promise.all([1, 2].map((id) => collect(stringifyStream(id))));
  take(sent);
  take(stringifyBytes(3));
  expect(parse(kept)).toBe(2);
  expect(parse(stringifyBytes([{ toWddx: () => parse(stringify(4)) }]))).toEqual([4]);
});
