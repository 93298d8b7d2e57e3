import { DENO_OLDEST, everywhere, LAYOUTS, on, RUNNERS } from "./harness/mod.ts";

const IMPORT = `import { double, spy, stub } from "@testcase/testcase/doubles";`;

everywhere("each test has stubs of its own, and leaves nothing behind", async (project) => {
  project.spec(`${IMPORT}
    class Mailer { host = "real"; send() { return "real"; } }
    const mailer = new Mailer();
    const places = [[globalThis, "fetch"], [globalThis, "navigator"], [globalThis, "btoa"],
      [Math, "random"], [crypto, "randomUUID"], [console, "warn"], [mailer, "host"], [mailer, "send"]]
      .filter(([object, key]) => key in object);
    const values = () => places.map(([object, key]) => object[key]);
    const state = () => places.map(([object, key]) => Object.getOwnPropertyDescriptor(object, key));
    const real = values(), before = state();
    const isReal = () => values().every((value, at) => value === real[at]);
    const stubAll = (t) => places.map(([object, key]) => stub(t, object, key, () => t.name));
    let leftOver;
    spec("stubs", { order: "defined", deno: { sanitizeOps: true, sanitizeResources: true } }, (s) => {
      s.describe("together", (s) => {
        s.parallel({ limit: 201 });
        const shared = s.shared(() => sleep(1).then(isReal));
        s.it("has none", async (t) => t.must.true(await sleep(20).then(isReal)));
        s.table(Array(200).fill(), { runs: 2 }, async (t) => {
          const spies = stubAll(t);
          t.must.true(await shared.get(t));
          await sleep(t.name % 30);
          t.must.equal(values().map((each) => each()), places.map(() => t.name));
          for (const each of spies) t.must.calledTimes(each, 1);
        });
      });
      s.it("fails", { failing: true }, (t) => { stubAll(t); t.fail("on purpose"); });
      s.it("times out", { timeout: 50, failing: true }, (t) => {
        stubAll(t);
        new Promise((resolve) => leftOver = resolve).then(() => note("left over " + isReal()));
        return new Promise(() => {});
      });
      s.it("follows", async (t) => { stubAll(t); await leftOver(); note("own " + isReal()); });
      s.it("afterwards", (t) => t.must.equal(state(), before));
    });`);

  for (const TESTCASE_LAYOUT of LAYOUTS) {
    (await project.test({ env: { TESTCASE_LAYOUT } })).passed().noted(
      "left over true",
      "own false",
    );
  }
});

everywhere("the library never uses a stub of a built-in, and the test does", async (project) => {
  project.spec(`${IMPORT}
    import childProcess from "node:child_process";
    import { promisify } from "node:util";
    spec("built-ins", (s) => {
      s.it("are stubbed", (t) => {
        const [early, late] = [new Date(0), new Date(1)];
        const spies = [
          stub(t, Date.prototype, "getTime", () => 0),
          stub(t, Date.prototype, "toISOString", () => "then"),
          stub(t, RegExp.prototype, "exec", () => null),
          stub(t, JSON, "stringify", JSON.stringify),
          stub(t, globalThis, "Error", Error),
        ];
        t.should.equal(early, late);
        t.should.notMatches("tea", /t/);
        note("calls " + spies.map(({ calls }) => calls.length).join(""));
        note("seen " + t.must.notThrows(() => early.toJSON()) + late.getTime());
      });
      s.it("has a promisified form", async (t) => {
        const exec = stub(t, childProcess, "exec", Object.assign(() => {}, {
          [promisify.custom]: async () => "own",
        }));
        note("exec " + await promisify(childProcess.exec)("true") + exec.calls.length);
      });
    });`);

  (await project.test()).failed()
    .shows("expected: 1970-01-01T00:00:00.001Z", 'Expected "tea" not to match /t/', "a.test.js:15")
    .shows("«calls 00000»", "«seen then0»", "«exec own1»");
});

