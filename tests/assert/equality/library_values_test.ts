import { Decimal128, Long, ObjectId } from "bson";
import { Decimal } from "decimal.js";
import * as Immutable from "immutable";
import { LRUCache } from "lru-cache";
import { DateTime, Interval } from "luxon";
import { expect, must, registerEquality } from "../../../assert/mod.ts";
import { spec } from "../../../spec/mod.ts";
import { failure, lines, load, messageOf, refused, untyped } from "../support.ts";

const { Window } = await load("happy-dom");

const loosely = untyped(must);

/** Requires that neither `contains` nor its negation passes. */
function undecided(container: unknown, part: unknown) {
  const messages = [
    messageOf(() => loosely.contains(container, part)),
    messageOf(() => loosely.notContains(container, part)),
  ];
  must.containsAny(messages.join(), ["depends on what is meant"]);
}

spec("contains, on a collection that is also something else", (s) => {
  class Page {
    constructor(public items: unknown[], public id = 7) {}
    get total() {
      return this.items.length;
    }
    [Symbol.iterator]() {
      return this.items.values();
    }
  }
  class Headerish {
    #values = new Map([["a", 1]]);
    has = (key: string) => this.#values.has(key);
    get = (key: string) => this.#values.get(key);
  }
  class Tags {
    has(tag: string) {
      return tag.toLowerCase() === "a";
    }
    *[Symbol.iterator]() {
      yield "a";
    }
  }

  s.describe("passes neither way if the meanings disagree", (s) => {
    s.table({
      "a getter": [new Page([1, 2]), { total: 2 }],
      "an object literal": [{ total: 2, *[Symbol.iterator]() {} }, { total: 2 }],
      "an item, but not the field": [new Page([{ id: 1 }]), { id: 1 }],
      "an array with a name on it": [Object.assign([1], { count: 1 }), { count: 1 }],
      "a Set with a name on it": [Object.assign(new Set(), { owner: "a" }), { owner: "a" }],
      "some members of a Set": [new Set([1, 2]), new Set([1])],
      "some members of a set-like": [Immutable.Set([1, 2]), Immutable.Set([1])],
      "a has with its own rules": [new Tags(), "A"],
      "entries that only get shows": [new Headerish(), { a: 1 }],
      "a field of a map-like": [Immutable.Map({ a: 1 }), { size: 1 }],
    }, (_, [container, part]) => undecided(container, part));
  });

  s.describe("decides if there is one meaning, or they agree", (s) => {
    const cache = new LRUCache<string, number>({ max: 2 }).set("a", 1);
    s.table({
      "an item": [new Page([{ name: "a" }]), { name: "a" }, { total: 9 }],
      "an item with a length": [[{ length: 5 }], { length: 5 }, { length: 1 }],
      "an item named like methods": [Immutable.List([{ first: "a" }]), { first: "a" }, 0],
      "a Map of entries": [Immutable.Map({ a: 1, b: 2 }), new Map([["a", 1]]), new Map([["a", 2]])],
      "an object of entries": [cache, { a: 1 }, { a: 2 }],
      "a pair": [cache, ["a", 1], ["b", 2]],
      "a map-like in a Map": [
        new Map([["a", 1]]),
        Immutable.Map({ a: 1 }),
        Immutable.Map({ b: 1 }),
      ],
      "a member": [Immutable.Set([1, 2]), 1, 3],
      "a record": [Immutable.Record({ a: 1, b: 2 })(), { a: 1 }, { a: 2 }],
    }, (_, [container, present, absent]) => {
      loosely.contains(container, present);
      loosely.notContains(container, absent);
      failure(() => loosely.contains(container, absent));
      failure(() => loosely.notContains(container, present));
    });
  });

  s.test("refuses a bare key or value for a map-like, as for a Map", async () => {
    await refused(() => loosely.notContains(Immutable.Map({ a: 1 }), "a"), /some entries/);
    await refused(() => loosely.notContains(Immutable.Map({ a: 1 }), 1), /some entries/);
  });
});

spec("what only looks plain", (s) => {
  const argumentsOf = function (..._: unknown[]) {
    return arguments;
  };

  s.test("arguments equal only arguments", () => {
    loosely.notEqual([argumentsOf(1)], [{ 0: 1 }]);
    loosely.notEqual(argumentsOf(1), [1]);
    must.notEqual(argumentsOf(1), argumentsOf(2));
    must.equal(argumentsOf(1), argumentsOf(1));
  });

  s.table({
    Error: (n: number) => new Error(`${n}`),
    Map: (n: number) => new Map([[n, n]]),
    Set: (n: number) => new Set([n]),
    Date: (n: number) => new Date(n),
    Array: (n: number) => Array(n),
    RegExp: (n: number) => new RegExp(`${n}`),
    Promise: (n: number) => Promise.resolve(n),
    Number: (n: number) => Object(n),
    ArrayBuffer: (n: number) => new ArrayBuffer(n),
    DataView: (n: number) => new DataView(new ArrayBuffer(n)),
  }, (_, make) => {
    for (const prototype of [null, Object.prototype]) {
      const bare = (n: number) => [Object.setPrototypeOf(make(n), prototype)];
      for (const other of [[{}], [Object.create(null)], bare(2)]) {
        must.notEqual(bare(1), other);
        must.notEqual(other, bare(1));
      }
    }
  });

  s.test("a Map without a prototype still shows, and goes by, its entries", () => {
    const bare = () => Object.setPrototypeOf(new Map([["a", 1]]), null);
    must.equal(bare(), bare());
    must.contains(messageOf(() => must.equal(bare(), {})), 'Map without a prototype { "a" => 1 }');
  });
});

