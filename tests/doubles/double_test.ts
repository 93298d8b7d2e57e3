import assert from "node:assert/strict";
import { inspect } from "node:util";
import {
  assertExtends,
  type Double,
  double,
  match,
  must,
  spec,
  spy,
  stub,
  type TestCase,
} from "../../mod.ts";
import { load, messageOf, untyped } from "../assert/support.ts";
import { sandbox } from "../support/sandbox.ts";

interface Store {
  size: number;
  label?: string;
  get(key: string): Promise<string>;
  clear(): void;
}

const makeStore = (t: TestCase) =>
  double<Store>(t, "store", {
    size: 2,
    label: undefined,
    get(key) {
      return Promise.resolve(key + this.size);
    },
  });

spec("a double", (s) => {
  const store = s.let("store", makeStore);

  s.it("has its members, and its functions are spies", async (t) => {
    store.get(t).size++;
    t.must.equal([await store.get(t).get("a"), store.get(t).label], ["a3", undefined]);
    t.must.calledWith(store.get(t).get, ["a"]);
  });

  s.it("takes getters, symbols, spies and stubs", (t) => {
    const close = spy(t);
    let size = 0;
    const file = double<Store & Disposable>(t, "file", {
      get size() {
        return ++size;
      },
      clear() {},
      [Symbol.dispose]: close,
    });
    const clear = stub(t, file, "clear", () => {});
    {
      using opened = file;
      opened.clear();
    }
    t.must.equal([file.size, file.size], [1, 2]);
    t.must.calledInOrder([clear, close]);
  });

  s.describe("fails its test, though the error is caught, when another member is", (s) => {
    s.table<(store: Store) => unknown>({
      called: (store) => store.clear(),
      read: ({ clear }) => clear,
      assigned: (store) => store.clear = () => {},
    }, async (t, use) => {
      const { messages, report } = await sandbox((s) =>
        s.it("catches", (t) => t.must.throws(() => use(makeStore(t)), TypeError))
      );
      t.must.length(messages, 1);
      t.must.startsWith(
        messages[0] as string,
        'store.clear was used, but the double "store" has only size, label, get. If that is right',
      );
      t.must.matches(report, /> +\d+ \| +(called|read|assigned): /);
    });
  });

  s.it("can be awaited, printed and compared", { timeout: 60_000 }, async (t) => {
    const [one, other] = [store.get(t), makeStore(t)];
    t.must.same(await one, one);
    t.must.equal(JSON.stringify(one), '{"size":2}');
    t.must.equal(`${one}`, "[object Object]");
    for (const print of [inspect, Deno.inspect]) t.must.contains(print(one), "size: 2");
    t.must.contains(messageOf(() => must.nil(one)), 'double("store") { size: 2, label: undefined');
    t.must.equal({ one }, { one });
    t.must.containsExactly([one, other], [other, one]);
    t.must.throws(() => assert.deepEqual(one, { size: 2 }), "deep-equal");
    const { expect } = await load("vitest");
    t.must.throws(() => expect({ one }).toEqual({ one: other }), "to deeply equal");
  });

  s.it("equals no other double, even with the same members", (t) => {
    const [one, other, send] = [double(t, "a", {}), double(t, "a", {}), spy(t)];
    send({ one });
    t.must.calledWith(send, [{ one }]);
    t.expect(send).not.toHaveBeenCalledWith({ one: other });
    t.must.contains(messageOf(() => must.equal(one, other)), "two different doubles");
  });

  s.it("fails the run if it is used after its test", async (t) => {
    let kept!: Double<Store>;
    const { report, printed } = await sandbox((s) => {
      s.it("makes it", (t) => kept = makeStore(t));
      s.it("uses it", () => kept.get("a"));
    }, { order: "defined" });
    t.must.matches(
      report + printed,
      /The double's store.get was used after its test had ended.* s.let\(\(t\) => double/,
    );
    t.must.notCalled(kept.get);
  });

  s.it("refuses a bad name, and members that are no literal", (t) => {
    for (const name of ["", {}]) {
      t.must.throws(() => double(t, untyped(name), {}), match.error(TypeError, "the name"));
    }
    for (const members of [undefined, [], new Map(), () => {}]) {
      t.must.throws(() => double(t, "a", untyped(members)), match.error(TypeError, "literal"));
    }
  });
});

/** The compiler is the judge of this, which never runs. */
export function types(t: TestCase) {
  const store = makeStore(t);
  assertExtends<typeof store, Store>();
  store.get.calls[0].args satisfies [string];
  // @ts-expect-error: no such member
  double<Store>(t, "store", { put() {} });
  // @ts-expect-error: the key is a string
  t.must.calledWith(store.get, [1]);
  // @ts-expect-error: the key is missing
  t.expect(store.get).toHaveBeenCalledWith();
  t.must.calledWith(store.get, [match.regexp(/a/)]);

  const fetched = stub(t, globalThis, "fetch", () => Promise.resolve(new Response()));
  t.must.calledWith(fetched, ["/a", { method: "POST" }]);
  stub(t, console, "log", () => {}).calls.length satisfies number;
  stub(t, Date, "now", () => 0)() satisfies number;
  // @ts-expect-error: it returns a number
  stub(t, Math, "random", () => "4");
  // @ts-expect-error: no such key
  stub(t, Math, "dice", () => 4);
  [1].forEach(spy(t));
  [1].map(spy(t, (n) => n.toFixed()));
  spy<Store["get"]>(t) satisfies Store["get"];
  spy(t, <T>(value: T) => value)("a") satisfies string;
}
