import assert from "node:assert/strict";
import {
  BUN,
  everywhere,
  LAYOUTS,
  NODE,
  NODE_OLDEST,
  on,
  VITESTS,
  withJunit,
} from "./harness/mod.ts";

for (const layout of LAYOUTS) {
  const env = { TESTCASE_LAYOUT: layout };

  everywhere(`scope hooks and shared values run once in a ${layout} run`, async (project) => {
    project.spec(`
      spec("shop", { order: "defined" }, (s) => {
        const db = s.shared("db", (g) => { note("open"); g.defer(note, "close"); });
        s.beforeAll(() => note("beforeAll"));
        s.afterAll(() => sleep(5).then(() => note("afterAll")));
        s.describe("inner", (s) => {
          s.afterAll(() => note("inner afterAll"));
          s.it("one", (t) => { db.get(t); note("one"); });
          s.it("two", (t) => { db.get(t); note("two"); });
        });
        s.describe("idle", (s) => {
          s.beforeAll(() => note("idle beforeAll"));
          s.it("is off", { skip: true }, () => {});
        });
        s.it("three", (t) => { db.get(t); note("three"); });
      });
      spec("next", (s) => s.it("four", () => note("four")));`);

    (await project.test({ env })).passed().noted(
      ...["beforeAll", "open", "one", "two", "inner afterAll", "three", "afterAll", "close"],
      "four",
    );
  });

  everywhere(`parallel keeps its limit in a ${layout} run`, async (project, { kind }) => {
    project.spec(`
      let running = 0;
      spec("pool", (s) => {
        s.parallel({ limit: 5 });
        s.around((t) => {
          note(t.path[1] + " " + ++running);
          return () => { if (t.path[1] === "alone") note("alone " + running); running--; };
        });
        for (const name of ["a", "b", "c"]) {
          s.describe(name, (s) => s.table([1, 2, 3], () => sleep(60)));
        }
        s.describe("alone", (s) => {
          s.sequential();
          s.table([1, 2], () => sleep(10));
        });
      });`);

    const { notes } = (await project.test({ env: { ...env, TESTCASE_ORDER: "defined" } })).passed();

    const most = Math.max(...notes.map((note) => Number(note.split(" ")[1])));
    // Deno runs the top-level tests of a file one after another.
    assert.equal(most, kind === "deno" && layout === "flat" ? 1 : 5);
    assert.deepEqual(notes.filter((note) => note.startsWith("alone")), Array(4).fill("alone 1"));
    assert.equal(notes.length, 13);
  });
}

everywhere(
  "parallel scopes open once, in whatever order their tests are offered",
  async (project) => {
    // Vitest offers five tests at a time, and those of shallow scopes first.
    project.spec(`
    spec("shop", { order: "defined" }, (s) => {
      for (const name of ["a", "b"]) s.describe(name, (s) => {
        s.parallel();
        const stock = s.shared((g) => (note("open " + name), g.defer(note, "close " + name)));
        const add = (s) => s.table(Array(6).fill(), (t) => (stock.get(t), sleep(5)));
        s.describe("deep", (s) => s.describe("deeper", add));
        s.it("comes last", (t) => stock.get(t));
      });
    });`);

    for (const TESTCASE_LAYOUT of LAYOUTS) {
      (await project.test({ env: { TESTCASE_LAYOUT } })).passed()
        .noted("open a", "close a", "open b", "close b");
    }
  },
);

everywhere("a failed beforeAll fails its tests unrun, and no others", async (project) => {
  project.spec(`
    spec("shop", (s) => {
      s.describe("inner", (s) => {
        s.beforeAll(() => { throw new Error("in " + "beforeAll"); });
        s.it("one", () => note("one"));
      });
      s.it("two", () => note("two"));
    });`);

  (await project.test()).failed().noted("two").shows("in beforeAll", "Not run");
});

everywhere("one cause is reported once, and each test's JUnit entry names it", async (project) => {
  project.spec(`
    spec("shop", (s) => {
      s.before(() => { throw new Error("no " + "database"); });
      s.table({ a: 1, b: 2, c: 3 }, () => {});
    });`);

  const { run, cases } = await withJunit(project);

  const rows = cases.filter(({ name }) => /^[abc]$/.test(name));
  const told = rows.map(({ status, text }) => [status, text.includes("no database")]);
  assert.deepEqual(told, Array(3).fill(["failed", true]));
  assert.equal(rows.filter(({ text }) => text.includes("for the same cause as")).length, 2);
  assert.equal(run.failed().replays.length, 1);
});

everywhere("wrap gives each overlapping test its own async context", async (project) => {
  project.spec(`
    import { AsyncLocalStorage } from "node:async_hooks";
    const storage = new AsyncLocalStorage();
    spec("shop", (s) => {
      s.parallel();
      s.wrap((t, run) => storage.run(t.name, run));
      s.table({ a: 9, b: 1, c: 5 }, async (t, ms) => {
        await sleep(ms);
        note(t.name + storage.getStore());
      });
    });`);

  assert.deepEqual((await project.test()).passed().notes.sort(), ["aa", "bb", "cc"]);
});

