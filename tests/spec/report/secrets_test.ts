import { type Spec, spec, spy, stub, type TestCase, type Var } from "../../../mod.ts";
import { raise, tick } from "../../support/async.ts";
import { sandbox } from "../../support/sandbox.ts";

/** Everything that a user gets to read. */
async function outputOf(define: (s: Spec) => void) {
  const { report, printed, results } = await sandbox(define, { order: "defined" });
  return [report, ...printed, ...results.flatMap(({ log }) => log)].join("\n");
}

function piecesIn(output: string, secret: string) {
  return Array.from(secret.slice(7), (_, at) => secret.slice(at, at + 8))
    .filter((piece) => output.includes(piece));
}

spec("a secret appears in no output", { runs: 15, seed: 1 }, (s) => {
  const secret = s.let("secret", (t) => {
    const parts = t.random.array([1, 30], () => t.random.uuid().slice(-12));
    return parts.join(t.random.pick(["", " ", "\n", '"', "\\", "&", "é", "\u00a0"]));
  });

  type Leak = (s: Spec, key: Var<string>, text: string) => void;
  const body = (leak: (t: TestCase, text: string) => unknown): Leak => (s, key) =>
    s.it("leaks", (t) => leak(t, key.get(t)));

  s.table<Leak>({
    "a diff of its tail": body((t, text) => t.must.equal(text + "a", text + "b")),
    "a diff of its middle": body((t, text) =>
      t.must.equal({ text }, { text: text.slice(0, text.length / 2) })
    ),
    "a log": body((t, text) => (t.log(text, { text }), t.fail(""))),
    "a cause": body((_, cause) => Promise.reject(new Error("", { cause }))),
    "a URL and JSON": body((_, text) => raise(encodeURIComponent(text) + JSON.stringify(text))),
    "a wait": body((t, text) => t.eventually(() => raise(text), { waitTimeout: 0 })),
    "a notice": body((t, text) => t.must.throws(() => raise(""), Error, text)),
    "a flaky pass": (s, key) => {
      let attempts = 0;
      s.it("leaks", { retry: 1 }, (t) => attempts++ || raise(key.get(t)));
    },
    "a shrunk case": (s, key) =>
      s.it("leaks", { runs: 2 }, (t) => raise(key.get(t) + t.random.bool())),
    "an object that teardown wipes": (s, _, text) => {
      const holder = s.let((t) => {
        const held = { text: "" };
        t.defer(() => held.text = "");
        return held;
      }).secret();
      s.it("leaks", (t) => raise(holder.get(t).text = text));
    },
    "a value that was set again": (s, key, text) =>
      s.it(
        "leaks",
        (t) => (key.set(t, text), key.set(t, "other"), key.set(t, "last"), raise(text)),
      ),
    "a teardown, 200 secrets later": (s, key, text) => {
      const other = s.let((t) => t.random.uuid()).secret();
      s.afterAll(() => raise(text));
      s.it("reads it", (t) => key.get(t));
      s.it("reads others", { runs: 200 }, (t) => other.get(t));
    },
    "an async shared value": (s, _, text) => {
      const shared = s.shared(() => tick().then(() => new Map([[1, [text]]]))).secret();
      s.beforeAll(async (g) => raise(`${(await shared.get(g)).get(1)}`));
      s.it("is not run", () => {});
    },
  }, async (t, leak) => {
    const text = secret.get(t);
    const output = await outputOf((s) => leak(s, s.let(() => text).secret(), text));
    t.must.contains(output, "[hidden]");
    t.must.equal(piecesIn(output, text), []);
  });
});

