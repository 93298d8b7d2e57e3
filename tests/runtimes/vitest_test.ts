/** What only Vitest has. The other files here hold it to all that the runtimes' own runners do. */

import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import {
  binaryOf,
  FILE,
  on,
  type Project,
  stage,
  VITEST,
  VITEST_OLDEST,
  VITEST_PROGRAM,
  VITESTS,
  withJunit,
  withReport,
} from "./harness/mod.ts";

const MAJORS = [VITEST, VITEST_OLDEST];

function configure(project: Project, test: object, file = "vitest.config.js") {
  project.write(file, `export default ${JSON.stringify({ test })};`);
}

on(VITESTS, "a spec inside a plain describe has its hooks, and vi works", async (project) => {
  project.write("price.ts", `export const price = (): number => 1;`);
  project.spec(`
    import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
    import { price } from "./price.ts";
    vi.mock("./price.ts", () => ({ price: vi.fn(() => 7) }));
    describe.concurrent("outer", () => {
      beforeEach(() => note("before"));
      afterEach(() => note("after"));
      spec("shop", { order: "defined" }, (s) => {
        s.describe("has no test", () => {});
        s.it("mocks", (t) => { note(price()); expect(price).toHaveBeenCalledTimes(1); });
        s.it("follows", () => sleep(5).then(() => note("follows")));
      });
    });
    describe.skip("off", () => spec("off", (s) => s.it("is off", () => note("off"))));
    it("is plain", () => note("plain"));`);

  (await project.test()).passed().shows("outer > shop > mocks")
    .noted("before", "7", "after", "before", "follows", "after", "plain");
});

on(MAJORS, "a spec inside a plain test or hook is refused", async (project) => {
  project.spec(`
    import { beforeAll, describe, it } from "vitest";
    const declare = () => spec("inner", (s) => s.it("passes", () => note("ran")));
    it("declares", declare);
    describe("hooked", () => { beforeAll(declare); it("passes", () => {}); });`);

  const { run, statuses } = await withJunit(project);

  run.failed().noted().shows("was called while a test runs");
  assert.deepEqual([statuses.declares, statuses.hooked], ["failed", "failed"]);
});

const TYPED = `import { spec } from "@testcase/testcase";
interface Item {
  name: string;
}
spec("shop", (s) => {
  s.it("passes", () => console.log("«passes»"));
  s.it("fails", (t) => {
    t.must.equal<Item>({ name: "tea" }, { name: "coffee" });
  });
});`;

on(MAJORS, "places are right when the library is inlined, or is its sources", async (project) => {
  project.write("a.test.ts", TYPED);
  const alias = { "@testcase/testcase": `${(await stage()).clone}/mod.ts` };

  for (const test of [{ server: { deps: { inline: true } } }, { alias }, { pool: "vmThreads" }]) {
    configure(project, test);

    (await project.exec([VITEST_PROGRAM, "run"])).failed()
      .shows("shop > fails (a.test.ts:7)", /a\.test\.ts:8:12\n\n/, "> 8 |   t.must.equal<Item>")
      .hides(/\/mod\.js:\d|\/(?:assert|internal|spec)\/.*\.ts:\d/);
  }
});

on(MAJORS, "a file and a line select the test that is declared there", async (project) => {
  project.write("a.test.ts", TYPED);

  (await project.test({ files: ["a.test.ts:6"] })).passed().noted("passes");
  (await project.test({ files: ["a.test.ts:7"] })).failed().noted();
});

on(MAJORS, "Vitest's excerpt of the source gives no secret away", async (project) => {
  project.spec(`
    spec("vault", (s) => {
      const key = s.let("key", () => "hunter2hunter").secret();
      s.it("fails", (t) => t.must.equal(key.get(t), ""));
      s.it("differs", (t) => t.snapshot([key.get(t)]));
    });`);

  const { run, xml } = await withJunit(project, { env: { CI: "true" } });

  run.failed().shows("2 failed", "There is no snapshot yet").hides("hunter2");
  assert.ok(!xml.includes("hunter2"), xml);
});

on(VITESTS, "a virtual clock leaves Vitest's own time and calls alone", async (project) => {
  project.write("late.ts", `export const late: string = "loaded";`);
  project.spec(`
    import { virtualClock } from "@testcase/testcase";
    const realSleep = ((set) => (ms) => new Promise((resolve) => set(resolve, ms)))(setTimeout);
    spec("shop", (s) => {
      const clock = virtualClock(s);
      s.table([1, 2], async (t) => {
        note((await import("./late.ts")).late);
        // Vitest sends the progress of its tests on a timer.
        await realSleep(150);
        t.must.empty(clock.get(t).pending());
        await Promise.all([sleep(3_600_000), clock.get(t).advance(3_600_000)]);
        t.must.equal(Date.now(), Date.UTC(2000, 0, 1, 1));
      });
    });`);

  const { run, cases } = await withJunit(project);

  run.passed().noted("loaded", "loaded");
  const seconds = cases.map(({ attributes }) => Number(attributes.time));
  assert.deepEqual(seconds.map((each) => each > 0.1 && each < 60), [true, true], `${seconds}`);
});

