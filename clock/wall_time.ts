/** Reads the moments that users give. */

import { show } from "../internal/values/inspect.ts";

export const MOMENT =
  `a valid Date, milliseconds since 1970 or an ISO text such as "2027-03-01T09:00:00Z"`;

/** A time of day needs its zone, or the test would depend on the machine's. */
const ISO = /^(\d{4}-\d\d-\d\d)(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d))?$/;

/** Milliseconds since 1970, or undefined if the value is no moment. */
export function parseMoment(value: unknown): number | undefined {
  if (typeof value === "string") {
    const [, day] = ISO.exec(value) ?? [];
    // Parsers take February 30 for a day in March.
    if (!day || !new Date(day).toJSON()?.startsWith(day)) return undefined;
  } else if (typeof value !== "number" && !(value instanceof Date)) return undefined;
  const ms = new Date(value).getTime();
  return Number.isNaN(ms) ? undefined : ms;
}

export function requireMoment(what: string, value: unknown): number {
  const ms = parseMoment(value);
  if (ms !== undefined) return ms;
  throw new TypeError(`${what} must be ${MOMENT}, but it is ${show(value, 100)}.`);
}
