import { expect, test } from "vitest";
import { answer, Caller } from "../src/base/remote-calls.js";

/** Replies are cloned, as they are between threads. */
function callerOf(service) {
  const deliver = (reply) => setTimeout(() => caller.waiting.get(reply.id)(reply));
  const caller = new Caller((request) =>
    answer(service, request, (reply) => deliver(structuredClone(reply))),
  );
  return caller;
}

test("a call gets the result of the other thread's method", async () => {
  expect(await callerOf({ add: (a, b) => a + b }).call("add", 1, 2)).toBe(3);
});

test("a call fails, and does not wait for ever, if its result cannot be sent", async () => {
  await expect(callerOf({ get: () => () => 1 }).call("get")).rejects.toThrow(/cloned/);
});
