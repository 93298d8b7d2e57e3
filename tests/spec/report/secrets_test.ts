import { type Spec, spec, type TestCase, type Var } from "../../../mod.ts";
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