// The node:test of Deno 2.5 has no mock.fn.
const WITH_SPIES = RUNNERS.filter((runner) => runner !== DENO_OLDEST);

on(WITH_SPIES, "the checks read the runner's own spies", async (project, { kind }) => {
  project.spec(`${IMPORT}
    import { mock } from "${kind === "bun" ? "bun:test" : "node:test"}";
    const make = () => mock.fn ? mock.fn() : mock();
    spec("spies", (s) => s.it("are read", (t) => {
      const [send, log] = [make(), make()];
      t.must.notCalled(send);
      send("ada", { id: 1 });
      log();
      t.must.calledTimes(send, 1);
      t.must.calledWith(send, ["ada", { id: 1 }]);
      t.expect(send).not.toHaveBeenCalledWith("bob", { id: 1 });
      if (!mock.fn) t.must.calledInOrder([send, log]);
      t.must.throws(() => t.must.calledInOrder([log, send]), mock.fn ? "which order" : "never");
    }));`);

  (await project.test()).passed();
});

everywhere("built-ins are copied, and what cannot be stubbed is refused", async (project) => {
  project.spec(`${IMPORT}
    import { Buffer } from "node:buffer";
    import * as path from "node:path";
    const make = () => [Buffer.from("tea"), new URL("app://a/b"), new Headers({ a: "1" }),
      new URLSearchParams("a=1"), new FormData(), new TypeError("a"), new Date(0)];
    spec("doubles", (s) => {
      s.table([0, 1, 2, 3, 4, 5, 6], (t, at) => {
        const [send, value] = [spy(t), make()[at]];
        send(value);
        value.fill?.(0) ?? value.append?.("b", "2") ?? value.setTime?.(1) ?? value.searchParams?.set("a", "1");
        if (value instanceof Error) value.message = "b";
        t.must.calledWith(send, [make()[at]]);
        t.expect(send).not.toHaveBeenCalledWith(value);
      });
      s.it("refuses", (t) => {
        t.must.throws(() => stub(t, path, "join", () => ""), "the exports of a module");
        t.must.throws(() => stub(t, process.env, "PATH", ""), "t.setEnv");
      });
      s.it("prints", (t) => {
        const store = double(t, "store", { size: 1 });
        console.log(store, [store]);
        t.must.notEqual(store, { size: 2 });
      });
    });`);

  (await project.test()).passed();
});

everywhere("a caught misuse of a double fails, and the report has the calls", async (project) => {
  project.spec(`${IMPORT}
    const key = crypto.randomUUID() + "-k" + "ey";
    spec("doubles", (s) => s.it("is misused", async (t) => {
      const store = double(t, "store", {
        get: async () => ({ id: 1 }),
        put: () => Promise.reject(new RangeError("full")),
      });
      await store.get({ authorization: "Bearer " + key });
      await store.put(store).catch(() => {});
      try { store.clear(); } catch {}
    }));`);

  (await project.test()).failed().hides("-key", "async_id").shows(
    `store.clear was used, but the double "store" has only get, put.`,
    /Timeline:\s+store.get\({ authorization: \[hidden] }\) returned Promise { { id: 1 } }\s+store.put/,
    /store.put\(double\("store"\) .* Promise \{ <rejected> RangeError(: full|\("full"\)) \}/,
  );
});

everywhere("a double that is used after its test fails the run", async (project) => {
  project.spec(`${IMPORT}
    let store;
    spec("doubles", { order: "defined" }, (s) => {
      s.it("makes it", (t) => { store = double(t, "store", { get() {} }); });
      s.it("hides the error", () => { try { store.get(); } catch {} });
    });`);

  (await project.test()).failed().shows("store.get was used after its test had ended");
});

everywhere("a spy does not count as the handler of a rejection", async (project) => {
  project.spec(`${IMPORT}
    spec("doubles", (s) => s.it("forgets an await", async (t) => {
      t.log(spy(t, () => Promise.reject(new Error("lo" + "st")))().constructor.name);
      await sleep(20);
    }));`);

  (await project.test()).failed().shows("lost");
});
