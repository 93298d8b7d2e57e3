import { promisify } from "node:util";
import { match, must, spec, spy, stub, type TestCase } from "../../mod.ts";
import { messageOf, untyped } from "../assert/support.ts";
import { raise } from "../support/async.ts";
import { sandbox } from "../support/sandbox.ts";

spec("a spy", (s) => {
  s.it("records what each call got and gave, in the order in which they started", (t) => {
    const boom = new Error("boom");
    const count = spy(t, function (this: unknown, n: number): number {
      if (n < 0) throw boom;
      return n && 1 + count(n - 1);
    });
    const owner = { count };

    t.must.equal(owner.count(1), 1);
    t.must.same(t.must.throws(() => count(-1)), boom);

    t.must.equal(count.calls, [
      { args: [1], this: owner, returned: 1 },
      { args: [0], this: undefined, returned: 0 },
      { args: [-1], this: undefined, threw: boom },
    ]);
  });

  s.it("passes on the very arguments and the very result", (t) => {
    const [given, promise] = [{}, Promise.resolve()];
    const watched = spy(t, (value: object) => (t.must.same(value, given), promise));
    t.must.same(watched(given), promise);
    t.must.same(watched.calls[0].args[0], given);
    t.must.equal(spy(t)(1), undefined);
  });

  s.it("has the name, length and statics of its function", async (t) => {
    const read = Object.assign(function read(_path: string, _done: () => void) {}, {
      [promisify.custom]: () => Promise.resolve("tea"),
    });
    const watched = spy(t, read);
    t.must.equal([watched.name, watched.length], ["read", 2]);
    t.must.equal(await untyped(promisify(watched))(), "tea");
  });

  s.it("stands for a class, also as a parent", (t) => {
    class Cup {
      static sizes = 3;
      constructor(readonly ml: number) {}
    }
    const Watched = spy(t, Cup);
    class Mug extends Watched {}

    t.must.equal([new Watched(1), Watched.sizes], [new Cup(1), 3]);
    t.must.instanceOf(new Cup(1), Watched);
    t.must.instanceOf(new Mug(2), Mug);
    t.must.equal(Watched.calls.map(({ args }) => args), [[1], [2]]);
  });

  s.it("forgets the calls that were taken off its list", (t) => {
    const send = spy(t);
    send(1);
    untyped(send.calls).length = 0;
    send(2);
    t.must.calledTimes(send, 1);
    t.expect(send).not.toHaveBeenCalledWith(1);
  });

  s.it("refuses what is no test, no function, or comes too late", async (t) => {
    t.must.throws(() => spy(untyped(() => {})), match.error(TypeError, "spy()"));
    t.must.throws(() => spy(t, untyped({})), match.error(TypeError, "use stub(t, object, key"));
    let over!: TestCase;
    await sandbox((s) => s.it("ends", (t) => over = t));
    t.must.throws(() => spy(over), "spy() was called after its test had ended");
  });
});

class Basket {
  items = [1];
}

