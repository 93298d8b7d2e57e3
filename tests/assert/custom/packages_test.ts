// Every matcher of jest-dom and jest-extended, with Jest's own `expect` as the judge.

import assert from "node:assert/strict";
import { expect, match, must, spec, spy, stub, type TestCase } from "../../../mod.ts";
import { failure, load, messageOf, plain, refused, untyped } from "../support.ts";

const { expect: jest } = await load("expect");
const { default: extended } = await load("jest-extended");
const dom = await load("@testing-library/jest-dom/matchers");
const { JSDOM } = await load("jsdom");

// As a namespace, which is how users import it.
expect.extend(await load("jest-extended")).extend(dom);
jest.extend({ ...extended, ...dom });

/** The names for which the built-in check stays. */
const KEPT = /^to(Be(Empty|False|NaN|Nil|True)|EndWith|Reject|Resolve|StartWith)$/;

function outcome(start: unknown, name: string, args: unknown[]) {
  try {
    untyped(start)[name](...args);
    return { passed: true, message: "" };
  } catch (error) {
    return { passed: false, message: plain((error as Error).message) };
  }
}

/** Requires Jest's verdict on each call, plain and negated, and that the matcher can pass and fail. */
function agree(name: string, calls: unknown[][]) {
  const seen = new Set<string>();
  for (const [actual, ...args] of calls) {
    for (const side of ["plain", "not"]) {
      const [ours, theirs] = [expect, jest].map((each) => {
        reset();
        return outcome(side === "not" ? each(actual).not : each(actual), name, args);
      });
      const call = () => `${side} ${Deno.inspect([actual, ...args])}: ${ours.message}`;
      must.equal(ours.passed, theirs.passed, call);
      // A message function may throw, but only if it does so in Jest too.
      if (ours.message.includes("could not be read")) must.contains(ours.message, theirs.message);
      if (ours.passed) seen.add(side);
    }
  }
  must.length(seen, name === "pass" || name === "fail" ? 1 : 2);
}

/** All the calls that pass, and a few of the others, which take far longer. */
function thinned(name: string, calls: unknown[][]) {
  return calls.filter(([actual, ...args], at) => {
    try {
      return at % 13 === 0 || jest[name](...args).asymmetricMatch(actual);
    } catch {
      return false;
    }
  });
}

const raise = () => {
  throw new RangeError("a");
};

// deno-fmt-ignore
const VALUES = [
  undefined, 0, 1, 2, -1, 1.5, 1n, true, "a", " A", "aa", "#fff", "2020-01-01", Symbol.iterator, raise, Boolean,
  new Date(0), new Date(5), [], [1], [1, 2], ["a"], ["a", 1], [["a", 1]], [{ a: 1 }], [{ a: 1, b: 2 }],
  {}, { a: 1 }, { a: 1, b: undefined }, Object.freeze({}),
];

let count = 0;
const [add, get] = [() => count++, () => count];

/** Forgets the count, and the `lastIndex` that the patterns of `toBeHexadecimal` keep. */
function reset() {
  count = 0;
  extended.toBeHexadecimal.call({ utils: {} }, "");
}

/** For the matchers that take more than one argument, or state. */
const MORE: Record<string, unknown[][]> = {
  toBeBetween: [1, 9].map((ms) => [new Date(ms), new Date(0), new Date(5)]),
  toBeWithin: [[1, 0, 2], [2, 0, 2]],
  toBeInRange: [[[1], 0, 2], [[3], 0, 2]],
  toIncludeRepeated: [["aa", "a", 2], ["aa", "a", 1]],
  toThrowWithMessage: [[raise, RangeError, "a"], [raise, RangeError, /b/], [1, Error, "a"]],
  toChange: [[add, get], [get, get]],
  toChangeBy: [[add, get, 1], [add, get, 2]],
  toChangeTo: [[add, get, 1], [add, get, 2]],
  toSatisfyAll: [[[1], Boolean], [[1, 0], Boolean]],
  toSatisfy: [[1, Boolean], [0, Boolean]],
};

