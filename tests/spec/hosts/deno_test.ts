// Verdicts and exit codes as Deno gives them. This uses neither specs nor our assertions.

import assert from "node:assert/strict";
import { Project, projectWith, replayLines } from "../../support/project.ts";

async function run(source: string, args: string[] = [], env: Record<string, string> = {}) {
  using project = projectWith(source);
  return await project.test(["a_test.ts", ...args], env);
}

function expectRun(
  finished: { code: number; output: string },
  code: number,
  ...patterns: RegExp[]
) {
  assert.equal(finished.code, code, finished.output);
  for (const pattern of patterns) assert.match(finished.output, pattern);
}

Deno.test("a passing spec needs no permission, and has a step for each scope and test", async () => {
  const finished = await run(`spec("shop", (s) => {
    s.when("open", (s) => s.then("it sells", () => {}));
    s.todo("later");
    s.test("off", { skip: "broken" }, () => {});
    s.test("offline", (t) => t.skip("no network"));
  });`);
  expectRun(
    finished,
    0,
    /^ {2}when open \.\.\.\n {4}then it sells \.\.\. ok/m,
    /later \(todo\) \.\.\. ignored/,
    /off \(skipped: broken\) \.\.\. ignored/,
    /skipped: no network \.\.\. ignored/,
  );
});

for (const layout of ["nested", "flat", "compact"]) {
  Deno.test(`in the ${layout} layout, the run fails and the other tests go on`, async (t) => {
    const faults: Record<string, [string, RegExp]> = {
      "for a body": [`s.test("a", () => { throw new Error("boom"); })`, /Error: boom/],
      "for a cleanup": [`s.test("a", (t) => t.defer(() => Promise.reject("boom")))`, /"boom"/],
      "for afterAll": [`s.afterAll(() => Promise.reject("boom")); s.test("a", () => {})`, /"boom"/],
      "for a hang": [`s.test("a", { timeout: 20 }, () => new Promise(() => {}))`, /Timed out/],
      "for a stray rejection": [`s.test("a", () => void Promise.reject("boom"))`, /stray[^]*boom/],
      "for an uncaught error": [
        `s.test("a", () => new Promise((done) => setTimeout(() => { done(); throw "boom"; })))`,
        /stray[^]*boom/,
      ],
      "for a variable that rejects unawaited": [
        `const v = s.let(() => Promise.reject("boom")); s.test("a", (t) => void v.get(t))`,
        /stray[^]*boom/,
      ],
    };
    for (const [name, [source, pattern]] of Object.entries(faults)) {
      await t.step(name, async () => {
        const finished = await run(
          `spec("first", { order: "defined" }, (s) => {
            s.describe("faulty", (s) => { ${source}; });
            s.test("b", () => console.log("same spec ran"));
          });
          spec("second", (s) => s.test("c", () => console.log("next spec ran")));`,
          ["--", `TESTCASE_LAYOUT=${layout}`],
        );
        expectRun(finished, 1, pattern, /same spec ran/, /next spec ran/);
      });
    }
  });

  Deno.test(`in the ${layout} layout, a mistyped filter passes nothing`, async () => {
    const args = ["--", `TESTCASE_LAYOUT=${layout}`, "TESTCASE_FILTER=typo"];
    const finished = await run(`spec("a", (s) => s.test("b", () => {}));`, args);
    expectRun(finished, 0, /0 passed \| 0 failed \| 1 ignored/);
  });

  Deno.test(`in the ${layout} layout, focus leaves out the rest and fails the run`, async () => {
    const finished = await run(
      `spec("other", (s) => s.test("a", () => console.log("unwanted")));
      spec("focused", (s) => {
        s.test("b", () => console.log("unwanted"));
        s.test("c", { only: true }, () => console.log("chosen"));
      });`,
      ["--", `TESTCASE_LAYOUT=${layout}`],
    );
    expectRun(finished, 1, /chosen/, /"only" option was used/);
    assert.doesNotMatch(finished.output, /unwanted/);
  });

  Deno.test(`in the ${layout} layout, Deno's own retry does not turn fail-fast green`, async () => {
    const finished = await run(
      `spec("a", { failFast: true }, (s) => s.table([1, 2], (t) => t.fail("always")));`,
      ["--retry=1", "--", `TESTCASE_LAYOUT=${layout}`],
    );
    expectRun(finished, 1, /always/);
  });
}

Deno.test("a define function that throws fails the run", async () => {
  expectRun(
    await run(`spec("a", (s) => s.when("b", () => { throw new Error("boom"); }));`),
    1,
    /boom/,
  );
});

Deno.test("a server opened by set-up that then throws is closed, and the process exits", async () => {
  const finished = await run(
    `spec("a", { deno: { sanitizeOps: true, sanitizeResources: true } }, (s) => {
      s.before((t) => {
        const server = Deno.serve({ hostname: "127.0.0.1", port: 0 }, () => new Response());
        t.defer(() => server.shutdown().then(() => console.log("closed")));
        throw new Error("boom");
      });
      s.test("b", () => {});
    });`,
    ["--allow-net=127.0.0.1"],
  );
  expectRun(finished, 1, /closed/, /boom/);
  assert.doesNotMatch(finished.output, /Leaks detected/);
});

