import { must } from "../../../assert/mod.ts";
import { show } from "../../../internal/values/inspect.ts";
import { spec } from "../../../spec/mod.ts";

class Point {
  x = 1;
}

class Late extends Error {
  #hour = 9;
  override get message() {
    return `at ${this.#hour}`;
  }
}

class Titled {
  id = 1;
  toString() {
    return "a";
  }
}

spec("show", (s) => {
  const cyclic: unknown[] = [];
  cyclic.push(cyclic);

  s.table({
    '[-0, 1n, "a\\n\\u00a0", null, Symbol(a)]': [-0, 1n, "a\n\u00a0", null, Symbol("a")],
    '{ "a b": 1, [Symbol(k)]: [Function show] }': { "a b": 1, [Symbol("k")]: show },
    "Point { x: 1 }": new Point(),
    "[1, <empty>, extra: 2]": Object.assign([1, ,], { extra: 2 }),
    'Map { "a" => Set { 1 } }': new Map([["a", new Set([1])]]),
    "[1970-01-01T00:00:00.000Z, Invalid Date, /a/g]": [new Date(0), new Date(NaN), /a/g],
    'TypeError("a") { cause: Number(1) }': new TypeError("a", { cause: Object(1) }),
    'AbortError("a")': new DOMException("a", "AbortError"),
    "Uint8Array(2) <01 ff>": Uint8Array.of(1, 255),
    'URL("https://example.com/")': new URL("https://example.com"),
    "Response { status: 204, headers: Headers {} }": new Response(null, { status: 204 }),
    "[Promise { 1 }, [WeakMap]]": [Promise.resolve(1), new WeakMap()],
    'ErrorEvent { message: "a", error: RangeError("b") }': new ErrorEvent("error", {
      message: "a",
      error: new RangeError("b"),
    }),
    "CustomEvent { detail: 1 }": new CustomEvent("paid", { detail: 1 }),
    '[Late("at 9")]': [new Late()],
    'Titled("a") { id: 1 }': new Titled(),
    "[[Circular]]": cyclic,
  }, (t, value) => must.true(t.name.endsWith(show(value)), show(value)));

  s.test("breaks a long value into lines, unless told not to", () => {
    const value = { a: "x".repeat(50), b: ["y".repeat(50)] };
    must.equal(show(value), `{\n  a: "${value.a}",\n  b: ["${value.b}"]\n}`);
    must.notMatches(show(value, 1000, { oneLine: true }), /\n/);
  });

  s.test("runs no getter, trap or method of the value", () => {
    let runs = 0;
    const spy = () => void runs++;
    class Loud extends Error {
      override get name() {
        return `${spy()}`;
      }
      get [Symbol.toStringTag]() {
        return spy();
      }
    }
    const values = [
      Object.defineProperty({ toString: spy }, "a", { get: spy, enumerable: true }),
      new Proxy({ a: 1 }, new Proxy({}, { get: spy })),
      new Loud("a"),
      Object.defineProperty(/a/, "source", { get: spy }),
      Object.defineProperty(new Map([[1, 2]]), Symbol.iterator, { value: spy }),
    ];
    must.matches(show(values), /a: \[Getter\][^]*\{ a: 1 \}[^]*Loud\("a"\)[^]*1 => 2/);
    must.equal(runs, 0);
  });

  s.test("falls back on the fields when a value's own text throws, recurses or loops", () => {
    class Broken {
      id = 1;
      toJSON(): string {
        throw new Error("no");
      }
      valueOf(): number {
        return this.valueOf() + 1;
      }
      toString() {
        while (true);
      }
    }
    class Mute extends Error {
      override get message(): string {
        while (true);
      }
    }
    must.matches(show(Array(100).fill(new Broken()), 5000), /^\[(\s+Broken \{ id: 1 \},?){100}/);
    must.equal(show(new Mute()), "Mute()");
  });

  s.test("never throws", () => {
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    must.matches(
      show([proxy, Object.create(Date.prototype), 1]),
      /revoked Proxy., \[unreadable\], 1/i,
    );
  });

  s.test("stops at the limit, however much there is", () => {
    let doubled: unknown = { leaf: 1 };
    for (let level = 0; level < 1000; level++) doubled = { all: Array(50).fill(doubled) };
    let keysSeen = 0;
    const redact = () => (keysSeen++, false);
    for (
      const value of [
        doubled,
        new Array(4e9),
        "a".repeat(1e7),
        new Uint8Array(1e7),
        1n << 10_000_000n,
      ]
    ) {
      must.true(show(value, 300, { redact }).length <= 300);
    }
    must.true(keysSeen < 300);
  });

  s.test("hides chosen values wherever they are", () => {
    const headers = { Cookie: "secret", accept: "shown" };
    const pairs = Object.entries(headers);
    const holders = [
      { deep: [headers] },
      pairs,
      new Map(pairs),
      Object.assign(new Titled(), headers),
      new Headers(headers),
      new URLSearchParams(headers),
      new Request("https://example.com", { headers }),
      Object.assign(new Error(), { headers }),
    ];
    const redact = (key: string) => key.toLowerCase() === "cookie";
    for (const holder of holders) {
      must.matches(show(holder, 1000, { redact }), /\[hidden\]/);
      must.matches(show(holder, 1000, { redact }), /shown/);
      must.notMatches(show(holder, 1000, { redact }), /secret/);
    }
    must.notMatches(show(new Proxy(headers, {}), 1000, { redact }), /secret/);
    must.equal(
      show(Promise.resolve(headers), 1000, { redact }),
      'Promise { { Cookie: [hidden], accept: "shown" } }',
    );
  });
});
