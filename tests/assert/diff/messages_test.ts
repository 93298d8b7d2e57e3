import assert from "node:assert/strict";
import { match, must } from "../../../assert/mod.ts";
import { spec } from "../../../spec/mod.ts";
import { failure, lines, messageOf } from "../support.ts";

const range = <T>(length: number, make: (n: number) => T) =>
  Array.from({ length }, (_, n) => make(n));
const differ = (actual: unknown, expected: unknown) =>
  messageOf(() => must.equal(actual, expected));

spec("failure messages", (s) => {
  s.test("a long list shows the changed and the inserted record, and folds the rest", () => {
    const actual = range(1000, (id) => ({ id, city: "Oslo" }));
    const expected = actual.with(412, { id: 412, city: "Olso" }).toSpliced(700, 1);
    assert.equal(
      differ(actual, expected),
      lines(
        "Expected the values to be equal, but they differ at [412].city.",
        '  expected: "Olso"',
        '  actual:   "Oslo"',
        "",
        "- expected  + actual",
        "  [",
        "    … 411 equal items",
        '    [411] { id: 411, city: "Oslo" }',
        "    [412] {",
        "      id: 412",
        '-     city: "Olso"',
        '+     city: "Oslo"',
        "    }",
        '    [413] { id: 413, city: "Oslo" }',
        "    … 285 equal items",
        '    [699] { id: 699, city: "Oslo" }',
        '+   [700] { id: 700, city: "Oslo" }',
        '    [701] { id: 701, city: "Oslo" }',
        "    … 298 equal items",
        "  ]",
      ),
    );
  });

  s.test("text is compared by line, with trailing spaces marked", () => {
    const text = range(20, (n) => `row ${n + 1}`).join("\n");
    assert.equal(
      differ(text.replace("row 10", "row 10 "), text),
      lines(
        "Expected the values to be equal.",
        'At line 10, column 7: expected "\\n" (U+000A), found " " (U+0020).',
        "",
        "- expected  + actual",
        "  … 7 equal lines",
        "   8 | row 8",
        "   9 | row 9",
        "- 10 | row 10",
        "+ 10 | row 10·",
        "  11 | row 11",
        "  12 | row 12",
        "  … 8 equal lines",
      ),
    );
  });

  s.test("bytes are dumped, with a mark under the one that differs", () => {
    const bytes = new TextEncoder().encode("tea for two");
    assert.equal(
      differ(bytes, bytes.with(4, 0)).split("\n\n")[1],
      lines(
        "- expected  + actual",
        "-  0 | 74 65 61 20 00 6f 72 20 74 77 6f                | tea .or two",
        "+  0 | 74 65 61 20 66 6f 72 20 74 77 6f                | tea for two",
        "                   ^^",
      ),
    );
  });

  s.test("a Map is compared by key, and a matcher that holds is no difference", () => {
    const actual = new Map([["a", 1], ["b", 2], ["c", 3]]);
    assert.equal(
      differ(actual, new Map<string, unknown>([["d", 3], ["b", 0], ["a", match.any()]])),
      lines(
        'Expected the values to be equal, but they differ at .get("b").',
        "  expected: 0",
        "  actual:   2",
        "",
        "- expected  + actual",
        "  Map {",
        '    "a" => 1',
        '-   "b" => 0',
        '+   "b" => 2',
        '+   "c" => 3',
        '-   "d" => 3',
        "  }",
      ),
    );
  });

  s.describe("says what differs", (s) => {
    const long = "x".repeat(50_000);
    const twin = () => new (class Twin {})();
    const rows: Record<string, [unknown, unknown, RegExp]> = {
      "functions": [() => {}, () => {}, /two different functions/],
      "a no-break space": ["a b", "a\u00a0b", /expected "\\u00a0" \(U\+00A0\), found " "/],
      "a zero-width space": ["ab", "a\u200bb", /expected: "a\\u200bb"/],
      "CRLF": ["a\r\nb", "a\nb", /Only line endings differ[^]*\+ 1 \| a\\r/],
      "a look-alike": ["a", "\u0430", /U\+0430/],
      "normalization": ["é", "e\u0301", /Only Unicode normalization differs/],
      "a late character": [
        `${long}a${long}`,
        `${long}b${long}`,
        /actual: {3}…"x+ax+"…\nAt index 50000/,
      ],
      "classes of one name": [twin(), twin(), /both are named Twin/],
      "causes": [new Error("a", { cause: 1 }), new Error("a", { cause: 2 }), /differ at \.cause\./],
      "lengths": [[1], [1, 2], /The length is 1, not 2/],
      "an odd key": [{ "a b": 1 }, { "a b": 2 }, /at \["a b"\]/],
      "a terminal's escapes": ["\x1b[2J", "", /"\\u001b\[2J"/],
    };
    s.table(
      rows,
      (_, [actual, expected, pattern]) => assert.match(differ(actual, expected), pattern),
    );
  });

  s.describe("stays under 10 KB for", (s) => {
    const wide = "語".repeat(100_000);
    s.table({
      "250,000 different numbers": () =>
        must.equal(range(250_000, (n) => n), range(250_000, (n) => ~n)),
      "wide characters": () =>
        must.equal(range(99, (n) => wide + n), range(99, (n) => n + wide), wide),
      "many lines": () => must.equal("a\n".repeat(100_000), "b\n".repeat(100_000)),
      "many keys": () => must.equal(Object.fromEntries(range(50_000, (n) => [`k${n}`, n])), {}),
      "many bytes": () => must.equal(new Uint8Array(1e6), new Uint8Array(1e6).fill(1)),
      "many failures": () =>
        must.oneOf(range(500, (n) => n + wide), (text) => must.equal(text, "")),
      "a long message": () => must.fail(wide),
    }, (_, block) => must.less(new TextEncoder().encode(failure(block).message).length, 10_000));
  });

  s.test("a diff of unlike lists looks at few of their items", () => {
    const touched = new Set<number>();
    const items = range(20_000, (n) => ({
      get n() {
        touched.add(n);
        return n;
      },
    }));
    differ(items, range(20_000, (n) => ({ n: ~n })));
    must.less(touched.size, 200);
  });

  s.test("a getter that throws further on does not hide the first difference", () => {
    const actual = {
      a: 1,
      get b() {
        throw new Error("boom");
      },
    };
    assert.match(
      differ(actual, { a: 2, b: 1 }),
      /differ at \.a\.\n {2}expected: 2\n {2}actual: {3}1/,
    );
  });

  s.test("cyclic values give a short diff", () => {
    const ring = (n: number) => {
      const node = { self: {}, n };
      return node.self = node;
    };
    assert.match(differ(ring(1), ring(2)), /differ at \.n\.[^]*self: \[Circular\]\n- {3}n: 2/);
  });
});
