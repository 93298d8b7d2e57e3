import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createSecretKey } from "node:crypto";
import { PassThrough } from "node:stream";
import { runInNewContext } from "node:vm";
import { match, must, registerEquality } from "../../../assert/mod.ts";
import { spec } from "../../../spec/mod.ts";
import { failure, messageOf, refused, untyped } from "../support.ts";

class Money {
  #cents: number;
  constructor(cents: number) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
}
class Account extends Money {
  owner = "a";
}
class Word {
  #text: string;
  constructor(text: string) {
    this.#text = text;
  }
  equals(other: Word) {
    return this.#text.toLowerCase() === other.#text.toLowerCase();
  }
}
class Vault {
  id = 1;
  #secret = 0;
  open() {
    return this.#secret;
  }
}
class Point {
  constructor(public x: number) {}
  #twice() {
    return this.x * 2;
  }
  get mirrored(): Point {
    return new Point(-this.#twice());
  }
}
class StatusError extends Error {
  #status: number;
  constructor(status: number) {
    super("failed");
    this.#status = status;
  }
  get status() {
    return this.#status;
  }
}
const sideTable = new WeakMap<object, number>();
class Transpiled {
  read() {
    return sideTable.get(this);
  }
}
class Marker {}
class Tagged {
  id = 1;
  constructor(tag: number) {
    sideTable.set(this, tag);
  }
  get tag() {
    return sideTable.get(this);
  }
}
const __privateGet = (owner: object, table: typeof sideTable) => table.get(owner);
class Compiled {
  id = 1;
  read() {
    return __privateGet(this, sideTable);
  }
}
class Login {
  #name = "a";
  #password = "b";
  get name() {
    return this.#name;
  }
  accepts(password: string) {
    return password === this.#password;
  }
}
class Stack {
  #items: number[];
  constructor(...items: number[]) {
    this.#items = items;
  }
  get size() {
    return this.#items.length;
  }
  *[Symbol.iterator]() {
    yield* this.#items;
  }
}

const key = Symbol("key");
const { Temporal } = untyped(globalThis);
const shared = Uint8Array.of(1, 1, 2, 2).buffer;
const form = (value: string) => {
  const data = new FormData();
  data.append("a", "1");
  data.append("a", value);
  return data;
};
const ring = (n: number) => {
  const node = { n, next: {} };
  node.next = { n: 0, next: node };
  return node;
};

/** Each makes a fresh value that depends on `n`, which is 1 or 2. */
const VARYING: Record<string, (n: number) => unknown> = {
  "a date": (n) => new Date(n),
  "a date's own property": (n) => Object.assign(new Date(0), { n }),
  "a pattern": (n) => new RegExp(`${n}`),
  "a pattern's flags": (n) => new RegExp("a", n === 1 ? "i" : "m"),
  "a pattern's position": (n) => Object.assign(/a/g, { lastIndex: n }),
  "a boxed number": (n) => Object(n),
  "a boxed string": (n) => Object(`${n}`),
  "a boxed bigint": (n) => Object(BigInt(n)),
  "a boxed boolean": (n) => Object(n === 1),
  "a buffer": (n) => Uint8Array.of(n).buffer,
  "a view on half of a buffer": (n) => new DataView(shared, 2 * n - 2, 2),
  "a typed array": (n) => Float64Array.of(NaN, n),
  "a typed array's length": (n) => new Uint8Array(n),
  "a Node Buffer": (n) => Buffer.from([n]),
  "an array's named property": (n) => Object.assign([1], { n }),
  "a hole": (n) => n === 1 ? [1, , 3] : [1, undefined, 3],
  "a hole beside a named property": (n) =>
    n === 1 ? Object.assign([1, ,], { a: 1 }) : [1, undefined],
  "a vast sparse array": (n) => Object.assign([], { 4e9: n }),
  "a sparse array's length": (n) => new Array(n),
  "a symbol key": (n) => ({ [key]: n }),
  "an array's symbol key": (n) => Object.assign([], { [key]: n }),
  "an undefined property": (n) => n === 1 ? { a: undefined } : {},
  "the name of an undefined property": (n) => ({ [`k${n}`]: undefined }),
  "a key named __proto__": (n) => JSON.parse(`{"__proto__": ${n}}`),
  "a Set with twins": (n) => new Set([{ n: 1 }, { n }]),
  "a Map's value": (n) => new Map([["a", n]]),
  "a Map's key": (n) => new Map([[n, undefined]]),
  "a Map with twin keys": (n) => new Map([[{}, 1], [{}, n]]),
  "an error's message": (n) => new Error(`${n}`),
  "an error's cause": (n) => new Error("a", { cause: n }),
  "an error's code": (n) => Object.assign(new Error("a"), { code: n }),
  "an error's private field": (n) => new StatusError(n),
  "aggregated errors": (n) => new AggregateError([new Error(`${n}`)]),
  "a DOMException's name": (n) => new DOMException("a", n === 1 ? "AbortError" : "TimeoutError"),
  "a URL": (n) => new URL(`https://example.com/${n}`),
  "a repeated search parameter": (n) => new URLSearchParams(`x=1&x=${n + 1}`),
  "the order of search parameters": (n) => new URLSearchParams(n === 1 ? "a=1&b=1" : "b=1&a=1"),
  "Headers": (n) => new Headers([["set-cookie", "a=1"], ["set-cookie", `b=${n}`]]),
  "FormData": (n) => form(`${n}`),
  "a locale": (n) => new Intl.Locale(n === 1 ? "en" : "de"),
  "a private field behind a getter": (n) => new Money(n),
  "a private field beside public ones": (n) => new Account(n),
  "a WeakMap's entry behind a getter": (n) => new Tagged(n),
  "the private items of a collection": (n) => new Stack(0, n),
  "an equals method": (n) => new Word(`w${n}`),
  "public fields, whatever the getters derive": (n) => new Point(n),
  "a cycle": ring,
  "a prototype": (n) => n === 1 ? new Marker() : {},
  "an array against an object": (n) => n === 1 ? [] : {},
  ...Temporal && {
    "a Temporal date": (n: number) => Temporal.PlainDate.from(`2024-01-0${n}`),
    "a Temporal duration": (n: number) =>
      Temporal.Duration.from(n === 1 ? { seconds: 1 } : { milliseconds: 1000 }),
  },
};

