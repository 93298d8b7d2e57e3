// The judge here is Jest's own `expect`. The tests in differential/ try many more values.

import * as Immutable from "immutable";
import { expect, must } from "../../assert/mod.ts";
import { spec, spy } from "../../mod.ts";
import { failure, lines, load, messageOf, refused, untyped } from "./support.ts";

class Point {
  constructor(public x: unknown) {}
}
class Derived {
  y = 1;
  get x() {
    return this.y;
  }
}
class Soldout extends Error {}

const cyclic = () => {
  const value: Record<string, unknown> = { x: 1 };
  return Object.assign(value, { self: value });
};
const key = Symbol("key");

// deno-fmt-ignore
const values = (): unknown[] => [
  undefined, null, 0, -0, NaN, 1, "", false,
  {}, { x: 1 }, { x: 0 }, { x: -0 }, { x: undefined }, { x: null }, { x: 1, y: undefined }, { x: 1, y: 1 },
  { [key]: 1 }, { [key]: 2 }, { x: { y: 1 } }, { x: { y: 1, z: 2 } }, { x: [{ y: 1 }] }, { x: [{ y: 1, z: 2 }] },
  { message: "a" }, { length: 1 }, cyclic(), new Point(1), new Point({ y: 1 }), new Derived(),
  Object.assign(Object.create(null), { x: 1 }),
  [1], [1, 2], [undefined], Array(1), [{ x: 1 }], [{ x: 1, y: 1 }], [new Point(1)], [-0], [0],
  Object.assign([1], { x: 1 }), new Date(0), new Date(1), /a/,
  new Set([1]), new Set([{ x: 1 }]), new Set([new Point(1)]), new Set([{ x: 1, y: 1 }]),
  new Map([["x", 1]]), new Map([["x", { y: 1 }]]), new Map([["x", { y: 1, z: 2 }]]),
  Float64Array.of(0), Float64Array.of(-0),
  new Error("a"), new Error("b"), // Jest sees only the message. For the rest, see below.
];

function passes(check: () => unknown): boolean {
  try {
    return check(), true;
  } catch {
    return false;
  }
}

/** Requires the same verdict from both on each call, for the check and for its negation. */
async function agree(method: string, calls: unknown[][]) {
  const { expect: jest } = await load("expect");
  const differing = calls.filter(([actual, ...args]) => {
    const ask = (face: unknown) => passes(() => untyped(face)[method](...args));
    const theirs = ask(jest(actual));
    return ask(expect(actual)) !== theirs ||
      ask(expect(actual).not) !== (!theirs && ask(jest(actual).not));
  });
  must.equal(differing, []);
}

/** Every value against each of its sort, and against a few others. */
function pairs() {
  const sort = (value: unknown) => Object.prototype.toString.call(value);
  return values().flatMap((actual, row) =>
    values().filter((expected, column) =>
      sort(actual) === sort(expected) || (row + column) % 9 === 0
    )
      .map((expected) => [actual, expected])
  );
}

/** Jest takes `{}` and a RegExp to match anything, and a typed array to match a longer array. */
const saysNothing = ([actual, expected]: unknown[]) =>
  Deno.inspect(expected) === "{}" || expected instanceof RegExp ||
  (Array.isArray(actual) && ArrayBuffer.isView(expected));