spec("a credential appears in no output", (s) => {
  const token = s.let("token", (t) => t.random.uuid());

  s.table<(t: TestCase, header: string) => unknown>({
    "a field of an error": (_, Authorization) =>
      Promise.reject(Object.assign(new Error(), { config: { headers: { Authorization } } })),
    "a thrown object": (_, authorization) => Promise.reject({ authorization }),
    "a diff": (t, authorization) => t.must.equal({ authorization }, { authorization: "none" }),
    "a diff of Headers": (t, cookie) => t.must.equal(new Headers({ cookie }), new Headers()),
    "a diff of pairs": (t, header) =>
      t.must.equal([["Authorization", header]], [["Authorization", ""]]),
    "a wait": (t, authorization) =>
      t.eventually((t) => t.must.contains({ authorization }, { authorization: "" }), {
        waitTimeout: 0,
      }),
    "a message": (_, authorization) => raise(JSON.stringify({ authorization })),
  }, async (t, leak) => {
    const output = await outputOf((s) =>
      s.it("leaks", (own) => leak(own, `Bearer ${token.get(t)}`))
    );
    t.must.contains(output, "[hidden]");
    t.must.equal(piecesIn(output, token.get(t)), []);
  });
});

spec("the private field of a secret object", (s) => {
  const token = s.let("token", (t) => t.random.uuid());
  const hidden = new WeakMap<object, string>();

  class Vault {
    #token: string;
    constructor(token: string) {
      this.#token = token;
    }
    get token() {
      return this.#token;
    }
    wipe() {
      this.#token = "";
    }
  }
  class Computed {
    reads = 0;
    readonly #parts: string[];
    constructor(token: string) {
      this.#parts = [...token];
    }
    get token() {
      this.reads++;
      return this.#parts.join("");
    }
    get broken() {
      return Promise.reject(new Error(this.#parts[0]));
    }
    get next(): Computed {
      return new Computed(this.#parts[0]);
    }
  }
  class Revealing {
    readonly #held: { token: string };
    constructor(token: string) {
      this.#held = { token };
    }
    reveal() {
      // A comment changes nothing.
      return this.#held;
    }
  }
  class Weak {
    constructor(token: string) {
      hidden.set(this, token);
    }
    get token() {
      return hidden.get(this);
    }
  }

  /** Makes the secret object, and the function that gets the token out of it. */
  type Holder = (token: string) => [secret: unknown, read: (t: TestCase) => unknown];
  const holder =
    <T>(make: (token: string) => T, read: (it: T, t: TestCase) => unknown): Holder => (token) => {
      const secret = make(token);
      return [secret, (t) => read(secret, t)];
    };

  s.describe("is hidden when it comes from", (s) => {
    s.table<Holder>({
      "a getter": holder((token) => new Vault(token), (it) => it.token),
      "an inherited getter": holder((token) => new class extends Vault {}(token), (it) => it.token),
      "a getter of a part": holder((token) => ({ a: [new Vault(token)] }), (it) => it.a[0].token),
      "a getter, before it is wiped": holder((token) => new Vault(token), (it, t) => {
        t.defer(() => it.wipe());
        return it.token;
      }),
      "a getter that computes": holder((token) => new Computed(token), (it) => it.token),
      "a stubbed method": holder((token) => new Revealing(token), (it, t) => {
        stub(t, it, "reveal", it.reveal);
        return it.reveal().token;
      }),
      "a WeakMap": holder((token) => new Weak(token), (it) => it.token),
      "a closure": holder((token) => ({ read: () => token }), (it) => it.read()),
    }, async (t, make) => {
      const [secret, read] = make(token.get(t));
      const output = await outputOf((s) => {
        s.let(() => secret).secret().eager(s);
        s.it("leaks", (t) => {
          t.log(spy(t, (given: unknown) => given)(read(t)));
          t.fail("");
        });
      });
      t.must.matches(output, /spy\("\[hidden\]"\) returned "\[hidden\]"/);
      t.must.equal(piecesIn(output, token.get(t)), []);
    });
  });

  s.it("is not computed while tests pass", async (t) => {
    const secret = new Computed(token.get(t));
    await outputOf((s) => {
      s.let(() => secret).secret().eager(s);
      s.it("passes", (t) => t.log("a line"));
      s.it("skips", (t) => t.skip("a reason"));
    });
    t.must.equal(secret.reads, 0);
  });
});

spec("a secret that letValue was given", (s) => {
  s.it("is hidden although no test has read it", async (t) => {
    const text = t.random.uuid();
    const output = await outputOf((s) => {
      s.letValue({ text }).secret().letValue(s, { text: "another" });
      s.it("leaks", () => raise(`got ${text}.`));
    });
    t.must.contains(output, "got [hidden].");
  });
});