Deno.test("a check that throws in a callback is shown with the hang that it causes", async () => {
  const source = `spec("a", (s) => s.test("b", (t) => new Promise((done) => {
    setTimeout(() => { t.must.equal(1, 2); done(); });
  })));`;
  expectRun(
    await run(source, ["--", "TESTCASE_TIMEOUT=200"]),
    1,
    /may be why it hung:\n.*to be equal/,
  );
  expectRun(await run(source, ["--", "TESTCASE_TIMEOUT=0"]), 1, /stray error[^]*to be equal/);
});

Deno.test("a rejection left by the last test fails the run", async () => {
  const source = `spec("a", (s) => s.test("b", () => void Promise.reject("boom")));`;
  expectRun(await run(source), 1, /stray error[^]*boom/);
});

Deno.test("the flat layout says where it cannot check for leaks", async () => {
  const source = `spec("a", { layout: "flat", deno: { sanitizeOps: true } }, (s) => {
    s.beforeAll(() => {});
    s.test("b", () => {});
  });`;
  expectRun(await run(source), 0, /cannot check for leaks .*\(1 test\)/);
});

Deno.test("a Waiter in a plain test prints its failure once", async () => {
  const finished = await run(`import { Waiter } from "@testcase/testcase";
    Deno.test("a", () => new Waiter().assert(({ must }) => must.equal(1, 2)));`);
  expectRun(finished, 1, /a_test\.ts:3/);
  assert.equal(finished.output.split("Attempt 1 failed").length, 2, finished.output);
});

Deno.test("an exit in a parallel test fails the run", async () => {
  const finished = await run(`spec("a", { order: "defined" }, (s) => {
    s.test("first", () => {});
    s.describe("b", (s) => { s.parallel(); s.test("exits", () => Deno.exit(0)); });
  });`);
  expectRun(finished, 1, /exited during or after "a > b > exits"/);
});

Deno.test("parallel steps overlap across scopes, up to the limit", async () => {
  const finished = await run(`let now = 0, most = 0;
  spec("a", (s) => {
    s.parallel({ limit: 5 });
    s.afterAll(() => console.log("most", most));
    s.around(() => { most = Math.max(most, ++now); return () => now--; });
    for (const name of "xyz") {
      s.describe(name, (s) => s.table([1, 2, 3, 4], () => new Promise((done) => setTimeout(done, 5))));
    }
  });`);
  expectRun(finished, 0, /most 5\n/);
});

Deno.test("sanitizers catch a leak, and not what a scope shares", async (t) => {
  const source = (mode: string, body: string) => `
    spec("a", { deno: { sanitizeOps: true, sanitizeResources: true } }, (s) => {
      s.describe("scope", (s) => {
        ${mode};
        s.table([1, 2], async (t) => { await t.eventually(() => {}); ${body}; });
      });
    });`;
  const open = `Deno.openSync("a_test.ts")`;
  const shared = `const file = s.shared((g) => g.use(${open}))`;
  const cases: [string, string, string, number][] = [
    ["a leak", "", open, 1],
    ["a leak in a parallel test", "s.parallel()", open, 1],
    ["a leak beside a shared value", shared, `file.get(t); ${open}`, 1],
    ["a shared value", shared, "file.get(t)", 0],
    ["what beforeAll opens", `s.beforeAll((g) => g.use(${open}))`, "", 0],
  ];
  for (const [name, mode, body, code] of cases) {
    await t.step(name, async () => {
      expectRun(await run(source(mode, body), ["-R"]), code, code ? /Leaks detected/ : /1 passed/);
    });
  }
});

Deno.test("a spec's permissions are passed on", async () => {
  const source =
    `spec("a", { deno: { permissions: "none" } }, (s) => s.test("b", (t) => t.setEnv("X", "1")));`;
  expectRun(await run(source, ["-A"]), 1, /--allow-env=X/, /Replay: deno test -A /);
});

Deno.test("settings come from the environment and after --, which wins", async () => {
  const source = `spec("a", (s) => s.test("b", (t) => t.fail("boom")));`;
  const env = { TESTCASE_SEED: "0" };
  expectRun(await run(source, ["--allow-env=TESTCASE_*"], env), 1, /SEED=0 /);
  expectRun(await run(source, ["-E", "--", "testcase_seed=-7"], env), 1, /SEED=-7 /);
  expectRun(
    await run(source, ["-E"], { TESTCASE_SEDE: "1" }),
    1,
    /"TESTCASE_SEDE" is not a setting/,
  );
  expectRun(await run(source, ["--", "TESTCASE_ORDER=up"]), 1, /one of random, defined/);
  expectRun(await run(source, ["--", "TESTCASE_SEED", "1"]), 1, /TESTCASE_SEED=value/);
  expectRun(await run(source, ["--", "TESTCASE_REPORT=r"]), 1, /--allow-write=/);
});