on(MAJORS, "our checks count for expect.requireAssertions", async (project) => {
  configure(project, { expect: { requireAssertions: true } });
  project.spec(`
    spec("shop", (s) => {
      s.it("checks", (t) => t.must.equal(1, 1));
      s.it("does not", () => {});
    });`);

  assert.deepEqual((await withJunit(project)).statuses, {
    "checks": "passed",
    "does not": "failed",
  });
});

on([VITEST], "a snapshot tells a text from a number", async (project) => {
  project.spec(`spec("shop", (s) => s.it("counts", (t) => t.snapshot(process.env.TEXT ?? 1)));`);

  (await project.test()).passed();
  (await project.test({ env: { TEXT: "1" } })).failed().shows("The snapshot differs");
});

on(MAJORS, "a failure of Vitest's expect keeps its diff", async (project) => {
  project.spec(`
    import { expect } from "vitest";
    const order = (item) => ({ id: 7, note: "x".repeat(50), items: ["milk", item + "s"] });
    spec("shop", (s) => {
      s.it("differs", () => expect(order("tea")).toEqual({ ...order("bun"), id: expect.any(Number) }));
      s.it("does not", () => expect(order("jam")).not.toEqual(order("jam")));
      s.it("was stored", () => expect(["rye" + "s"]).toMatchInlineSnapshot('["oat"]'));
    });`);

  (await project.test()).failed().shows(/- +\[1] "buns"\n +\+ +\[1] "teas"/, /\+ .*"ryes"/)
    // The command that starts `bisect` names node_modules, and nothing else may.
    .hides(/[-+] +id:/, "jams", /showDiff|__vitest|node_modules(?!\S+\/bisect\/mod\.js --seed)/);
});

on(MAJORS, "our check in a plain test has one diff, which knows its matchers", async (project) => {
  project.spec(`
    import { match, must } from "@testcase/testcase";
    import { it } from "vitest";
    const order = { id: 7, count: 2, extra: true };
    it("is plain", () => must.contains(order, { id: match.any(Number), count: 3 }));`);

  const { output } = (await project.exec([VITEST_PROGRAM, "run"])).failed()
    .shows(`${FILE}:5:`).hides("Received");

  assert.deepEqual(output.match(/^[-+] .*/gm), [
    "- expected  + actual",
    "-   count: 3",
    "+   count: 2",
  ]);
});

on(MAJORS, "expect.soft fails an attempt, as t.should does", async (project) => {
  project.spec(`
    import { beforeEach, describe, expect } from "vitest";
    let tries = 0;
    spec("shop", (s) => {
      const key = s.let("key", () => "hunter" + 2 + "hunter").secret();
      s.it("differs", (t) => { expect.soft([key.get(t), "te" + "a"]).toEqual([]); note("on"); });
      s.it("gives up", (t) => { expect.soft(1).toBe(2); t.skip(); });
      s.it("ends badly", (t) => t.defer(() => void expect.soft(3).toBe(4)));
      s.it("wobbles", { retry: 1 }, () => void expect.soft(++tries).toBe(2));
    });
    describe("hooked", () => {
      beforeEach(() => void expect.soft(5).toBe(6));
      spec("bank", (s) => s.it("retries", { retry: 1 }, (t) => t.skip()));
    });`);

  const { run, statuses } = await withReport(project);

  run.failed().noted("on").hides("hunter2").shows(
    /\+ +"tea",\n[^]*?a\.test\.js:6:/,
    ...["1 to be 2", "3 to be 4", "5 to be 6", "4 failed | 1 passed", "Flaky: shop > wobbles"],
  );
  assert.equal(run.replays.length, 4);
  const { differs, wobbles, "gives up": skipping, "ends badly": ending } = statuses;
  assert.deepEqual([differs, skipping, ending, wobbles], ["failed", "failed", "failed", "passed"]);
});

on(MAJORS, "a retry does not excuse the expect.soft of an overlapping test", async (project) => {
  project.spec(`
    import { expect } from "vitest";
    spec("shop", { order: "defined" }, (s) => {
      const [started, checked] = [0, 1].map(() => { let go; return Object.assign(new Promise((r) => go = r), { go }); });
      s.parallel();
      s.it("differs", async () => { await started; expect.soft(1).toBe(2); checked.go(); await sleep(50); });
      s.it("retries", { retry: 1 }, () => { started.go(); return checked; });
    });`);

  (await project.test()).failed().shows("1 to be 2");
});

