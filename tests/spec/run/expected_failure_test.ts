import {
  double,
  fakeService,
  httpSpec,
  softly,
  type Spec,
  spec,
  stub,
  type TestCase,
  type Var,
  variable,
  virtualClock,
} from "../../../mod.ts";
import { never, raise, tick } from "../../support/async.ts";
import { sandbox, type SandboxOptions } from "../../support/sandbox.ts";

type Define = (s: Spec) => void;

const body = (run: (t: TestCase) => unknown): Define => (s) => s.it("bug", run);
const known = (define: Define, options?: SandboxOptions) =>
  sandbox(define, { failing: "rounding", ...options });
const once = { waitTimeout: 0 };

function swallow(call: () => unknown) {
  try {
    call();
  } catch { /* The test goes on. */ }
}

spec("failing", (s) => {
  s.describe("does not excuse", (s) => {
    s.table<Define>({
      "a test declared in a test": (s) => s.it("bug", () => s.it("inner", () => {})),
      "a misused check": body((t) => t.must.contains("abc", "")),
      "a misused check in softly": body(() => softly((should) => should.contains("abc", ""))),
      "a promise in place of its value": body((t) => t.must.equal<unknown>(Promise.resolve(1), 1)),
      "a bad argument of t": body((t) => t.defer(5 as never)),
      "a bad argument of t.random": body((t) => t.random.intBetween(5, 1)),
      "a bad argument of stub": body((t) => stub(t, Object.freeze({ a() {} }), "a", () => {})),
      "a bad option of a wait": body((t) => t.eventually(() => {}, { timeout: 1 } as never)),
      "a variable without a definition": body((t) => variable("lost").get(t)),
      "a cycle": (s) => {
        const a: Var<unknown> = s.let((t) => a.get(t));
        s.it("bug", (t) => a.get(t));
      },
      "the t of a test that has ended": (s) => {
        let kept: TestCase;
        s.it("first", { failing: false }, (t) => void (kept = t));
        s.it("bug", () => kept.tempDir());
      },
      "a call that was not awaited": body((t) => void t.eventually(never)),
      "a call that a wait's block did not await": body((t) =>
        t.eventually((t) => void t.must.resolves(never()), once)
      ),
      "an expect without a check": body((t) => void t.expect(1)),
      "an expect without a check, before the bug": body((t) => (t.expect(1), raise("bug"))),
      "an around hook without a teardown": (s) => {
        s.around((() => {}) as never);
        s.it("bug", () => {});
      },
      "a wrap hook that never runs the test": (s) => {
        s.wrap(() => {});
        s.it("bug", () => {});
      },
      "a misuse in teardown, after the bug": body((t) => {
        t.defer(() => t.random.pick([]));
        raise("bug");
      }),
      "a misuse inside a wait": body((t) => t.eventually(() => t.random.pick([]), once)),
      "a misuse inside notThrows": body((t) => t.must.notThrows(() => t.random.pick([]))),
      "a misuse inside throws": body((t) => t.must.throws(() => t.random.pick([]), SyntaxError)),
      "a misuse that the test wrapped": body((t) =>
        Promise.any([tick().then(() => t.random.pick([]))])
      ),
      "a misuse in an attempt that was retried": (s) => {
        let attempts = 0;
        s.it("bug", { retry: 1 }, (t) => attempts++ ? raise("bug") : t.random.pick([]));
      },
      "a misuse in one of many runs": (s) => s.it("bug", { explore: 5 }, (t) => t.random.pick([])),
    }, async (t, define) => {
      const { statuses, report } = await known(define, { order: "defined" });
      t.must.equal(statuses.bug, "failed");
      t.must.contains(report, `"failing" does not excuse a misuse`);
    });
  });

  s.describe("under strict, does not excuse", (s) => {
    const caught = (t: TestCase) => swallow(() => t.must.equal(1, 2));
    const label = (t: TestCase) => t.must.throws(() => raise("a"), Error, "the other text");
    s.table<Define>({
      "a caught check": body(caught),
      "a caught check before the bug": body((t) => (caught(t), t.must.equal(3, 4))),
      "a label": body(label),
      "a label before the bug": body((t) => (label(t), raise("bug"))),
      "a before hook that returns a function": (s) => {
        s.before(() => () => {});
        s.it("bug", () => raise("bug"));
      },
    }, async (t, define) => {
      const { statuses, report } = await known(define, { strict: true });
      t.must.equal(statuses.bug, "failed");
      t.must.contains(report, `a finding of "strict"`);
    });
  });

  s.describe("excuses, without a notice,", (s) => {
    s.table<Define>({
      "a failed check": body((t) => t.must.equal(1, 2)),
      "a soft check": body((t) => t.should.equal(1, 2)),
      "two checks that fail at once": body((t) =>
        Promise.all([2, 3].map((n) => Promise.resolve().then(() => t.must.equal(1, n))))
      ),
      "a TypeError of the code under test": body(() => (undefined as never as string).length),
      "an error of the runtime": body(() => new URL("")),
      "an error of a built-in behind a spy": body((t) => {
        const numbers = { round: Number.prototype.toFixed };
        stub(t, numbers, "round", numbers.round);
        numbers.round.call(1, 1000);
      }),
      "an error in a check's argument": body((t) => t.expect(1).toEqual(raise("bug"))),
      "something that is no error": body(() => Promise.reject(null)),
      "an error that throws when it is read": body(() => {
        throw Object.defineProperty(new Error(), "stack", { get: () => raise("unreadable") });
      }),
      "a wait that gives up": body((t) => t.eventually(() => raise("bug"), once)),
      "a timeout": (s) => s.it("bug", { timeout: 5 }, never),
      "a timeout in a wait": (s) => s.it("bug", { timeout: 5 }, (t) => t.eventually(never)),
      "a member that a double lacks": body((t) => double<{ a: 1 }>(t, "d", {}).a),
      "a request to an unknown route": (s) => {
        fakeService(s, "https://pay.example.com");
        s.it("bug", () => fetch("https://pay.example.com/charges"));
      },
      "a faked network error": (s) => {
        fakeService(s, "https://pay.example.com").route("GET /").answer.let(s, Response.error);
        s.it("bug", () => fetch("https://pay.example.com/"));
      },
      "an error of a handler": (s) => {
        const home = httpSpec(s, () => () => raise("bug")).route("GET /");
        s.it("bug", (t) => home.send(t));
      },
      "a handler that returns no Response": (s) => {
        const home = httpSpec(s, () => () => undefined as never).route("GET /");
        s.it("bug", (t) => home.send(t));
      },
      "a loop of redirects": (s) => {
        const home = httpSpec(s, () => () => Response.redirect("http://localhost/")).route("GET /");
        s.it("bug", (t) => home.send(t, { redirect: "follow" }));
      },
      "an aborted virtual sleep": (s) => {
        virtualClock(s);
        s.it("bug", async () => {
          const { setTimeout } = (await import("node:timers/promises")).default;
          await setTimeout(1, 1, { signal: AbortSignal.abort() });
        });
      },
    }, async (t, define) => {
      const { statuses, printed, report } = await known(define, { strict: true });
      t.must.equal([statuses.bug, printed, report], ["todo", [], ""]);
    });
  });

  s.describe("shows the error that it excuses in", (s) => {
    s.table<Define>({
      "a before hook": (s) => s.before(() => raise("no database")),
      "an after hook": (s) => s.after(() => raise("no database")),
      "a soft check of a before hook": (s) => s.before((t) => t.should.equal("no database", "")),
      "a soft check of an after hook": (s) => s.after((t) => t.should.equal("no database", "")),
      "a wrap hook": (s) => s.wrap((_, run) => run().finally(() => raise("no database"))),
      "a cleanup": (s) => s.before((t) => t.defer(() => raise("no database"))),
      "an eager init": (s) => s.let(() => raise("no database")).eager(s),
    }, async (t, setUp) => {
      const { statuses, printed } = await known((s) => {
        setUp(s);
        s.table({ a: 1, b: 2 }, () => raise("the bug itself"));
      });
      t.must.equal(statuses, { a: "todo", b: "todo" });
      t.must.length(printed, 1);
      t.must.containsAll(printed[0], [`"failing" excused an error`, "no database", "Replay:"]);
      t.must.notContains(printed[0], "the bug itself");
    });
  });

  s.it("shows a hook that timed out", async (t) => {
    const { printed } = await known((s) => (s.before(never), s.it("bug", () => {})), {
      timeout: 5,
    });
    t.must.contains(printed[0], "Timed out after 5 ms in a before hook");
  });

  s.it("gives its reason when the test passes", async (t) => {
    t.must.contains((await known(body(() => {}))).report, `failing ("rounding"), but it passed`);
  });

  s.it("excuses only failed checks where errors have no stack", async (t) => {
    const { stackTraceLimit } = Error;
    t.defer(() => Error.stackTraceLimit = stackTraceLimit);
    Error.stackTraceLimit = 0;
    const { statuses, report } = await known((s) => {
      s.it("misuse", (t) => t.random.pick([]));
      s.it("check", (t) => t.must.equal(1, 2));
    });
    t.must.equal(statuses, { misuse: "failed", check: "todo" });
    t.must.contains(report, "Restore Error.stackTraceLimit");
  });
});