spec("jest-extended", { timeout: 60_000 }, (s) => {
  const names = Object.keys(extended).filter((name) =>
    !KEPT.test(name) && !/BeenCalled/.test(name)
  );
  for (const name of names) {
    s.test(name, () => {
      const args = extended[name].length > 1 ? VALUES.map((value) => [value]) : [[]];
      const calls = VALUES.flatMap((actual) => args.map((rest) => [actual, ...rest]));
      agree(name, MORE[name] ?? thinned(name, calls));
    });
  }

  s.test("its matchers on calls read our spies", async (t) => {
    const [first, second] = [spy(t), spy(t)];
    first({ id: 1 });
    second(), second();
    const rows: [string, unknown, passing: unknown[], unknown, failing: unknown[]][] = [
      ["toHaveBeenCalledOnce", first, [], second, []],
      ["toHaveBeenCalledExactlyOnceWith", first, [{ id: match.any() }], first, [{ id: 2 }]],
      ["toHaveBeenCalledBefore", first, [second], second, [first]],
      ["toHaveBeenCalledAfter", second, [first], first, [second]],
    ];
    for (const [name, passing, args, failing, otherArgs] of rows) {
      untyped(expect(passing))[name](...args);
      untyped(expect(failing).not)[name](...otherArgs);
      must.contains(messageOf(() => untyped(expect(passing).not)[name](...args)), name);
      failure(() => untyped(expect(failing))[name](...otherArgs));
    }
    const theirs = Object.assign(() => {}, { _isMockFunction: true, mock: { calls: [] } });
    await refused(() => untyped(expect(first)).toHaveBeenCalledBefore(theirs), /in which order/);
  });

  s.test("leaves the built-in checks of the same names as they are", async () => {
    await assert.rejects(expect(Promise.reject(new TypeError())).toReject(RangeError));
    must.equal(await expect(Promise.resolve(1)).toResolve(), 1);
    failure(() => expect("abc").toBeNaN());
    expect([]).toBeEmpty();
    await refused(() => expect(undefined).not.toStartWith("a"), /must be a string/);
  });
});

const { document } = new JSDOM(`
  <form id="form"><label>Name <input id="name" name="name" value="Ada" required placeholder="Who"
    class="wide" style="color: red" aria-describedby="hint" title="Given" data-testid="name"></label>
  <input id="mail" name="mail" required aria-invalid="true" aria-errormessage="hint" disabled hidden>
  <input id="on" type="checkbox" checked><input id="off" type="checkbox">
  <p id="hint">Say <b>it</b></p><img alt="Tea"></form>
  <div id="empty"></div><div id="mixed" role="checkbox" aria-checked="mixed"></div>
  <button id="down" aria-pressed="true"></button><button id="half" aria-pressed="mixed"></button>`)
  .window;
const byId = (id: string) => document.getElementById(id);
const ELEMENTS = [...document.querySelectorAll("[id]"), document.createElement("p"), null, "text"];
byId("name").focus();
byId("name").setSelectionRange(0, 2);

const QUERIES = {
  AltText: "Tea",
  DisplayValue: "Ada",
  LabelText: "Name",
  PlaceholderText: "Who",
  Role: "img",
  TestId: "name",
  Text: "it",
  Title: "Given",
};

const ARGUMENTS: Record<string, unknown[]> = {
  toAppearAfter: [byId("on")],
  toAppearBefore: [byId("on")],
  toBeInTheDOM: [byId("form")],
  toContainElement: [byId("name")],
  toContainHTML: ["<b>it</b>"],
  toHaveAccessibleDescription: [match.regexp(/Say/)],
  toHaveAccessibleErrorMessage: ["Say it"],
  toHaveAccessibleName: [/Name/],
  toHaveAttribute: ["name", match.any(String)],
  toHaveClass: ["wide"],
  toHaveDescription: ["Say it"],
  toHaveDisplayValue: ["Ada"],
  toHaveErrorMessage: ["Say it"],
  toHaveFormValues: [{ name: "Ada" }],
  toHaveRole: ["textbox"],
  toHaveSelection: ["Ad"],
  toHaveStyle: [{ color: "rgb(255, 0, 0)" }],
  toHaveTextContent: ["Say it"],
  toHaveValue: ["Ada"],
  ...Object.fromEntries(
    Object.entries(QUERIES).flatMap(([by, text]) =>
      ["Any", "One"].map((count) => [`toContain${count}By${by}`, [text]])
    ),
  ),
};

spec("jest-dom", { timeout: 60_000 }, (s) => {
  // Some of its matchers warn that they are deprecated.
  s.before((t: TestCase) => void stub(t, console, "warn", () => {}));

  for (const name of Object.keys(dom)) {
    s.test(name, () => {
      const elements = name === "toBeEmpty" ? ELEMENTS.slice(0, -2) : ELEMENTS;
      const calls = elements.map((element) => [element, ...ARGUMENTS[name] ?? []]);
      agree(name, name === "toHaveFormValues" ? [...calls, [byId("form"), { name: "Bo" }]] : calls);
    });
  }

  s.test("its failures read as they do in Jest", () => {
    must.equal(
      messageOf(() => untyped(expect(byId("hint"))).toHaveTextContent("Shout")),
      outcome(jest(byId("hint")), "toHaveTextContent", ["Shout"]).message,
    );
    must.contains(
      messageOf(() => untyped(expect(byId("name"))).toBeDisabled()),
      'Received element is not disabled:\n  <input aria-describedby="hint" class="wide"',
    );
  });
});
