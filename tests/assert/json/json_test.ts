import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { expect, match, must } from "../../../assert/mod.ts";
import { spec } from "../../../spec/mod.ts";
import { failure, messageOf, refused } from "../support.ts";

const text = '{"name":"é","sizes":[1,20]}';

spec("equalJson", (s) => {
  s.describe("reads", (s) => {
    s.table({
      "a byte-order mark": `\ufeff${text}`,
      "CRLF and tabs": '\r\n{\r\n\t"name" : "é",\r\n\t"sizes": [ 1, 20 ]\r\n}\r\n',
      "keys in another order": '{"sizes":[1,20],"name":"é"}',
      "other spellings": '{"name":"\\u00e9","sizes":[1.0,2E+1]}',
      "UTF-8 bytes": Buffer.from(`\ufeff${text}`),
      "UTF-16 bytes": Buffer.from(`\ufeff${text}`, "utf16le"),
      "big-endian UTF-16 bytes": Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
      "a value": { name: "é", sizes: [1, 20n], left: undefined },
    }, (_, saved) => {
      must.equalJson(saved, text);
      must.equalJson(text, saved);
      failure(() => must.equalJson(text.replace("20", "21"), saved));
    });
  });

  s.describe("says where bad JSON goes wrong, on which side, under not too", (s) => {
    s.table({
      "nothing": ["", "line 1, column 1: expected a value, found the end of the text"],
      "a trailing comma": ["[1,\r\n]", 'line 2, column 1: expected a value, found "]"'],
      "a missing comma": ['{"a":1\n "b":2}', 'line 2, column 2: expected "," or "}"'],
      "single quotes": ["{'a':1}", "line 1, column 2: expected a key in double quotes"],
      "a no-break space": ["[\u00a01]", 'line 1, column 2: expected a value, found "\\u00a0"'],
      "an open string": ['"a\n"', "line 1, column 3: expected a closing quote"],
      "a Windows path": ['"C:\\users"', "line 1, column 4: this is not an escape"],
      "two documents": ["{} {}", "line 1, column 4: expected the end of the text"],
      "a code page": [Buffer.from('"é"', "latin1"), "line 1, column 2: the bytes are not UTF-8"],
    }, (_, [bad, problem]) => {
      const says = (side: string) => `The ${side} text is not valid JSON at ${problem}`;
      must.startsWith(messageOf(() => must.equalJson(bad, "1")), says("actual"));
      must.startsWith(messageOf(() => expect("1").not.toEqualJson(bad)), says("expected"));
      must.contains(messageOf(() => must.equal([bad], [match.json("1")])), says("actual"));
      must.contains(messageOf(() => must.that(bad, match.json("1"))), says("actual"));
    });
  });

  s.test("a repeated key is refused, but not called invalid", () => {
    const twice = '{"a":1,"a":2}';
    for (
      const check of [
        () => expect(twice).not.toEqualJson("1"),
        () => must.that(twice, match.json({ a: 2 })),
      ]
    ) {
      const message = messageOf(check);
      must.contains(message, 'is ambiguous at line 1, column 8: the key "a" appears twice');
      must.notContains(message, "not valid");
    }
  });

  s.test("match.json says where the data differs", () => {
    must.contains(
      messageOf(() => must.that(text, match.json({ name: "é", sizes: [1, 2] }))),
      "at .sizes[1]",
    );
  });

  s.test("numbers are not rounded", () => {
    failure(() => must.equalJson("9007199254740993", "9007199254740992"));
    failure(() => must.equalJson("1e400", "1e401"));
    must.equalJson("[9007199254740993, 1e21]", [9007199254740993n, 10n ** 21n]);
    must.equalJson("[9007199254740993]", [match.any(Number)]);
  });

  s.test("a value is taken as it would be sent", () => {
    must.equalJson('{"at":"1970-01-01T00:00:00.000Z","id":7}', {
      at: new Date(0),
      id: match.any(),
    });
  });

  s.test("what JSON would quietly drop is refused", async () => {
    await refused(() => must.equalJson("{}", new Map([["a", 1]])), /that JSON can hold/);
    await refused(() => must.equalJson("[null]", [NaN]), /NaN/);
    await refused(() => match.json("{"), /^match\.json: The expected text is not valid JSON/);
  });

  s.test("a key named __proto__ is data", () => {
    assert.match(messageOf(() => must.equalJson('{"__proto__":{"a":1}}', "{}")), /at \.__proto__/);
  });

  s.test("nesting has no limit", () => {
    const deep = "[".repeat(50_000) + "]".repeat(50_000);
    must.equalJson(deep, deep);
  });
});