Deno.test("the replay line works when pasted, whatever the file is called", async (t) => {
  for (const file of ["a_test.ts", "it's $(a) [b] ü/x y_test.ts", "-a_test.ts"]) {
    await t.step(file, async () => {
      using project = new Project({
        [file]: `import { spec } from "@testcase/testcase";
          spec("a", (s) => {
            s.test("other", () => console.log("unwanted"));
            s.test("b", (t) => t.fail(\`drew \${t.random.int()} with \${Deno.env.has("PATH")}\`));
          });`,
      });
      const first = await project.test(["--allow-env"]);
      const again = await project.paste(replayLines(first.output)[0]);
      expectRun(again, 1, new RegExp(first.output.match(/drew -?\d+ with true/)![0]));
      assert.doesNotMatch(again.output, /unwanted/);
    });
  }
});

Deno.test("Deno's failure list and JUnit output name the user's file and line", async () => {
  using project = projectWith(`interface Erased {
    by: "the compiler";
  }
  spec("a", (s) => {
    s.when("b", (s) => {
      s.then("c\\n  forged ... ok", (t) => t.fail("boom"));
    });
  });`);
  for (const layout of ["nested", "flat"]) {
    const finished = await project.test(["--junit-path=j.xml", "--", `TESTCASE_LAYOUT=${layout}`]);
    expectRun(finished, 1, /FAILURES[^]*then c.* => \.\/a_test\.ts:7:9/);
    assert.doesNotMatch(finished.output, /^ *forged|spec\/(hosts|run)/m);
    assert.match(project.read("j.xml"), /classname="\.\/a_test\.ts"[^>]* line="7"/);
  }
});

Deno.test("in the flat layout Deno's filter finds a deep test, and teardown runs once", async () => {
  const finished = await run(
    `for (const name of ["x", "y"]) spec(name, { layout: "flat", order: "defined" }, (s) => {
      const db = s.shared((g) => g.defer(console.log, "@closed"));
      s.afterAll(() => console.log("@afterAll"));
      s.when("b", (s) => s.table({ deep: 1, other: 2 }, (t) => (db.get(t), console.log("@" + t.name))));
    });`,
    ["--filter", "when b > deep"],
  );
  expectRun(finished, 0, /2 passed \| 0 failed \| 2 filtered out/);
  assert.equal(finished.output.match(/@\w+/g)!.join(""), "@deep@afterAll@closed".repeat(2));
});

Deno.test("report lines stay whole when several processes append at once", async () => {
  using project = projectWith(
    `spec("a".repeat(5000), (s) => s.table(Array(200).fill(0), () => {}));`,
  );
  const args = ["-W", "--", "TESTCASE_REPORT=r.jsonl", "TESTCASE_LAYOUT=compact"];
  for (const finished of await Promise.all([1, 2, 3].map(() => project.test(args)))) {
    expectRun(finished, 0);
  }
  const lines = project.read("r.jsonl").trimEnd().split("\n");
  assert.equal(lines.filter((line) => JSON.parse(line).status === "passed").length, 600);
});

Deno.test("outside a test runner, spec says so", async () => {
  using project = projectWith(`spec("a", (s) => s.test("b", () => {}));`);
  expectRun(await project.deno(["run", "a_test.ts"]), 1, /found no test runner/);
});

Deno.test("a finished test's values can be collected", async () => {
  const finished = await run(
    `spec("a", { layout: "compact", order: "defined" }, (s) => {
      const value = s.let(() => ({}));
      const refs = [];
      s.table([1, 2, 3], (t) => void refs.push(new WeakRef(value.get(t))));
      s.test("last", async () => {
        await new Promise((done) => setTimeout(done));
        gc();
        console.log("kept", refs.filter((ref) => ref.deref()).length);
      });
    });`,
    ["--v8-flags=--expose-gc"],
  );
  expectRun(finished, 0, /kept 0/);
});

Deno.test("a benchmark gets fresh variables, leaves hooks untimed, and tears down once", async () => {
  using project = projectWith(`benchmark("a", (s) => {
    const db = s.shared((g) => g.defer(() => Deno.writeTextFile("log", "closed", { append: true })));
    const items = s.let((t) => (db.get(t), []));
    s.before(() => new Promise((done) => setTimeout(done, 50)));
    s.test("fresh", (t) => t.must.equal(items.get(t).push(1), 1));
    s.test("broken", (t) => t.fail("boom"));
  });`);
  const finished = await project.deno(["bench", "-W", "--no-check", "a_test.ts"]);
  expectRun(finished, 1, /a > fresh +\| +[\d.]+ (ns|µs|ms)/, /boom[^]*Replay: deno bench /);
  // With its hook, no iteration could take under 50 ms.
  const [, least, unit] = finished.output.match(/a > fresh .*\( *([\d.]+) (\S+) …/)!;
  assert.ok(unit !== "ms" || Number(least) < 49, finished.output);
  assert.equal(project.read("log"), "closed");
});