spec("Jest's checks", (s) => {
  s.describe("agree with Jest", (s) => {
    for (const method of ["toBeDefined", "toBeUndefined", "toBeNull", "toBeFalsy", "toBeNaN"]) {
      s.test(method, () => agree(method, values().map((value) => [value])));
    }

    s.test("toStrictEqual", () => agree("toStrictEqual", pairs()));

    s.test("toContainEqual", () =>
      agree("toContainEqual", [
        ...pairs().map(([actual, expected]) => [["other", actual], expected]),
        ...[[new Set([{ x: 1 }]), { x: 1 }], ["abc", "b"], ["abc", "d"], [[1, 2], [1]], [null, 1]],
      ]));

    s.test("on Immutable's collections", async () => {
      const { List, Map, OrderedSet } = Immutable;
      const all = [
        Map({ a: 1, b: 2 }),
        Map({ b: 2, a: 1 }),
        Map({ a: 1 }),
        List([1]),
        List([0, 1]).shift(),
        OrderedSet([1, 2]),
        OrderedSet([2, 1]),
      ];
      await agree("toStrictEqual", all.flatMap((a) => all.map((b) => [a, b])));
    });

    s.test("toMatchObject", () => {
      const some = pairs().filter((pair) => !saysNothing(pair));
      const nested = some.map((pair) => pair.map((value) => ({ value })));
      return agree("toMatchObject", [...nested, ...some.filter((_, at) => at % 5 === 0)]);
    });

    s.test("toHaveProperty", () => {
      // deno-fmt-ignore
      const paths = ["x", "x.y", "x[0].y", "x.0.z", "[0]", "[0].x", "length", "", "x.", ["x", 0], [], 1];
      const owners = [...values().filter((value) => value !== ""), { "": 1 }];
      const calls = owners.flatMap((actual) => paths.map((path) => [actual, path]));
      const valued = calls.flatMap((call) => [1, undefined, { y: 1 }].map((it) => [...call, it]));
      return agree("toHaveProperty", [...calls, ...valued, ["text", "length"]]);
    });
  });

  s.test("refuse where Jest would pass on nothing", async () => {
    await refused(() => expect({ a: 1 }).toMatchObject({}), /would check nothing/);
    await refused(() => expect(Promise.resolve()).toBeDefined(), /Await it/);
    await refused(() => expect(Promise.resolve()).not.toHaveProperty("id"), /Await it/);
    await refused(() => expect("abc").not.toContainEqual("bc"), /toContain/);
    await refused(() => expect(1).not.toContainEqual(1), /iterable/);
    class Secret {
      #value: number;
      constructor(value: number) {
        this.#value = value;
      }
      get value() {
        return this.#value;
      }
    }
    failure(() => expect(new Secret(1)).toStrictEqual(new Secret(2)));
    failure(() => expect([new Secret(1)]).toContainEqual(new Secret(2)));
    failure(() => expect({ a: new Secret(1) }).toMatchObject({ a: new Secret(2) }));
    failure(() => expect({ a: 1 }).toMatchObject({ a: {} }));
    failure(() => expect({ a: 1 }).toMatchObject({ a: /b/ }));
  });

  s.describe("tell errors apart, as Vitest does, by their", (s) => {
    s.table({
      class: [new Soldout("a"), new Error("a")],
      name: [new TypeError("a"), new Error("a")],
      cause: [new Error("a", { cause: 1 }), new Error("a", { cause: 2 })],
      fields: [1, 2].map((code) => Object.assign(new Error("a"), { code })),
      errors: [new AggregateError([1], "a"), new AggregateError([2], "a")],
    }, (_, [actual, expected]) => {
      failure(() => expect(actual).toStrictEqual(expected));
      failure(() => expect(actual).toMatchObject(expected));
      failure(() => expect({ error: actual }).toMatchObject({ error: expected }));
      failure(() => expect([actual]).toContainEqual(expected));
      failure(() => expect({ error: actual }).toHaveProperty("error", expected));
      expect(actual).not.toStrictEqual(expected);
    });
  });

  s.test("fail under not on a difference that Jest ignores, and name the check for it", (t) => {
    const send = spy(t);
    send({ a: 1, b: undefined });
    must.equal(
      messageOf(() => expect(send).not.toHaveBeenCalledWith({ a: 1 })),
      "The arguments of call 1, [{ a: 1, b: undefined }], differ from [{ a: 1 }] only in ways that " +
        "this check ignores in Jest and Vitest, such as undefined properties, classes or private " +
        'state. If that difference is what you mean, check the spy\'s calls with "notEqual".',
    );
    failure(() => expect(send).not.toHaveBeenLastCalledWith({ a: 1 }));
    must.contains(messageOf(() => expect<object>(new Point(1)).not.toEqual({ x: 1 })), "notEqual");
    must.notEqual<object>(new Point(1), { x: 1 });
    expect<object>({ a: undefined }).not.toStrictEqual({});
    failure(() => expect(new Set<object>([{ a: undefined }])).not.toStrictEqual(new Set([{}])));
  });

  s.test("tell 0 from -0, and say that equal does not", () => {
    must.contains(messageOf(() => expect({ a: [0] }).toEqual({ a: [-0] })), '"equal" does not');
    expect(0).not.toEqual(-0);
  });

  s.test("refuse what Jest and Vitest, or Jest and we, would read in two ways", async () => {
    const span = { "http.url": "/" };
    await refused(() => expect(span).not.toHaveProperty("http.url"), /\["http.url"\]/);
    expect(span).toHaveProperty(["http.url"], "/");
    must.contains(messageOf(() => expect(1.2).not.toBeCloseTo(1, 0)), "{ tolerance: 0 }");
    expect(1.2).not.toBeCloseTo(1, { tolerance: 0 });
    expect({ length: 2 }).toHaveLength(2);
    failure(() => expect({ length: 2 }).toHaveLength(1));
  });

  s.test("show only what counts", () => {
    must.equal(
      messageOf(() => expect({ a: { b: 1, c: 2 }, d: 3 }).toMatchObject({ a: { b: 2 } })).split(
        "\n\n",
      )[1],
      lines("- expected  + actual", "  {", "    a: {", "-     b: 2", "+     b: 1", "    }", "  }"),
    );
    must.equal(
      messageOf(() => expect({ a: [{}] }, "Why").toHaveProperty("a[0].b")),
      lines("Why", "Expected { a: [{}] } to have the property .a[0].b.", "At .a[0] it has {}."),
    );
    must.equal(
      messageOf(() => expect(undefined).toBeDefined()),
      "Expected undefined not to be the same as undefined.",
    );
  });
});
