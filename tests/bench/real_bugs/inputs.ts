/** Each kind of input, from this library's ready generators and from fast-check's. */

import * as fc from "fast-check";
import type { Random } from "../../../fixtures/mod.ts";

// fast-check's strings are printable ASCII unless it is asked for more, so it gets every unit.
const UNITS = ["grapheme-ascii", "binary-ascii", "binary"] as const;

const text = fc.oneof(
  ...UNITS.map((unit) => ({ weight: 5, arbitrary: fc.string({ unit }) })),
  { weight: 1, arbitrary: fc.string({ unit: "binary", maxLength: 1100, size: "max" }) },
);
const json = fc.oneof(...UNITS.map((stringUnit) => fc.jsonValue({ stringUnit })));
const anything = fc.oneof(...UNITS.map((stringUnit) =>
  fc.anything({
    stringUnit,
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withSparseArray: true,
    withTypedArray: true,
  })
));
const [min, max] = [new Date("2000-01-01T00:00Z"), new Date("2049-12-31T23:59:59.999Z")];

const inputs = {
  json: [(r) => r.json(), json],
  "two json": [(r) => [r.json(), r.json()], fc.tuple(json, json)],
  anyValue: [(r) => r.anyValue(), anything],
  anyInt: [(r) => r.anyInt(), fc.oneof(fc.integer(), fc.maxSafeInteger())],
  anyNumber: [(r) => r.anyNumber(), fc.double()],
  anyString: [(r) => r.anyString(), text],
  "two strings": [(r) => [r.anyString(), r.anyString()], fc.tuple(text, text)],
  strings: [(r) => r.array([0, 5], () => r.anyString()), fc.array(text, { maxLength: 5 })],
  date: [(r) => r.date(), fc.date({ min, max, noInvalidDate: true })],
  anyDate: [(r) => r.anyDate(), fc.date({ noInvalidDate: true })],
  query: [
    (r) =>
      r.record(
        [0, 4],
        () => r.string(),
        () => r.array([1, 4], () => r.oneOf(() => null, () => r.anyString())),
      ),
    fc.dictionary(
      fc.stringMatching(/^[A-Za-z0-9]{1,24}$/),
      fc.array(fc.option(text), { minLength: 1, maxLength: 4 }),
      { maxKeys: 4, noNullPrototype: true },
    ),
  ],
} satisfies Record<string, [(random: Random) => unknown, fc.Arbitrary<unknown>]>;

export type InputName = keyof typeof inputs;

export const INPUTS: Record<InputName, [(random: Random) => unknown, fc.Arbitrary<unknown>]> =
  inputs;
