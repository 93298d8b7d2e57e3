import { everywhere, LAYOUTS } from "./harness/mod.ts";

const IMPORT = `import { virtualClock } from "@testcase/testcase";`;

everywhere("each test has a clock of its own, and leaves nothing behind", async (project) => {
  project.spec(`${IMPORT}
    import timers from "node:timers";
    const watched = [globalThis, Date, performance, AbortSignal, timers];
    const state = () => watched.map((object) => ["setTimeout", "Date", "now", "timeout", "fetch"]
      .map((key) => (object[key], Object.getOwnPropertyDescriptor(object, key))));
    const before = state();
    const isReal = () => Date.now() > 1e12;
    let leftOver;
    spec("clocks", { order: "defined", deno: { sanitizeOps: true, sanitizeResources: true } }, (s) => {
      s.describe("together", (s) => {
        s.parallel({ limit: 201 });
        const shared = s.shared(() => sleep(1).then(isReal));
        s.it("has none", async (t) => t.must.true(await sleep(20).then(isReal)));
        s.describe("own", (s) => {
          const clock = virtualClock(s, { auto: true, now: (t) => new Date(t.name * 1e6) });
          s.table(Array(200).fill(), { runs: 2 }, async (t) => {
            t.must.true(await clock.get(t).hold(shared.get(t)));
            await sleep(1000 + +t.name);
            t.must.equal(Date.now(), t.name * 1e6 + 1000 + +t.name);
            setInterval(() => {}, 1);
          });
        });
      });
      s.describe("alone", (s) => {
        virtualClock(s);
        s.it("times out", { timeout: 50, failing: true }, () => {
          new Promise((resolve) => leftOver = resolve).then(() => note("left over " + isReal()));
          return sleep(1);
        });
        s.it("follows", async () => { await leftOver(); note("own " + isReal()); });
      });
      s.it("afterwards", (t) => t.must.equal(state(), before));
    });`);

  for (const TESTCASE_LAYOUT of LAYOUTS) {
    (await project.test({ env: { TESTCASE_LAYOUT } })).passed().noted(
      "left over true",
      "own false",
    );
  }
});

everywhere("virtual timers act as the runtime's own", async (project, { kind }) => {
  project.spec(`${IMPORT}
    import { setTimeout as named } from "node:timers";
    import { setTimeout as pause, setInterval as beats } from "node:timers/promises";
    import { promisify } from "node:util";
    async function observe() {
      const fired = [];
      for (const delay of ["90", -5, NaN, "soon", 2 ** 31, 2 ** 32 + 200, 30.5, Infinity]) {
        setTimeout((name) => fired.push(name), delay, String(delay));
      }
      const handle = setTimeout(() => fired.push("cleared"), 1);
      const shape = [typeof handle, typeof handle.unref, handle.unref?.().hasRef()];
      clearTimeout(+handle);
      await sleep(300);
      return [fired, shape];
    }
    spec("timers", (s) => {
      const real = s.shared(observe);
      const clock = virtualClock(s, { auto: true });
      s.it("take odd delays", async (t) => t.must.equal(await observe(), await real.get(t)));
      s.it("are in node:timers", async (t) => {
        if (process.env.IS_DENO) return;
        await new Promise((resolve) => named(resolve, 1e6));
        t.must.equal(await pause(1e6, "tea"), "tea");
        await promisify(setTimeout)(1e6);
        await t.must.rejects(pause(9e6, 0, { signal: AbortSignal.timeout(1e6) }), { name: "AbortError" });
        for await (const _ of beats(1e6)) if (clock.get(t).elapsed() > 5e6) break;
        t.must.equal(clock.get(t).elapsed(), 6e6);
      });
    });`);

  (await project.test({ env: kind === "deno" ? { IS_DENO: "1" } : {} })).passed();
});

everywhere("the runtime's own network code keeps real time", async (project) => {
  project.spec(`${IMPORT}
    spec("network", (s) => {
      const clock = virtualClock(s);
      s.it("sets no virtual timer", async (t) => {
        const http = await import("node:http");
        const server = http.createServer((_, response) => response.end(String(Date.now())));
        await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
        t.defer(() => { server.close(); server.closeAllConnections(); });
        const response = await fetch("http://127.0.0.1:" + server.address().port);
        t.must.equal([+await response.text(), clock.get(t).pending()], [Date.now(), []]);
      });
    });`);

  (await project.test({ flags: project.allowing("net") })).passed();
});

everywhere("a clock's dates, marks and errors are like the runtime's own", async (project) => {
  project.spec(`${IMPORT}
    import timers from "node:timers/promises";
    const odd = [1.5, "5", -1, NaN, null, 2 ** 32, 5n];
    const nameOf = (call) => (async () => void await call())().then(() => "fine", (error) => error.name);
    const refusals = () => Promise.all([
      ...odd.map((ms) => nameOf(() => AbortSignal.timeout(ms))),
      ...odd.slice(0, 2).concat(5n).map((ms) => nameOf(() => timers.setTimeout(ms))),
      ...[null, { signal: 1 }, { ref: 1 }].map((options) => nameOf(() => timers.setTimeout(1, 0, options))),
      nameOf(() => clearTimeout(setTimeout(() => {}, 5n))),
    ]);
    spec("time", { deno: { sanitizeOps: false, sanitizeResources: false } }, (s) => {
      const real = s.shared(refusals);
      const clock = virtualClock(s, { auto: true, now: "2027-03-01T09:00:00Z" });
      s.it("refuses", async (t) => t.must.equal(await refusals(), await real.get(t)));
      s.it("has one Date", (t) => {
        const date = new Date(0);
        t.must.true(date.constructor === Date && Date.prototype.constructor === Date);
        t.must.equal(new date.constructor(), new Date("2027-03-01T09:00:00Z"));
        t.must.throws(() => t.must.equal({ date }, { date: new Date(1) }), /Date\\(1970|1970-01-01/);
      });
      s.it("formats", (t) => {
        const format = new Intl.DateTimeFormat("en", { year: "numeric" });
        t.must.equal([format.format(), format.formatToParts()[0].value, format.format(1e11)], ["2027", "2027", "1973"]);
      });
      s.it("measures", async (t) => {
        t.must.equal(performance.mark("a").startTime, performance.now());
        await sleep(5000);
        t.must.equal(performance.timeOrigin + performance.now(), Date.now());
        t.must.equal([performance.measure("b", "a").duration, performance.measure("c", { start: "a" }).duration], [5000, 5000]);
      });
    });`);

  (await project.test()).passed();
});