const OPAQUE: Record<string, () => unknown> = {
  promise: () => Promise.resolve(),
  WeakMap: () => new WeakMap(),
  WeakSet: () => new WeakSet(),
  WeakRef: () => new WeakRef(shared),
  function: () => () => {},
  symbol: () => Symbol("a"),
  stream: () => new ReadableStream(),
  "Node stream": () => new PassThrough(),
  Blob: () => new Blob(["a"]),
  File: () => new File(["a"], "a", { lastModified: 0 }),
  Request: () => new Request("https://example.com"),
  Response: () => new Response(),
  iterator: () => [1].values(),
  "Headers iterator": () => new Headers().keys(),
  generator: () => (function* () {})(),
  formatter: () => new Intl.NumberFormat("en"),
  AbortController: () => new AbortController(),
  EventTarget: () => new EventTarget(),
  TextDecoder: () => new TextDecoder(),
  "private state with no getter": () => new Vault(),
  "a private field that no getter reads": () => new Login(),
  "a compiled private field": () => new Compiled(),
  "state in a WeakMap": () => new Transpiled(),
};

function nest(depth: number, leaf: unknown, wrap: (inner: unknown) => unknown): unknown {
  let value = leaf;
  for (let level = 0; level < depth; level++) value = wrap(value);
  return value;
}

