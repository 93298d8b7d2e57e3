// The compiler is the judge here: `deno test` checks this file, and the blocks never run.

import {
  assertExtends,
  expect,
  match,
  must,
  registerEquality,
  type Should,
} from "../../assert/mod.ts";

interface Order {
  id: string;
  state: "open" | "shipped";
  total: number;
  note?: string;
  placed: Date;
  lines: { item: string; count: number }[];
  stock: Map<string, number>;
}
type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

class Singleton {
  private constructor(readonly name: string) {}
}

export function equality(
  order: Order,
  json: Json,
  unknown: unknown,
  bytes: Uint8Array<ArrayBuffer>,
) {
  must.equal(order, {
    id: match.any(String),
    state: match.regexp(/open/),
    total: match.closeTo(1, 0.1),
    note: match.not(match.regexp(/a/)),
    placed: match.any(Date),
    lines: [match.any(), { item: "tea", count: match.satisfies("odd", (n) => n % 2 === 1) }],
    stock: new Map([["tea", match.any(Number)]]),
  });
  must.equal(order.note, undefined);
  must.equal(order.note, match.json({}));
  must.equal(order.lines, match.any(Array));
  must.equal(json, { a: [1, match.any(String)] });
  must.equal(unknown, { a: match.any(String) });
  must.equal(bytes, new Uint8Array() as Uint8Array);
  must.equal([1], [1] as const);
  // @ts-expect-error: a string is no number.
  must.equal(1, "1");
  // @ts-expect-error: nor on the fluent face.
  expect(1).not.toEqual("1");
  // @ts-expect-error: no such state.
  must.equal(order.state, "lost");
  // @ts-expect-error: a field is missing.
  must.equal(order.lines, [{ item: "tea" }]);
  // @ts-expect-error: a pattern never matches a number.
  must.equal(order.lines, [{ item: "tea", count: match.regexp(/1/) }]);
  // @ts-expect-error: nor does a string's matcher.
  must.that(1, match.any(String));
  // @ts-expect-error: a string is never close to a number.
  must.equal(order.id, match.closeTo(1, 1));
  // @ts-expect-error: the predicate's value has the type of its place.
  must.that(order.total, match.satisfies("blank", (total) => total.trim() === ""));
  // @ts-expect-error: a missing await.
  must.equal(Promise.resolve(1), 1);
  // @ts-expect-error: an async predicate.
  match.satisfies("a", () => Promise.resolve(true));
}

export function branded(id: string & { brand: "id" }, cents: number & { brand: "cents" }) {
  must.equal({ id, cents }, { id: "a", cents: 1 });
  must.same(cents, 1);
  expect(id).toBe("a");
  // @ts-expect-error: it is still a string.
  must.equal(id, 1);
}

export function generic<T>(a: T, b: T, list: T[]) {
  must.equal(a, b);
  must.equal(list, [a]);
  must.contains(list, a);
  must.containsExactly(list, [a]);
  expect(a).toEqual(b);
}

export function containers(order: Order, users: { admin?: boolean }[]) {
  must.contains(order, { lines: [{ item: "tea" }] });
  must.contains(order.lines, { item: "tea", count: match.any() });
  must.contains(new Headers(), { accept: match.regexp(/json/) });
  must.containsAll(order.id, ["a"]);
  must.oneOf(users, (user) => must.true(user.admin));
  must.oneOf(users, (user) => user.admin === true);
  // @ts-expect-error: an undefined would pass.
  must.oneOf(users, (user) => user.admin);
  // @ts-expect-error: as it would in a block.
  must.anyOf((any) => any.test(() => users[0].admin));
  // @ts-expect-error: no such property.
  must.contains(order, { colour: "red" });
  // @ts-expect-error: the wrong item.
  must.contains([1], "1");
  // @ts-expect-error: a Map holds entries.
  must.contains(order.stock, "tea");
  // @ts-expect-error: the wrong items.
  expect([1]).toContainExactly(["1"]);
  // @ts-expect-error: a date against a number.
  must.less(order.placed, 1);
  // @ts-expect-error: text has no order.
  expect("a").toBeLessThan("b");
}

export async function results(should: Should, text: string | undefined, error: unknown) {
  must.notNil(text) satisfies string;
  must.instanceOf(error, Singleton).name satisfies string;
  must.errorAs(error, AggregateError).errors satisfies unknown[];
  must.throws(() => {}, RangeError) satisfies RangeError;
  (await must.rejects(Promise.reject(), RangeError)) satisfies RangeError;
  (await expect(Promise.resolve(1)).toResolve()) satisfies number;
  must.oneOf([1], () => Promise.resolve()) satisfies Promise<void>;
  should.notNil(text) satisfies boolean;
  should.rejects(Promise.reject()) satisfies Promise<boolean>;
  registerEquality(Singleton, (a, b) => a.name === b.name);
  // @ts-expect-error: anything can be thrown.
  must.throws(() => {}).message;
  // @ts-expect-error: no double negation.
  expect(1).not.not;
  assertExtends<Order, { id: string }>();
  // @ts-expect-error: it lacks a total.
  assertExtends<{ id: string }, Pick<Order, "id" | "total">>();
}