on([VITEST], "httpspec and the clock work among another realm's globals", async (project) => {
  project.spec(`
    import { virtualClock } from "@testcase/testcase";
    const echo = async (request) => Response.json([...new Uint8Array(await request.arrayBuffer())]);
    for (const transport of ["memory", "socket"]) {
      spec(transport, (s) => {
        virtualClock(s, { auto: true });
        const api = httpSpec(s, () => echo, { transport }).route("POST /");
        const bytes = new TextEncoder().encode("a");
        s.table(["a", bytes, bytes.buffer, Uint8Array.of(97), new Blob(["a"])], async (t, body) => {
          await sleep(3_600_000);
          t.must.equal(await api.reply(t, { body }), [97]);
        });
        s.it("uploads", async (t) => {
          const body = new FormData();
          body.append("tea", new File(["oolong"], "tea.txt"));
          t.must.contains(String.fromCharCode(...await api.reply(t, { body })), "oolong");
        });
      });
    }`);

  for (
    const test of [{ environment: "jsdom" }, { environment: "happy-dom" }, { pool: "vmThreads" }]
  ) {
    configure(project, test);

    (await project.exec([VITEST_PROGRAM, "run"])).passed().shows("12 passed");
  }
});

on([VITEST], "fake services and httpspec work under a DOM's globals", async (project) => {
  project.write(FILE, Deno.readTextFileSync(new URL("apps/dom_globals.js", import.meta.url)));
  for (const environment of ["jsdom", "happy-dom"]) {
    configure(project, { environment });
    (await project.exec([VITEST_PROGRAM, "run"])).passed().shows("7 passed");
  }
});

const FAILING = `spec("shop", (s) => s.it("fails", (t) => { note(t.path); t.fail("no"); }));`;

on(MAJORS, "the replay line keeps the project, the root and a script's config", async (project) => {
  project.spec(FAILING, "web/a.check.js");
  const [include, shared] = [["**/*.check.js"], { isolate: false, maxWorkers: 1 }];
  const projects = ["one", "two"].map((name) => ({ test: { name, include, ...shared } }));
  configure(project, { projects }, "checks.config.js");
  configure(project, { include }, "web/vitest.config.js");
  const scripts = { check: "vitest run --config checks.config.js" };
  project.write("package.json", JSON.stringify({ type: "module", scripts }));

  const both = (await project.paste("npm run check")).failed().noted("shop,fails", "shop,fails");
  const rooted = (await project.exec([VITEST_PROGRAM, "run", "--root=web"])).failed();

  assert.equal(both.replays.length, 2);
  for (const line of [both.replays[1], rooted.replays[0]]) {
    (await project.paste(line)).failed().noted("shop,fails");
  }
});

on(MAJORS, "without the private handle, globals do, or it says to set them", async (project) => {
  // Defined first, it stays removable.
  project.write("loosen.js", `globalThis.__vitest_index__ = undefined;`);
  project.write("remove.js", `delete globalThis.__vitest_index__;`);
  configure(project, { execArgv: ["--import=./loosen.js"], setupFiles: ["./remove.js"] });
  project.spec(FAILING);

  (await project.test()).failed().noted().shows(`Set "globals: true"`);
  (await project.test({ flags: ["--globals"] })).failed().noted("shop,fails")
    .shows(`npx vitest run ${FILE}`);
});

for (const flags of [[], ["--no-isolate"]]) {
  on(MAJORS, `watch mode runs a changed spec afresh ${flags}`, async (project) => {
    const version = (count: number) =>
      project.spec(`
        spec("shop", { failFast: true }, (s) => s.it("counts", (t) => {
          note(t.path + ${count});
          t.must.equal(${count}, 2);
        }));`);
    version(1);
    const child = new Deno.Command(await binaryOf(project.runtime), {
      args: [VITEST_PROGRAM, "watch", "--reporter=verbose", ...flags],
      cwd: project.folder,
      env: { NO_COLOR: "1" },
      stdin: "null",
      stdout: "piped",
      stderr: "null",
      signal: AbortSignal.timeout(60_000),
    }).spawn();

    let output = "";
    let isChanged = false;
    for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
      output += text;
      if (output.includes("Waiting for file changes")) break;
      else if (!isChanged && output.includes("Tests failed. Watching")) {
        isChanged = true;
        await sleep(200);
        version(2);
      }
    }

    child.kill();
    await child.status;
    assert.match(output, /«shop,counts1»[^]*1 failed[^]*«shop,counts2»[^]*1 passed/);
  });
}
