/** Holds the method and path of a request against routes such as `POST /charges/:id`. */

import { lazyRegExp } from "../../internal/lazy_regexp.ts";
import { PARAMETER, parseRoute } from "../request/route.ts";

const ENDS_IN_LETTER = lazyRegExp(String.raw`[\p{L}\p{N}]$`, "u");

interface Segment {
  /** The text around the parameters: one more than there are names. */
  literals: string[];
  names: string[];
  regExp: RegExp;
  /**
   * For a part of a path that holds a colon, if a name directly follows letters, as in `items:search`.
   * Such a name then stands for itself.
   */
  withColon?: RegExp;
}

const WILDCARD = /^\*([A-Za-z_]\w*)?$/;

/** A route, ready for matching. */
export class RoutePattern {
  readonly text: string;
  /** The same for two routes that match the same requests. */
  readonly shape: string;
  /** Of two routes that match a request, the one with the greater rank takes it. */
  readonly rank: string;
  readonly #method: string;
  readonly #segments: Segment[];
  /** The name of the rest of the path, which is empty for `*`. */
  readonly #wildcard: string | undefined;
  readonly #query: [string, string][];

  /** `basePath` is that of the service, without a closing slash. All of it is literal. */
  constructor(route: string, basePath: string = "") {
    const { method, path: target } = parseRoute(route);
    const refuse = (problem: string): TypeError =>
      new TypeError(`The route ${JSON.stringify(route)} ${problem}`);
    if (target.includes("#")) throw refuse("has a fragment, which no request sends. Leave it out.");
    const [, path, query = ""] = /^([^?]*)(?:\?(.*))?$/s.exec(target)!;
    const texts = (basePath.replace(/[:*]/g, (mark) => mark === ":" ? "%3A" : "%2A") + path).split(
      "/",
    );
    const wildcard = WILDCARD.exec(texts.at(-1)!);
    if (wildcard) texts.pop();
    if (texts.some((text) => WILDCARD.test(text))) {
      throw refuse(
        `has a wildcard that is not last. A wildcard takes the rest of the path: for one segment ` +
          `use a parameter such as :name, and for a literal star write %2A.`,
      );
    }
    this.#query = [...new URLSearchParams(query)].sort();
    if (this.#query.some(([, value]) => /^:[A-Za-z_]\w*$/.test(value)) && /=:/.test(query)) {
      throw refuse(
        "has a parameter in its query. Leave it out, and read call.query in its answer.",
      );
    }
    const segments = this.#segments = texts.map(parseSegment);
    this.text = route;
    this.#method = method;
    this.#wildcard = wildcard ? wildcard[1] ?? "" : undefined;
    const shapes = segments.map(({ literals, withColon }) => [literals, withColon?.source]);
    this.shape = JSON.stringify([method, shapes, Boolean(wildcard), this.#query]);
    const ranks = segments.map(({ literals, names }) =>
      names.length === 0 ? 3 : literals.join("") ? 2 : 1
    );
    this.rank = `${ranks.join("")}${wildcard ? 0 : ""}.${
      String(this.#query.length).padStart(3, "0")
    }`;
  }

  /** The parameters, if the request matches. */
  match(method: string, parts: string[], url: URL): Record<string, string> | undefined {
    const { length } = this.#segments;
    const fits = this.#wildcard === undefined ? parts.length === length : parts.length > length;
    if (method !== this.#method || !fits) return undefined;
    if (this.#query.some(([key, value]) => !url.searchParams.getAll(key).includes(value))) return;
    const params: [string, string][] = [];
    for (const [index, { regExp, withColon, names }] of this.#segments.entries()) {
      const part = parts[index];
      const found = (withColon && part.includes(":") ? withColon : regExp).exec(part);
      if (!found) return undefined;
      names.forEach((name, at) => params.push([name, found[at + 1]]));
    }
    if (this.#wildcard) params.push([this.#wildcard, parts.slice(length).join("/")]);
    return Object.fromEntries(params);
  }

  hasOtherQuery(other: RoutePattern): boolean {
    return String(this.#query) !== String(other.#query);
  }

  /** How far the request is from matching, in whole segments. A typo counts as a part of one. */
  distance(method: string, parts: string[]): number {
    const apart = editDistance(this.#segments, parts, ({ regExp, literals }, part) => {
      if (regExp.test(part)) return 0;
      const [a, b] = [literals.join(""), part].map((text) => [...text.slice(0, 100)]);
      return editDistance(a, b, (x, y) => Number(x !== y)) / Math.max(a.length, b.length, 1) * 2;
    });
    return apart + (method === this.#method ? 0 : 0.5);
  }
}

/** The decoded segments of a URL's path, so that an escaped slash stays within its own. */
export function partsOf(pathname: string): string[] {
  return pathname.split("/").map(decode);
}

function parseSegment(text: string): Segment {
  const literals = [""];
  const names: string[] = [];
  // The names, or undefined for an escaped colon, stand at the odd places.
  text.split(PARAMETER).forEach((piece: string | undefined, index) => {
    if (index % 2 === 0 || piece === undefined) {
      literals[literals.length - 1] += decode(piece ?? ":");
    } else if (names.length > 0 && literals.at(-1) === "") {
      literals[literals.length - 1] = `:${piece}`; // Nothing could tell two parameters apart here.
    } else {
      names.push(piece);
      literals.push("");
    }
  });
  const followsLetters = (at: number): boolean => ENDS_IN_LETTER().test(literals[at]);
  const regExpWith = (parameter: (at: number) => string): RegExp => {
    const parts = literals.map((literal, at) =>
      literal.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&") + (at < names.length ? parameter(at) : "")
    );
    return new RegExp(`^${parts.join("")}$`, "s");
  };
  const withColon = names.some((_, at) => followsLetters(at))
    ? regExpWith((at) => followsLetters(at) ? `(:${names[at]})` : "(.+)")
    : undefined;
  return { literals, names, regExp: regExpWith(() => "(.+)"), withColon };
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text; // A server would have to take it as it is, too.
  }
}

function editDistance<A, B>(from: A[], to: B[], change: (a: A, b: B) => number): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (const a of from) {
    const next = [row[0] + 1];
    to.forEach((b, at) =>
      next.push(Math.min(row[at] + change(a, b), row[at + 1] + 1, next[at] + 1))
    );
    row = next;
  }
  return row[to.length];
}
