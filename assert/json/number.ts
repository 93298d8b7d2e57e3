/** JSON numbers, compared by their decimal value and not by the nearest double. */

import { LABEL } from "../../internal/values/inspect.ts";
import { shorten } from "../../internal/printable.ts";

/** A JSON number that a double would round, such as a 64-bit id. */
export class LongNumber {
  /** The same for every way to write the number. */
  readonly decimal: string;

  constructor(text: string) {
    this.decimal = canonical(text);
    Object.defineProperty(this, LABEL, { value: () => shorten(text, 200) });
  }
}

/** The value of a JSON number. */
export function readNumber(text: string): number | LongNumber {
  const number = Number(text);
  const written = String(number);
  const exact = written === text ||
    (Number.isFinite(number) && canonical(written) === canonical(text));
  return exact ? number : new LongNumber(text);
}

function canonical(text: string): string {
  const [, sign, whole, fraction = "", exponent = "0"] = /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i
    .exec(text)!;
  const digits = (whole + fraction).replace(/^0+/, "");
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  if (end === 0) return "0";
  const power = BigInt(exponent) + BigInt(digits.length - end - fraction.length);
  return `${sign}${digits.slice(0, end)}e${power}`;
}