spec("equality", (s) => {
  s.describe("notices a change in", (s) => {
    s.table(VARYING, (_, make) => {
      // In a Set of several, the value must also hash as it compares.
      const places = [(v: unknown) => v, (v: unknown) => new Set([[1], [2], [3], [4], [v]])];
      for (const place of places) {
        must.equal(place(make(1)), place(make(1)));
        failure(() => must.equal(place(make(1)), place(make(2))));
        failure(() => must.equal(place(make(2)), place(make(1))));
      }
      must.containsExactly([0, 1, 2, make(2), make(1)], [make(1), make(2), 2, 1, 0]);
    });
  });

  s.describe("takes as equal only to itself", (s) => {
    s.table(OPAQUE, (_, make) => {
      const value = make();
      must.equal({ value }, { value });
      assert.match(messageOf(() => must.equal({ value }, { value: make() })), /equals only itself/);
    });
  });

  s.test("two keys with the same settings are not equal", async () => {
    const generate = () =>
      crypto.subtle.generateKey({ name: "AES-GCM", length: 128 }, true, ["encrypt"]);
    const [a, b] = [await generate(), await generate()];
    failure(() => must.equal(a, b));
    failure(() => must.equal(createSecretKey(Uint8Array.of(1)), createSecretKey(Uint8Array.of(2))));
  });

  s.describe("takes as equal", (s) => {
    const source = "({ a: [new Date(1), /a/, new Map([[1, new Set([2])]]), new TypeError('a')] })";
    s.table({
      "NaN and NaN": [[NaN], [NaN]],
      "0 and -0": [[0, Float32Array.of(0)], [-0, Float32Array.of(-0)]],
      "invalid dates": [new Date(NaN), new Date(NaN)],
      "keys in another order": [{ a: 1, b: 2 }, { b: 2, a: 1 }],
      "entries in another order": [new Map([[1, 1], [2, 2]]), new Map([[2, 2], [1, 1]])],
      "a null prototype and a plain one": [Object.create(null), {}],
      "values from another realm": [runInNewContext(source), (0, eval)(source)],
      "what an equals method accepts": [new Word("a"), new Word("A")],
      "instances with nothing in them": [new Marker(), new Marker()],
      "a proxy and its target's twin": [new Proxy({ a: [1] }, {}), { a: [1] }],
    }, (_, [a, b]) => {
      must.equal(a, b);
      must.equal(b, a);
    });
  });

  s.test("a value used twice equals two separate ones, also after a cycle", () => {
    const date = new Date(1);
    must.equal([ring(1), date, date], [ring(1), new Date(1), new Date(1)]);
    failure(() => must.equal([ring(1), date, date], [ring(1), new Date(1), new Date(2)]));
  });

  s.test("what a failed trial assumed is forgotten", () => {
    const pair = (n: number) => {
      const child = { parent: {} };
      return [child.parent = { child, n }, child];
    };
    const [[parent1, child1], [parent2, child2]] = [pair(1), pair(2)];
    const actual = [new Set([parent1, pair(2)[0]]), child1];
    failure(() => must.equal(actual, [new Set([parent2, pair(1)[0]]), child2]));
  });

  s.describe("far deeper than the call stack", { timeout: 60_000 }, (s) => {
    s.table({
      objects: { depth: 100_000, wrap: (inner: unknown) => ({ inner }) },
      arrays: { depth: 100_000, wrap: (inner: unknown) => [inner] },
      Sets: { depth: 15_000, wrap: (inner: unknown) => new Set([inner]) },
      "Map keys": { depth: 15_000, wrap: (inner: unknown) => new Map([[inner, 1]]) },
    }, (_, { depth, wrap }) => {
      const deep = nest(depth, 1, wrap);
      must.equal(deep, nest(depth, 1, wrap));
      must.notEqual(deep, nest(depth, 2, wrap));
    });

    s.test("a failure shows both ends of the path, and the values", () => {
      const [a, b] = [1, 2].map((leaf) => nest(100_000, leaf, (inner) => [inner]));
      assert.match(messageOf(() => must.equal(a, b)), /99976 more steps.*\n {2}expected: 2\n/);
    });
  });

  s.test("a difference inside nested Sets does not double the work at each level", () => {
    const sets = (leaf: number) => nest(100, leaf, (inner) => new Set([inner, []]));
    failure(() => must.equal(sets(1), sets(2)));
  });

  s.test("shared parts are compared once", () => {
    const doubled = () => nest(200, 1, (inner) => [inner, inner]);
    must.equal(doubled(), doubled());
  });

  s.test("a value that never ends fails both ways", () => {
    const next = { get: () => endless(), enumerable: true };
    const endless = (): object => Object.defineProperty({}, "next", next);
    assert.match(messageOf(() => must.notEqual(endless(), endless())), /nested more than/);
  });

  s.describe("what cannot be read fails both ways", (s) => {
    const boom = new Error("boom");
    const raise = () => {
      throw boom;
    };
    const revoked = Proxy.revocable({}, {});
    revoked.revoke();
    s.table({
      getter: Object.defineProperty({}, "b", { get: raise, enumerable: true }),
      proxy: new Proxy({}, { ownKeys: raise }),
      "revoked proxy": revoked.proxy,
    }, (_, a) => {
      for (const check of [must.equal, must.notEqual]) {
        assert.match(messageOf(() => check({ a }, { a: { b: 1 } })), /at \.a(\.b)? threw \w*Error/);
      }
    });
  });

  s.describe("equalLoose", (s) => {
    s.test("joins numbers with bigints and text with bytes, at any depth", () => {
      const bytes = new TextEncoder().encode("é");
      must.equalLoose(new Map([[1n, [bytes, bytes.buffer]]]), new Map([[1, ["é", "é"]]]));
      must.equalLoose(new Set([1n, 2n, 3n, 4n, 5n]), new Set([5, 4, 3, 2, 1]));
    });
    s.table({
      "a rounded bigint": [2n ** 53n + 1n, 2 ** 53],
      "a number and its text": [1, "1"],
      "bytes that are not UTF-8": [Uint8Array.of(0xff), "\ufffd"],
      "a byte-order mark": [Uint8Array.of(0xef, 0xbb, 0xbf, 97), "a"],
    }, (_, [a, b]) => void failure(() => must.equalLoose(a, b)));
  });

  s.describe("registerEquality", (s) => {
    s.test("overrides at any depth and in any order, until it is undone", (t) => {
      const points = (...xs: number[]) => new Set(xs.map((x) => ({ at: new Point(x) })));
      const undo = registerEquality(Point, (a, b) => Math.abs(a.x) === Math.abs(b.x));
      t.defer(undo);
      must.equal(points(1, 2, 3, 4, 5), points(-5, -4, -3, -2, -1));
      assert.match(messageOf(() => must.equal(new Point(1), new Point(2))), /registered for Point/);
      undo();
      failure(() => must.equal(new Point(1), new Point(-1)));
    });
    s.test("can be stricter than the default, and the newest rule wins", (t) => {
      t.defer(registerEquality(Date, () => true));
      t.defer(registerEquality(Date, () => false));
      failure(() => must.equal([new Date(0)], [new Date(0)]));
    });
    s.test("must answer with a boolean", async (t) => {
      t.defer(registerEquality(Point, untyped(() => Promise.resolve(false))));
      await refused(() => must.notEqual(new Point(1), new Point(2)), /async/);
    });
  });

  s.test("a matcher on the actual side is refused", async () => {
    await refused(() => must.notEqual<unknown>([match.any()], [1]), /Actual comes first/);
  });
});
