import { cp } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import sinon from "sinon";
import * as ours from "../../assert/mod.ts";
import { spec } from "../../spec/mod.ts";
import { failure, load, messageOf, refused, untyped } from "./support.ts";

const { match, must } = ours;
const loosely = untyped(must);

/** Requires a matcher of strings to work wherever one of ours does. */
async function honoured(text: unknown, printed: string) {
  loosely.equal({ id: "a" }, { id: text });
  loosely.notEqual({ id: 1 }, { id: text });
  loosely.contains({ id: "a", n: 1 }, { id: text });
  loosely.containsExactly([1, 2, 3, 4, { id: "a" }], [{ id: text }, 4, 3, 2, 1]);
  loosely.equalJson('{"id":"a"}', { id: text });
  loosely.that(1, match.not(untyped(text)));
  loosely.throws(() => {
    throw "a";
  }, text);
  failure(() => loosely.notEqual({ id: "a" }, { id: text }));
  failure(() => loosely.notContains(["a"], text));
  failure(() => ours.expect({ id: "a" }).not.toMatchObject({ id: text }));
  must.contains(messageOf(() => loosely.equal({ id: 1 }, { id: text })), `-   id: ${printed}\n`);
  await refused(() => loosely.notEqual({ id: text }, { id: "a" }), /Actual comes first/);
  await refused(() => loosely.notSame("a", text), /identity cannot be matched/);
}

spec("the matchers of other libraries", (s) => {
  s.test("Jest's", async () => {
    const { expect } = await load("expect");
    await honoured(expect.any(String), "Any([Function String])");
    must.equal({ a: { b: 1, c: 2 } }, { a: expect.objectContaining({ b: match.any(Number) }) });
    expect({ id: "a" }).toEqual({ id: match.any(String) });
    must.throws(() => expect({ id: 1 }).toEqual({ id: match.any(String) }), /match.any\(String\)/);
  });

  s.test("sinon's", () => honoured(sinon.match.string, 'sinon typeOf("string")'));

  s.test("Jasmine's, which are object literals", async () => {
    await honoured(
      { asymmetricMatch: (it: unknown) => typeof it === "string" },
      "asymmetricMatch()",
    );
    const late = { asymmetricMatch: () => Promise.resolve(false) };
    await refused(() => loosely.equal(1, late), /is async/);
  });

  s.test("an object that only has such names is data", () => {
    loosely.notEqual("a", { matches: () => true, test: () => true, description: "", message: "" });
  });
});

spec("a second installed copy", (s) => {
  const copy = s.shared(async (scope): Promise<typeof ours> => {
    const folder = await Deno.makeTempDir();
    scope.defer(() => Deno.remove(folder, { recursive: true }));
    for (const name of ["assert", "core", "internal"]) {
      await cp(new URL(`../../${name}`, import.meta.url), `${folder}/${name}`, { recursive: true });
    }
    return await import(pathToFileURL(`${folder}/assert/mod.ts`).href);
  });

  s.test("has matchers that work, and that say why they refuse", async (t) => {
    const { match } = await copy.get(t);
    await honoured(match.any(String), "match.any(String)");
    must.contains(messageOf(() => must.that("{", match.json("1"))), "is not valid JSON");
    must.contains(messageOf(() => must.notEqual("{", match.json("1"))), "is not valid JSON");
  });

  s.test("has failures that are AssertionErrors", async (t) => {
    const other = await copy.get(t);
    must.notSame(other.AssertionError, ours.AssertionError);
    must.throws(() => other.must.fail("a"), ours.AssertionError);
    ours.expect([1]).not.toHaveOneThat((item) => other.must.equal(item, 2));
    class Special extends ours.AssertionError {}
    must.instanceOf(new Special(), other.AssertionError);
    must.false(new other.AssertionError() instanceof Special);
    must.false(new Error() instanceof ours.AssertionError);
  });

  s.test("has misuse that nothing absorbs", async (t) => {
    const misuse = async () => (await copy.get(t)).must.contains("a", "");
    await refused(() => must.rejects(misuse), /^must\.contains: the text/);
    await refused(
      () => must.anyOf((any) => [misuse, () => {}].forEach(any.test)),
      /^must\.contains/,
    );
  });

  s.test("shares registered equality, and leaves no global behind", async (t) => {
    class Id {
      constructor(public text: string) {}
    }
    const globals = Reflect.ownKeys(globalThis);
    const undo = (await copy.get(t)).registerEquality(Id, () => true);
    t.defer(undo);
    must.equal([new Id("a")], [new Id("b")]);
    undo();
    must.notEqual([new Id("a")], [new Id("b")]);
    must.equal(Reflect.ownKeys(globalThis), globals);
  });
});
