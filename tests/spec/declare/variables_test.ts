import { spec, type TestCase, type Var, variable } from "../../../mod.ts";
import { raise, tick } from "../../support/async.ts";
import { sandbox } from "../../support/sandbox.ts";

spec("variables", (s) => {
  s.it("are built on first use, once for each test", async (t) => {
    const built: string[] = [];
    const { failed } = await sandbox((s) => {
      const value = s.let((t) => ({ count: built.push(t.name) }));
      s.test("unused", () => {});
      s.table(["a", "b"], (t) => t.must.same(value.get(t), value.get(t)));
    });
    t.must.false(failed);
    t.must.containsExactly(built, ["0", "1"]);
  });

  s.describe("an override", (s) => {
    const name = s.letValue("outer");
    const greeting = s.let((t) => `hello ${name.get(t)}`);
    const seenByHook = s.letValue("nothing");
    s.before((t) => seenByHook.set(t, name.get(t)));

    s.when("a scope has one", (s) => {
      name.letValue(s, "inner");
      s.then("an outer variable sees it", (t) => t.must.equal(greeting.get(t), "hello inner"));
      s.then("an outer hook sees it", (t) => t.must.equal(seenByHook.get(t), "inner"));
    });

    s.when("only a sibling has one", (s) => {
      s.then("it is not seen", (t) => t.must.equal(greeting.get(t), "hello outer"));
    });
  });

  s.it("are told apart by handle, not by name", (t) => {
    t.must.equal([variable("x", () => 1).get(t), variable("x", () => 2).get(t)], [1, 2]);
  });

  s.it("keep a set value for that test alone, without building", async (t) => {
    const seen: number[] = [];
    await sandbox((s) => {
      const value = s.let((t) => t.name === "sets" ? raise("built") : 1);
      s.test("sets", (t) => (value.set(t, 2), seen.push(value.get(t))));
      s.test("reads", (t) => seen.push(value.get(t)));
    }, { order: "defined" });
    t.must.equal(seen, [2, 1]);
  });

  s.describe("super", (s) => {
    const path = variable("path", () => "0").let(s, (t): string => `${path.super(t)}a`);
    const other: Var<string> = s.let("other", (t) => `(${path.super(t)})`);
    const slow: Var<Promise<string>> = s.let(() => Promise.resolve("a"));

    s.context("two overrides down", (s) => {
      path.let(s, (t) => `${other.get(t)}b`);
      slow.let(s, async (t) => (await tick(), `${await slow.super(t)}b`));

      s.context("three down, and twice in one scope", (s) => {
        path.let(s, (t) => `${path.super(t)}c`).let(s, (t) => path.super(t) + path.super(t).length);
        slow.let(s, async (t) => (await tick(), `${await slow.super(t)}c`));

        s.it("sees each parent, also through another variable", (t) => {
          t.must.equal(path.get(t), "(0a)bc6");
        });
        s.it(
          "sees each parent after an await",
          async (t) => t.must.equal(await slow.get(t), "abc"),
        );
      });
    });

    s.it("is refused outside an override", (t) => {
      t.must.errorContains(t.must.throws(() => path.super(t)), "only inside an override");
    });

    s.it("is refused where nothing is replaced", (t) => {
      const first: Var<number> = variable("first", (t) => first.super(t));
      t.must.errorContains(t.must.throws(() => first.get(t)), "replaces no other");
    });
  });

  s.describe("an async init", (s) => {
    s.it("runs once however many callers race", async (t) => {
      let builds = 0;
      const value = variable("value", async () => (await tick(), ++builds));
      t.must.equal(await Promise.all([value.get(t), value.get(t), value.get(t)]), [1, 1, 1]);
    });

    s.it("may be needed by two others at once", async (t) => {
      const base = variable("base", async () => (await tick(), 1));
      const side = () => variable("side", async (t) => (await tick(), await base.get(t)));
      const [left, right] = [side(), side()];
      const top = variable("top", (t) => Promise.all([left.get(t), right.get(t), base.get(t)]));
      t.must.equal(await top.get(t), [1, 1, 1]);
    });

    s.it("keeps a promise that is also something else", (t) => {
      const child = Object.assign(Promise.resolve(), { pid: 7 });
      t.must.same(variable("child", () => child).get(t), child);
    });
  });

  s.it("do not run an init again after it threw", (t) => {
    let builds = 0;
    const broken = variable("broken", () => raise(`build ${++builds}`));
    t.must.same(t.must.throws(() => broken.get(t)), t.must.throws(() => broken.get(t)));
    t.must.equal(builds, 1);
  });

  s.describe("a cycle", (s) => {
    const pair = (pause: () => unknown) => {
      const a: Var<Promise<unknown>> = variable("a", async (t) => (await pause(), b.get(t)));
      const b: Var<Promise<unknown>> = variable("b", async (t) => (await pause(), a.get(t)));
      return [a, b];
    };

    s.it("is named", (t) => {
      const a: Var<unknown> = variable("a", (t) => b.get(t));
      const b: Var<unknown> = variable("b", (t) => c.get(t));
      const c: Var<unknown> = variable("c", (t) => b.get(t));
      t.must.errorContains(t.must.throws(() => a.get(t)), "cycle: b -> c -> b.");
    });

    s.it("of one variable points to super", (t) => {
      const a: Var<unknown> = variable("a", (t) => a.get(t));
      t.must.errorContains(t.must.throws(() => a.get(t)), "a -> a. To build on");
    });

    s.it("is found across awaits", async (t) => {
      t.must.errorContains(await t.must.rejects(pair(tick)[0].get(t)), "a -> b -> a");
    });

    s.it("is found when both ends start on their own", async (t) => {
      const errors = await Promise.all(pair(tick).map((each) => t.must.rejects(each.get(t))));
      for (const error of errors) t.must.errorContains(error, "a -> b -> a");
    });

    s.it("is found through a variable that only holds a promise", async (t) => {
      const a: Var<Promise<unknown>> = variable("a", async (t) => await box.get(t).inner);
      const box = variable("box", (t) => ({ inner: c.get(t) }));
      const c: Var<Promise<unknown>> = variable("c", async (t) => (await tick(), a.get(t)));
      t.must.errorContains(await t.must.rejects(a.get(t)), "a -> box -> c -> a");
    });

    s.it("is not seen in closures that run later", async (t) => {
      type Peer = { other(): Promise<Peer> };
      const a: Var<Promise<Peer>> = variable(
        "a",
        (t) => Promise.resolve({ other: () => b.get(t) }),
      );
      const b: Var<Promise<Peer>> = variable("b", (t) => a.get(t));
      t.must.same(await (await a.get(t)).other(), await a.get(t));
    });
  });

  s.it("name themselves when they have no definition", (t) => {
    const error = t.must.throws(() => variable("user").get(t));
    t.must.errorContains(error, `The variable "user" (`);
    t.must.errorContains(error, "has no definition");
  });

  s.it("cannot be used after the test", async (t) => {
    const value = variable("value", () => 1);
    let kept: TestCase;
    await sandbox((s) => s.test("old", (t) => value.get(kept = t)));
    t.must.errorContains(t.must.throws(() => value.get(kept)), `"sandbox > old" had ended`);
    t.must.errorContains(t.must.throws(() => value.set(kept, 2)), "had ended");
  });

  s.it("are built in hook order when eager, and awaited", async (t) => {
    const events: string[] = [];
    await sandbox((s) => {
      s.before(() => events.push("first"));
      const value = s.let(() => Promise.resolve(events.push("outer"))).eager(s);
      s.before(() => events.push("last"));
      s.context("inner", (s) => {
        value.let(s, async () => (await tick(), events.push("inner")));
        s.test("body", () => events.push("body"));
      });
    });
    t.must.equal(events, ["first", "inner", "last", "body"]);
  });

  s.describe("letValue", (s) => {
    const make = () => {
      const data = {
        list: [{ n: 1 }],
        map: new Map([[{ key: 1 }, new Set([{ n: 2 }])]]),
        date: new Date(5),
        bytes: new Uint8Array([1, 2]),
        buffer: new ArrayBuffer(2),
        view: new DataView(new ArrayBuffer(4), 1, 2),
        bare: Object.create(null),
        json: JSON.parse(`{ "__proto__": { "n": 3 } }`),
        call: tick,
        self: undefined as unknown,
      };
      return data.self = data;
    };
    const original = make();
    const data = s.letValue(original);
    original.list.push({ n: 9 });

    s.table(["one test", "another"], (t) => {
      const own = data.get(t);
      t.must.equal(own, make());
      t.must.same(own.self, own);
      own.list[0].n++;
      for (const [key, set] of own.map) key.key++, set.clear();
      own.date.setTime(0);
      own.bytes[0] = new Uint8Array(own.buffer)[0] = 9;
      own.view.setUint8(0, 9);
    });

    s.it("copies any depth", async (t) => {
      let deep: unknown[] = [];
      for (let i = 0; i < 50_000; i++) deep = [deep];
      const { failed } = await sandbox((s) => {
        const value = s.letValue(deep);
        s.test("copy", (t) => t.must.notSame(value.get(t)[0], deep[0]));
      });
      t.must.false(failed);
    });
  });

  s.it("are typed", (t) => {
    const count = variable("count", () => 1);
    // @ts-expect-error: a number is no string
    const text: string = count.get(t);
    // @ts-expect-error: an override keeps the type
    const override = () => count.letValue(s, "1");
    t.must.equal([typeof text, typeof override], ["number", "function"]);
  });
});
