/** Request headers, checked as a real server would check them. */

import { web } from "../net/web_classes.ts";
import { isRecord, wrongKind } from "../values.ts";

/** Headers to set. In a record, `undefined` removes the header. */
export type HeaderChanges = Headers | [string, string][] | Record<string, string | undefined>;

/** Header values by lower-case name. A Map is several times cheaper than `Headers`. */
export type HeaderMap = Map<string, string>;

/** The grammar of a method, a header's name and a cookie's name. */
export const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

const UNSENDABLE = /[^\t\x20-\x7e\x80-\xff]/;

/** Applies the changes, each of which replaces an earlier value of its header. */
export function changeHeaders(headers: HeaderMap, changes: HeaderChanges): void {
  if (isHeaders(changes)) {
    changes.forEach((value, name) =>
      headers.set(name.toLowerCase(), checkHeaderValue(name, value))
    );
    return;
  }
  if (!Array.isArray(changes) && !isRecord(changes)) {
    throw wrongKind("The headers", "a Headers, a plain object or an array of pairs", changes);
  }
  const changed = new Set<string>();
  for (const [given, value] of Array.isArray(changes) ? changes : Object.entries(changes)) {
    if (!TOKEN.test(given)) {
      throw new TypeError(
        `${JSON.stringify(given)} cannot name a header. Use letters, digits and "-".`,
      );
    }
    const name = given.toLowerCase();
    if (value === undefined) {
      headers.delete(name);
      continue;
    }
    const text = checkHeaderValue(name, value).replace(/^[ \t]+|[ \t]+$/g, "");
    const separator = name === "cookie" ? "; " : ", ";
    headers.set(name, changed.has(name) ? headers.get(name) + separator + text : text);
    changed.add(name);
  }
}

/** Also those of a package that has replaced the global, or brings its own. */
function isHeaders(value: unknown): value is Headers {
  return value instanceof web().Headers || value instanceof Headers ||
    Object.prototype.toString.call(value) === "[object Headers]";
}

/** The value, if HTTP can carry it. The error leaves it out, since it may be a secret. */
export function checkHeaderValue(name: string, value: unknown): string {
  if (typeof value !== "string") throw wrongKind(`The header "${name}"`, "a string", value);
  const at = value.search(UNSENDABLE);
  if (at < 0) return value;
  const code = value.codePointAt(at)!.toString(16).toUpperCase().padStart(4, "0");
  const problem = /[\r\n]/.test(value[at]) ? "a line break" : `the character U+${code}`;
  throw new TypeError(
    `The header "${name}" has ${problem} at index ${at}, which HTTP cannot carry. ` +
      `Remove it, or encode the value with encodeURIComponent.`,
  );
}

/** The media type of a `content-type` value, in lower case and without its parameters. */
export function mediaType(contentType: string | null | undefined): string {
  return (contentType ?? "").split(";", 1)[0].trim().toLowerCase();
}