spec("the arguments of a call", (s) => {
  const row = <T>(make: () => T, change: (value: T) => unknown) =>
    [make, change] as [() => unknown, (value: unknown) => unknown];
  const cycle = () => {
    const node = { n: 1, self: {} };
    return node.self = node;
  };
  const tag = Symbol("tag");

  s.describe("are checked as they were", (s) => {
    s.table({
      record: row(() => ({ a: { b: [{ c: 1 }] } }), (value) => value.a.b[0].c++),
      "null prototype": row(() => ({ __proto__: null, a: [1] }), (value) => value.a.pop()),
      "symbol key": row(() => ({ [tag]: [1] }), (value) => value[tag].pop()),
      "frozen holder": row(() => Object.freeze([undefined, [1]]), (value) => value[1]!.pop()),
      array: row(() => [1, 2], (value) => value.length = 0),
      "sparse array": row(() => Object.assign(Array(3), { 1: 1 }), (value) => value[0] = 1),
      "many objects": row(() => Array.from(Array(50), cycle), (value) => value[49].n++),
      instance: row(() => new Basket(), (value) => value.items.pop()),
      cycle: row(cycle, (value) => value.n++),
      map: row(() => new Map([[{ k: 1 }, [1]]]), (value) => [...value.values()][0].pop()),
      set: row(() => new Set([1]), (value) => value.clear()),
      date: row(() => new Date(5), (value) => value.setTime(6)),
      error: row(() => new RangeError("a", { cause: [1] }), (value) => value.message = "b"),
      floats: row(() => Float64Array.of(1, 2, 3).subarray(1), (value) => value.fill(0)),
      buffer: row(() => new ArrayBuffer(2), (value) => new Uint8Array(value).fill(1)),
      view: row(() => new DataView(new ArrayBuffer(4), 1), (value) => value.setInt8(0, 1)),
      url: row(() => new URL("app://shop/a"), (value) => value.searchParams.set("a", "1")),
      headers: row(() => new Headers({ a: "1" }), (value) => value.set("a", "2")),
      query: row(() => new URLSearchParams("a=1&a=2"), (value) => value.delete("a")),
    }, (t, [make, change]) => {
      const [send, value] = [spy(t), make()];
      send(value);
      change(value);
      t.must.calledWith(send, [make()]);
      t.must.contains(
        messageOf(() => must.calledWith(send, [value])),
        "An argument was changed after the call",
      );
    });
  });

  s.it("stay themselves where they cannot be copied, or have not changed", (t) => {
    class Vault {
      #key = 1;
      turn = () => this.#key++;
    }
    const given = [() => {}, new Vault(), new Request("app://shop/"), new WeakMap(), { a: 1 }];
    const send = spy(t);
    send(given, given[4]);
    t.must.calledWith(send, [[...given], match.satisfies("same", (each) => each === given[4])]);
  });

  s.it("are copied without running a getter or a stub, and without throwing", (t) => {
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const [send, read, date] = [spy(t), spy(t), new Date(0)];
    const made = stub(t, globalThis, "Date", Date);
    send(Object.defineProperty({}, "a", { enumerable: true, get: read }), [proxy], proxy, date);
    t.must.notCalled(read);
    t.must.notCalled(made);
    t.must.called(send);
  });

  s.describe("are copied up to a limit, and a failure says so", (s) => {
    s.table({
      list: () => Array(10_001).fill(0),
      bytes: () => new Uint8Array(80_001),
      record: () => ({ ...Array(10_001).fill(0) }),
      chain: () => Array(20_000).fill(0).reduce((next) => ({ next }), {}),
    }, (t, make) => {
      const [send, large, small] = [spy(t), make(), { n: 1 }];
      send(large, small);
      small.n++;
      t.must.calledWith(send, [large, { n: 1 }]);
      t.must.throws(() => t.must.calledWith(send, [large, small]), "too large to copy in full");
    });

    s.it("which 10,000 values are within", (t) => {
      const [send, list] = [spy(t), Array(10_000).fill(0)];
      send(list);
      list[9_999] = 1;
      t.must.calledWith(send, [Array(10_000).fill(0)]);
    });
  });
});

spec("the report of a test with spies", (s) => {
  s.it("lists the calls of all in order, with what they gave", async (t) => {
    const { report } = await sandbox((s) =>
      s.it("fails", async (t) => {
        const shop = { price: (_: object) => 0, pay: () => Promise.resolve({}) };
        stub(t, shop, "price", () => 7);
        stub(t, shop, "pay", () => Promise.reject(new RangeError("broke")));
        const cart = { items: 1 };
        shop.price(cart);
        cart.items++;
        await shop.pay().catch(spy(t));
        spy(t, raise)("line\nbreak");
      })
    );
    t.must.contains(
      report,
      [
        "Timeline:",
        "  price({ items: 1 }) returned 7",
        '  pay() returned Promise { <rejected> RangeError("broke") }',
        '  spy(RangeError("broke"))',
        '  raise("line\\nbreak") threw Error("line\\nbreak")',
      ].join("\n"),
    );
  });

  s.it("keeps the first and the last of many calls, and has no section for none", async (t) => {
    const reportOf = async (calls: number) =>
      (await sandbox((s) =>
        s.it("fails", (t) => {
          const send = spy(t);
          for (let n = 1; n <= calls; n++) send(n);
          t.fail("on purpose");
        })
      )).report;
    t.must.matches(await reportOf(1000), /spy\(15\)\n.* 970 more events.*\n {2}spy\(986\)/);
    t.must.notContains(await reportOf(0), "Timeline:");
  });

  s.describe("hides", (s) => {
    const bearer = (key: string) => ({ authorization: `Bearer ${key}` });
    s.table<(key: string, secret: string) => unknown>({
      "a secret variable": (_, secret) => ({ url: `/a?key=${secret}` }),
      "a header in a record": (key) => ({ headers: bearer(key) }),
      "a header in a list": (key) => Object.entries(bearer(key)),
      "a header of a request": (key) => new Request("app://shop/", { headers: bearer(key) }),
      "a cookie, also where it stands alone": (key) => [{ cookie: `id=${key}` }, key],
    }, async (t, make) => {
      const [key, hidden] = [t.random.uuid(), t.random.uuid()];
      const { report, statuses } = await sandbox((s) => {
        const secret = s.let(() => hidden).secret();
        const send = s.let((t) => spy(t, (value: unknown) => Promise.resolve(value)));
        s.before((t) => send.get(t)(make(key, secret.get(t))));
        s.it("for no check", (t) => t.fail("on purpose"));
        s.it("for a count", (t) => t.must.notCalled(send.get(t)));
        s.it("for a diff", (t) => t.must.calledWith(send.get(t), [make("other", "other")]));
      });
      t.must.equal(Object.values(statuses), ["failed", "failed", "failed"]);
      t.must.matches(report, /Timeline:\n.*\[hidden\]/);
      t.must.notContains(report, key.slice(0, 8));
      t.must.notContains(report, hidden.slice(0, 8));
    });
  });
});