everywhere("setEnv is undone", async (project) => {
  project.spec(`
    spec("shop", { order: "defined" }, (s) => {
      s.it("sets", (t) => { t.setEnv("SHOP", "new"); note(process.env.SHOP); });
      s.it("reads", () => note(process.env.SHOP));
    });`);

  (await project.test({ env: { SHOP: "old" } })).passed().noted("new", "old");
});

everywhere("a contract keeps the subjects of its fulfilments apart", async (project) => {
  project.spec(`
    const sized = contract("a sized thing", (s, subject) => {
      s.it("starts empty", (t) => t.must.equal(subject.get(t).size, 0));
    });
    const store = contract("a store", (s, subject) => {
      s.after((t) => note(t.path.slice(1).join("/") + " " + subject.get(t).constructor.name));
      s.fulfils(sized, (t) => subject.get(t));
    });
    spec("stores", { order: "defined" }, (s) => {
      s.fulfils(store, () => new Map());
      s.fulfils(store, () => new Set([1]));
    });`);

  const run = (await project.test()).failed().noted(
    "a store/a sized thing/starts empty Map",
    "a store #2/a sized thing/starts empty Set",
  );
  assert.equal(run.replays.length, 1);
});

everywhere("an HTTP spec gives the same answers on both transports", async (project) => {
  project.spec(`
    async function app(request) {
      const { pathname, search } = new URL(request.url);
      if (pathname === "/login") {
        return new Response(null, { status: 307, headers: { location: "/me", "set-cookie": "id=7" } });
      }
      if (pathname === "/broken") return new Response("it " + "broke", { status: 500 });
      return Response.json([pathname + search, request.headers.get("cookie"), await request.text()]);
    }
    for (const transport of ["memory", "socket"]) {
      spec(transport, { order: "defined" }, (s) => {
        const api = httpSpec(s, () => app, { transport, redirect: "follow" });
        const [item, login, broken] = ["GET /:id", "POST /login", "GET /broken"].map(api.route);
        s.it("escapes", async (t) => note(await item.reply(t, { params: { id: "a/b" }, query: { q: 1 } })));
        s.it("follows", async (t) => note(await login.reply(t, { body: "me" })));
        s.it("fails", (t) => broken.reply(t));
      });
    }`);

  const answers = ["/a%2Fb?q=1,,", "/me,id=7,me"];
  const run = await project.test({ flags: project.allowing("net") });

  run.failed().noted(...answers, ...answers).shows("it broke", /GET \S*\/broken/);
  assert.equal(run.replays.length, 2);
});

const UNDER_FAKE_TIME = `
  s.it("waits", async (t) => {
    let attempts = 0;
    await t.eventually((t) => t.must.equal(++attempts, 3));
    await t.yield();
    note("waited");
  });
  s.it("gives up", (t) =>
    t.eventually(() => { throw new Error("own " + "error"); }, { waitTimeout: 50 }));
  s.it("hangs", { timeout: 50 }, () => new Promise(() => {}));
  s.it("runs the clock", { timeout: 1000 }, async (t) => {
    advance(t, 60_000);
    await t.eventually(() => true);
    note("advanced");
  });`;

on([BUN], "timeouts and waits keep real time under Bun's fake timers", async (project) => {
  project.spec(`
    import { jest } from "bun:test";
    const advance = (t, ms) => jest.advanceTimersByTime(ms);
    spec("clock", { order: "defined" }, (s) => {
      s.around(() => { jest.useFakeTimers(); return () => jest.useRealTimers(); });
      ${UNDER_FAKE_TIME}
    });`);

  const run = (await project.test()).failed().noted("waited", "advanced");
  assert.equal(run.shows("own error", /timed out/i).replays.length, 2);
});

on(VITESTS, "timeouts and waits keep real time under vi.useFakeTimers", async (project) => {
  project.spec(`
    import { vi } from "vitest";
    vi.hoisted(() => process.env.BEFORE_IMPORT && vi.useFakeTimers());
    const advance = (t, ms) => vi.advanceTimersByTime(ms);
    spec("clock", { order: "defined" }, (s) => {
      s.around(() => { vi.useFakeTimers(); return () => vi.useRealTimers(); });
      ${UNDER_FAKE_TIME}
    });`);

  for (const BEFORE_IMPORT of ["", "1"]) {
    const run = (await project.test({ env: { BEFORE_IMPORT } })).failed();
    run.noted("waited", "advanced").shows("own error", /timed out/i);
    assert.equal(run.replays.length, 2);
  }
});

on([NODE_OLDEST, NODE], "timeouts and waits keep real time under mock timers", async (project) => {
  project.spec(`
    const advance = (t, ms) => t.host.mock.timers.tick(ms);
    spec("clock", { order: "defined" }, (s) => {
      s.before((t) => t.host.mock.timers.enable());
      ${UNDER_FAKE_TIME}
    });`);

  const run = (await project.test()).failed().noted("waited", "advanced");
  assert.equal(run.shows("own error", /timed out/i).replays.length, 2);
});
