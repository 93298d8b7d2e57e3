import { double, remote, spec, spy, stub, type TestCase, virtualClock } from "../../mod.ts";
import { sandbox } from "../support/sandbox.ts";

class Store {
  name = "main";
  #rows = new Map<string, number>();

  get size() {
    return this.#rows.size;
  }

  has(key: string) {
    return this.#rows.has(key);
  }

  chain() {
    return this;
  }

  async save(key: string, value: number) {
    this.#rows.set(key, await Promise.resolve(value));
    return { key };
  }

  async saveTwice(key: string) {
    await this.save(key, 1);
    await this.save(key, 2);
  }

  load(key: string) {
    return Promise.resolve(this.#rows.get(key));
  }
}

/** What the search faulted, in a body that ignores errors. */
async function targetsOf(body: (t: TestCase) => Promise<unknown>) {
  const targets = new Set<string>();
  await sandbox((s) =>
    s.it("it", { faults: true }, async (t) => {
      await body(t).catch(() => {});
      for (const { target } of t.faults.injected) targets.add(target);
    })
  );
  return [...targets];
}

spec("remote", (s) => {
  s.it("passes members through, with private fields", async (t) => {
    const real = new Store();
    const store: Store = remote(t, "store", real);
    t.must.equal(await store.save("a", 1), { key: "a" });
    store.name = "other";
    t.must.equal([store.size, store.has("a"), real.name], [1, true, "other"]);
    t.must.instanceOf(store, Store);
    t.must.same(store.chain(), store);
    t.must.same(store.save, store.save);
    t.must.equal(Object.keys(store), ["name"]);
  });

  s.describe("wraps", (s) => {
    const one = async () => await Promise.resolve(1);
    s.table<[(t: TestCase) => Promise<unknown>, string]>({
      "a function": [(t) => remote(t, "send", () => Promise.resolve())(), "send"],
      "a named method": [(t) => remote(t, "db", new Store(), ["load"]).load("a"), "db.load"],
      "a frozen object": [(t) => remote(t, "db", Object.freeze({ one })).one(), "db.one"],
      "a spy": [(t) => remote(t, "db", { one: spy(t, one) }).one(), "db.one"],
      "a double": [
        (t) => remote(t, "db", double<{ one: typeof one }>(t, "db", { one })).one(),
        "db.one",
      ],
      "a stub": [(t) => {
        const real = { one };
        stub(t, real, "one", one);
        return remote(t, "db", real).one();
      }, "db.one"],
      "a method that was taken off": [
        (t) => (0, remote(t, "db", new Store()).save)("a", 1),
        "db.save",
      ],
      "no call that the target makes itself": [
        (t) => remote(t, "db", new Store()).saveTwice("a"),
        "db.saveTwice",
      ],
    }, async (t, [body, target]) => t.must.equal(await targetsOf(body), [target]));
  });

  s.it("gives each kind of fault its effect", async (t) => {
    const seen: Record<string, unknown> = {};
    await sandbox((s) => {
      virtualClock(s, { auto: true });
      s.it("it", { faults: true }, async (t) => {
        const [store, start] = [remote(t, "store", new Store()), Date.now()];
        const outcome = await store.save("a", 1).catch(({ code }) => code);
        seen[t.faults.injected[0]?.kind ?? "none"] = [store.size, Date.now() - start, outcome];
      });
    });
    t.must.equal(seen, {
      none: [1, 0, { key: "a" }],
      refused: [0, 0, "ECONNREFUSED"],
      lost: [1, 0, "ECONNRESET"],
      slow: [1, 600_000, { key: "a" }],
    });
  });

  s.it("puts each call on the timeline once, as it was made", async (t) => {
    const { report } = await sandbox((s) =>
      s.it("it", async (t) => {
        const send = remote(t, "send", spy(t, (list: number[]) => Promise.resolve(list)));
        (await send([1])).push(2);
        await remote(t, "fail", () => Promise.reject(new Error("no")))();
      })
    );
    t.must.contains(report, 'Timeline:\n  send([1]) returned [1]\n  fail() threw Error("no")\n\n');
  });

  s.it(
    "fails the test for a promise from a method that is not async, even if caught",
    async (t) => {
      const { report } = await sandbox((s) =>
        s.it("it", async (t) => {
          const store = remote(t, "store", new Store());
          await Promise.resolve().then(() => store.load("a")).catch(() => {});
        })
      );
      t.must.matches(
        report,
        /store.load returned a promise.*remote\(t, "store", target, \["load"\]\)/,
      );
    },
  );

  s.describe("refuses", (s) => {
    s.table<[unknown[], RegExp]>(
      {
        "an object with nothing to wrap": [
          ["db", { a() {} }],
          /nothing to wrap: "db" has no async/,
        ],
        "an empty list of methods": [["db", new Store(), []], /nothing to wrap/],
        "a method that is none": [["db", new Store(), ["size"]], /db.size, which is no method/],
        "a promise": [["db", Promise.resolve({})], /await a promise first/],
        "no name": [[new Store()], /the name/],
      },
      (t, [args, message]) =>
        t.must.throws(() => Reflect.apply(remote, null, [t, ...args]), message),
    );
  });
});