spec("DOM nodes", (s) => {
  const window = s.let((t) => {
    const window = new Window();
    t.defer(() => window.happyDOM.close());
    return window;
  });
  const parse = s.let((t) => (html: string) =>
    Object.assign(window.get(t).document.createElement("div"), { innerHTML: html })
  );

  s.test("are equal as the DOM says, whatever was asked of them", (t) => {
    const [a, b] = [
      '<form id="a" class="b"><p>x</p></form>',
      '<form class="b" id="a"><p>x</p></form>',
    ]
      .map(parse.get(t));
    a.querySelector("p");
    must.equal({ a }, { a: b });
    must.equal(a.firstChild, b.firstChild);
    must.equal(a.children, b.children);
    must.equal(a.querySelectorAll("p"), b.querySelectorAll("p"));
    must.equal(a.children[0].classList, b.children[0].classList);
    must.containsExactly([1, 2, 3, 4, a], [b, 4, 3, 2, 1]);
    const other = parse.get(t)('<form id="a" class="c"><p>y</p></form>');
    must.notEqual(a, other);
    must.notEqual(a.querySelectorAll("p"), other.querySelectorAll("p"));
    must.notEqual(a.children[0].classList, other.children[0].classList);
  });

  s.test("show their markup, and a diff of it", (t) => {
    const list = (last: string) => parse.get(t)(`${"<p>a</p>".repeat(500)}<b id="x">${last}</b>`);
    must.contains(
      messageOf(() => must.equal(list("tea"), list("milk"))),
      lines('  1502 |   <b id="x">', '- 1503 |     "milk"', '+ 1503 |     "tea"'),
    );
    must.contains(
      messageOf(() => must.equal(list("tea").children, list("milk").children)),
      '|   "tea"',
    );
    must.equal(
      messageOf(() => must.nil(parse.get(t)("<form>a &lt; b</form><!--c-->").childNodes)),
      "Expected NodeList [<form>a &lt; b</form>, <!--c-->] to be null or undefined.",
    );
  });
});

spec("instances that stand for a value", (s) => {
  const [one, two] = ["1", "2"].map((digit) => digit.repeat(24));
  s.table({
    Decimal: [new Decimal("1.5"), new Decimal("1.25"), 'Decimal("1.5")', 'Decimal("1.25")'],
    ObjectId: [new ObjectId(one), new ObjectId(two), `ObjectId("${one}")`, `ObjectId("${two}")`],
    Long: [Long.fromNumber(1), Long.fromNumber(2), 'Long("1")', 'Long("2")'],
    Decimal128: [new Decimal128("1"), new Decimal128("2"), 'Decimal128("1")', 'Decimal128("2")'],
    "Immutable.Map of objects": [
      Immutable.Map({ a: { b: 1 } }),
      Immutable.Map({ a: { b: 2 } }),
      "Map({ a: { b: 1 } })",
      "Map({ a: { b: 2 } })",
    ],
    "Immutable.List": [Immutable.List([1]), Immutable.List([2]), "List [ 1 ]", "List [ 2 ]"],
  }, (_, [actual, expected, found, wanted]) => {
    const message = messageOf(() => must.equal<unknown>({ n: actual }, { n: expected }));
    must.contains(message, "they differ at .n.\n");
    must.contains(message, lines(`-   n: ${wanted}`, `+   n: ${found}`));
  });

  s.test("show their fields where their text is the same", () => {
    must.contains(
      messageOf(() => must.equal(Long.fromNumber(1), Long.fromNumber(1, true))),
      "+   unsigned: false",
    );
  });

  s.describe("whose own equals disagrees", (s) => {
    const dates = s.let(() => {
      const [asked, fresh] = [0, 0].map((ms) => DateTime.fromMillis(ms, { zone: "utc" }));
      must.equal(asked.weekNumber, 1);
      return [asked, fresh];
    });

    s.test("keep the verdict, and point to registerEquality", (t) => {
      const [asked, fresh] = dates.get(t);
      for (
        const check of [
          () => must.equal({ at: asked }, { at: fresh }),
          () => must.contains([{ at: asked }], { at: fresh }),
          () => must.containsExactly([asked], [fresh]),
          () => must.equal(new Set([asked, {}]), new Set([fresh, {}])),
          () => expect({ at: asked }).toMatchObject({ at: fresh }),
        ]
      ) {
        must.contains(
          messageOf(check),
          "are equal. To compare by it, call registerEquality(DateTime).",
        );
      }
      const [a, b] = [asked, fresh].map((start) => Interval.after(start, 1000));
      must.contains(messageOf(() => must.equal(a, b)), "registerEquality(Interval)");
      must.notContains(messageOf(() => must.equal(asked, fresh.plus(1))), "registerEquality");
      must.contains(
        messageOf(() => must.notEqual(new Decimal(NaN), new Decimal(NaN))),
        "they differ",
      );
    });

    s.test("go by it once their class is registered", (t) => {
      const [asked, fresh] = dates.get(t);
      t.defer(registerEquality(DateTime));
      must.equal({ at: asked }, { at: fresh });
      must.notEqual(asked, fresh.plus(1));
    });
  });

  s.test("a class without equals needs a function", async () => {
    await refused(() => registerEquality(URL), /URL has no equals method/);
  });
});
