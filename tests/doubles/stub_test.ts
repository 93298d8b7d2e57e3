import process from "node:process";
import sinon from "sinon";
import { match, spec, stub, type TestCase, virtualClock } from "../../mod.ts";
import { untyped } from "../assert/support.ts";
import * as exported from "../support/async.ts";
import { never, raise, tick } from "../support/async.ts";
import { sandbox } from "../support/sandbox.ts";

class Mailer {
  host = "real";
  send(): string {
    return `sent by ${this.host}`;
  }
  get quota(): number {
    return 100;
  }
}

const stateOf = (...objects: object[]) => objects.map(Object.getOwnPropertyDescriptors);

spec("a stub", (s) => {
  const mailer = s.let(() => new Mailer());

  s.it("replaces a method, a getter or a value, and gives what it put there", (t) => {
    const send = stub(t, mailer.get(t), "send", function () {
      return `faked at ${this.host}`;
    });
    t.must.equal(stub(t, mailer.get(t), "host", "home"), "home");
    stub(t, mailer.get(t), "quota", 0);

    t.must.equal([mailer.get(t).send(), mailer.get(t).quota], ["faked at home", 0]);
    t.must.equal(send.calls, [{ args: [], this: mailer.get(t), returned: "faked at home" }]);
    t.must.same(mailer.get(t).send, send);
  });

  s.it("leaves the object comparing and printing as one with that value", (t) => {
    stub(t, mailer.get(t), "send", () => "");
    stub(t, mailer.get(t), "host", "home");
    t.must.equal(mailer.get(t), Object.assign(new Mailer(), { host: "home" }));
    t.must.throws(() => t.must.nil(mailer.get(t)), 'Mailer { host: "home" }');
  });

  s.it("watches a method that it is given, for every instance of a prototype", (t) => {
    const send = stub(t, Mailer.prototype, "send", Mailer.prototype.send);
    t.must.equal(new Mailer().send(), "sent by real");
    t.must.calledTimes(send, 1);
  });

  s.it("takes a second stub, and an assignment, for its own test alone", async (t) => {
    const config = { level: "real", 0: "real" };
    const seen: string[] = [];
    await sandbox((s) =>
      s.it("stubs", (t) => {
        for (const level of ["first", "second"]) seen.push(stub(t, config, "level", level));
        seen.push(config.level);
        config.level = "assigned";
        stub(t, config, 0, "item");
        seen.push(config.level, config[0]);
      })
    );
    t.must.equal(seen, ["first", "second", "second", "assigned", "item"]);
    t.must.equal(stateOf(config), stateOf({ level: "real", 0: "real" }));
  });

  s.it("passes an assignment on to the setter of an accessor", (t) => {
    const stored: unknown[] = [];
    const accessor = { get: () => "real", set: (value: unknown) => stored.push(value) };
    const own = Object.defineProperty({}, "level", { ...accessor, configurable: true });
    for (const object of [Object.create(own), own]) {
      stub(t, object, "level", "stubbed");
      object.level = stored.length;
      t.must.equal(object.level, stored.length - 1);
    }
    t.must.equal(stored, [0, 1]);
  });

  s.describe("of an inherited member, among parallel tests", (s) => {
    /** Runs `beside` in another test, between the two halves of a test that stubs. */
    const overlap = async (
      first: (t: TestCase) => unknown,
      beside: (t: TestCase) => unknown,
      last: (t: TestCase) => unknown,
    ) => {
      const [stubbed, looked] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
      const { report } = await sandbox((s) => {
        s.parallel({ limit: 2 });
        s.it("stubs", async (t) => {
          stubbed.resolve(void first(t));
          await looked.promise;
          last(t);
        });
        s.it("looks", (t) => stubbed.promise.then(() => beside(t)).finally(looked.resolve));
      });
      return report;
    };

    s.it("is no own property, and is for that object, its heirs and its proxies", async (t) => {
      const object = mailer.get(t);
      const before = stateOf(object, Mailer.prototype);
      const report = await overlap(
        (t) => [stub(t, object, "send", () => "own"), stub(t, object, "quota", 0)],
        (t) => {
          t.must.equal(Reflect.ownKeys(object), ["host"]);
          t.must.equal([object.send(), object.quota], ["sent by real", 100]);
        },
        (t) => {
          for (const each of [object, Object.create(object), new Proxy(object, {})]) {
            t.must.equal([each.send(), each.quota], ["own", 0]);
          }
          t.must.equal(new Mailer().send(), "sent by real");
          stub(t, Mailer.prototype, "send", () => "all");
          t.must.equal([object.send(), new Mailer().send()], ["own", "all"]);
        },
      );
      t.must.equal([report, stateOf(object, Mailer.prototype)], ["", before]);
    });

    s.it("lasts when another test assigns to the object", async (t) => {
      const object = mailer.get(t);
      const send = () => "assigned";
      const report = await overlap(
        (t) => stub(t, object, "send", () => "own"),
        (t) => t.must.equal(Object.assign(object, { send }).send(), "assigned"),
        (t) => t.must.equal(object.send(), "own"),
      );
      t.must.equal([report, stateOf(object)], ["", stateOf({ host: "real", send })]);
    });
  });

  s.it("keeps what another test assigns meanwhile", async (t) => {
    const config = { level: "real" };
    const [stubbed, assigned] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
    const running = sandbox((s) =>
      s.it("stubs", async (t) => {
        stub(t, config, "level", "own");
        stubbed.resolve();
        await assigned.promise;
        t.must.equal(config.level, "own");
      })
    );
    await stubbed.promise;
    config.level = "changed";
    assigned.resolve();
    t.must.equal((await running).report, "");
    t.must.equal(stateOf(config), stateOf({ level: "changed" }));
  });

  s.it("lasts through teardown, and is not seen by shared values or left-over work", async (t) => {
    const object = mailer.get(t);
    const seen: Record<string, string> = {};
    const ended = Promise.withResolvers<void>();
    const { report } = await sandbox((s) => {
      const shared = s.shared(() => object.host);
      s.after(() => seen.after = object.host);
      s.afterAll(() => seen.afterAll = object.host);
      s.it("stubs", async (t) => {
        t.defer(() => seen.defer = object.host);
        stub(t, object, "host", "own");
        seen.shared = await shared.get(t);
        ended.promise.then(() => seen.leftOver = object.host);
      });
      s.it("follows", async (t) => {
        stub(t, object, "host", "next");
        await tick(void ended.resolve());
        seen.next = object.host;
      });
    }, { order: "defined" });
    t.must.equal(report, "");
    t.must.contains(seen, { defer: "own", shared: "real", leftOver: "real", afterAll: "real" });
    t.must.equal(seen.next, "next");
  });

  s.it("is one test's own among 200, and gone however they end", async (t) => {
    const object = mailer.get(t);
    const state = () => stateOf(object, Mailer.prototype, Math);
    const before = state();
    const all = Promise.withResolvers<void>();
    let started = 0;
    const meet = () => (++started === 201 && all.resolve(), all.promise);
    const seen: unknown[] = [];
    const look = () => [object.host, object.send(), object.quota, Math.hypot(3, 4)];

    const { results } = await sandbox((s) => {
      s.parallel({ limit: 201 });
      s.it("has none", async () => seen[200] = await meet().then(look));
      s.table(Array.from(Array(200).keys()), async (t, n) => {
        stub(t, object, "host", `host ${n}`);
        stub(t, object, "quota", n);
        stub(t, Math, "hypot", () => n);
        const send = stub(t, Mailer.prototype, "send", () => `send ${n}`);
        await meet().then(() => tick(n % 7));
        seen[n] = [...look(), send.calls.length];
        if (n % 2) raise("on purpose");
      });
    });

    const own = Array.from(Array(200), (_, n) => [`host ${n}`, `send ${n}`, n, n, 1]);
    t.must.equal(seen, [...own, ["real", "sent by real", 100, 5]]);
    t.must.length(results.filter(({ status }) => status === "failed"), 100);
    t.must.equal(state(), before);
  });

  s.describe("is gone after a test that", (s) => {
    s.table<(t: TestCase, object: Mailer) => unknown>({
      "times out": never,
      "is skipped": (t) => t.skip(),
      "fails in teardown": (t) => t.defer(() => raise("on purpose")),
      "hangs in teardown": (t) => t.defer(never),
      "deletes the property": (_, object) => delete untyped(object).host,
      "redefines it": (_, object) => Object.defineProperty(object, "send", { value: 1 }),
    }, async (t, end) => {
      const object = mailer.get(t);
      const seen: string[] = [];
      await sandbox((s) =>
        s.it("stubs", { timeout: 50 }, (t) => {
          stub(t, object, "host", "own");
          stub(t, object, "send", () => "own");
          seen.push(object.host, object.send());
          return end(t, object);
        })
      );
      t.must.equal(seen, ["own", "own"]);
      t.must.equal(stateOf(object), stateOf(new Mailer()));
    });
  });

  s.it("is new for each retry, run and step of shrinking", async (t) => {
    const object = mailer.get(t);
    const found = new Set<string>();
    let attempts = 0;
    const { statuses, report } = await sandbox((s) => {
      const send = s.let((t) => {
        found.add(object.send());
        return stub(t, object, "send", () => "own");
      }).eager(s);
      s.it("retries", { retry: 2 }, (t) => {
        object.send();
        t.must.equal([send.get(t).calls.length, ++attempts], [1, 3]);
      });
      s.it("shrinks", { runs: 100 }, (t) => {
        for (let n = t.random.intBetween(0, 50); n > 0; n--) object.send();
        t.must.less(send.get(t).calls.length, 2);
      });
    });
    t.must.equal(statuses, { retries: "passed", shrinks: "failed" });
    t.must.equal([...found], ["sent by real"]);
    t.must.matches(report, /Timeline:\n {2}Mailer.send\(\) returned "own"\n.+\n\n/);
  });

  s.describe("and one of sinon's are both undone", (s) => {
    s.table(
      ["ours, theirs, back", "ours, theirs", "theirs, ours, back", "theirs, ours"],
      async (t, order) => {
        const send = () => "real";
        const object = { send };
        const theirs = sinon.createSandbox();
        const { report } = await sandbox((s) =>
          s.it("stubs", (t) => {
            for (const step of order.split(", ")) {
              if (step === "ours") stub(t, object, "send", () => "ours");
              else if (step === "theirs") theirs.stub(object, "send");
              else theirs.restore();
            }
          })
        );
        theirs.restore();
        t.must.equal([report, object.send()], ["", "real"]);
        t.must.equal(stateOf(object), stateOf({ send }));
      },
    );
  });

  s.when("there is a virtual clock", (s) => {
    const clock = virtualClock(s);
    s.then("it can watch the clock's timers", async (t) => {
      const set = stub(t, globalThis, "setTimeout", setTimeout);
      const waiting = tick(5_000);
      await clock.get(t).advance(5_000).then(() => waiting);
      t.must.calledWith(set, [match.any(), 5_000]);
    });
  });

  s.describe("is refused, with the fix, for", (s) => {
    const refusing = new Proxy({ a: 1 }, { defineProperty: () => false });
    s.table<[target: unknown, key: unknown, message: RegExp]>({
      "a frozen object": [Object.freeze({ a: 1 }), "a", /is frozen. Pass the code a double/],
      "a frozen heir": [Object.freeze(new Mailer()), "send", /Mailer.send: its object is frozen/],
      "a sealed object": [Object.seal({ a: 1 }), "a", /is sealed/],
      "a fixed property": [Math, "PI", /Math.PI: the property is not configurable. Pass/],
      "a missing property": [{ send: 1 }, "sned", /no such property. It has \["send"\]. Check/],
      "a missing global": [globalThis, "fetcj", /replace fetcj: there is no such property. Check/],
      "a module's export": [exported, "tick", /exports of a module cannot be changed. Pass/],
      "the environment": [process.env, "HOME", /Use t.setEnv/],
      "what the checks run on": [Object, "keys", /Stub a function of your own/],
      "a proxy that refuses": [refusing, "a", /is a proxy .* Pass the code a double/],
      "a proxy that ignores it": [new Proxy({ a: 1 }, { get: () => 1 }), "a", /is a proxy/],
      "no object": [undefined, "a", /the target must be an object/],
      "no key": [{}, undefined, /the key must be a string/],
    }, (t, [target, key, message]) => {
      t.must.throws(() => untyped(stub)(t, target, key, 2), match.error(TypeError, message));
    });

    s.it("no value", (t) => {
      t.must.throws(() => untyped(stub)(t, Math, "abs"), "give the method itself");
    });

    s.it("a test that is over", async (t) => {
      let over!: TestCase;
      await sandbox((s) => s.it("ends", (t) => over = t));
      t.must.throws(() => stub(over, mailer.get(t), "host", ""), "after its test had ended");
      t.must.equal(mailer.get(t).host, "real");
    });
  });
});
