/** Holds the method and path of a request against routes such as `POST /charges/:id`. */

import { PARAMETER, parseRoute } from "../request/route.ts";

interface Segment {
  /** The text around the parameters: one more than there are names. */
  literals: string[];
  names: string[];
  regExp: RegExp;
}

/** A route, ready for matching. */
export class RoutePattern {
  readonly text: string;
  /** The same for two routes that match the same requests. */
  readonly shape: string;
  /** Of two routes that match a request, the one with the greater rank takes it. */
  readonly rank: string;
  readonly #method: string;
  readonly #segments: Segment[];

  constructor(route: string) {
    const { method, path } = parseRoute(route);
    if (/[?#]/.test(path)) {
      throw new TypeError(
        `A route of a fake service is matched by its method and path, but ` +
          `${
            JSON.stringify(route)
          } has more. End it with the path, and read call.query in its answer.`,
      );
    }
    const segments = this.#segments = path.split("/").map(parseSegment);
    this.text = route;
    this.#method = method;
    this.shape = JSON.stringify([method, segments.map(({ literals }) => literals)]);
    this.rank = segments
      .map(({ literals, names }) => names.length === 0 ? 2 : literals.join("") ? 1 : 0).join("");
  }

  /** The parameters, if the request matches. */
  match(method: string, parts: string[]): Record<string, string> | undefined {
    if (method !== this.#method || parts.length !== this.#segments.length) return undefined;
    const params: [string, string][] = [];
    for (const [index, { regExp, names }] of this.#segments.entries()) {
      const found = regExp.exec(parts[index]);
      if (!found) return undefined;
      names.forEach((name, at) => params.push([name, found[at + 1]]));
    }
    return Object.fromEntries(params);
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
    } else {
      names.push(piece);
      literals.push("");
    }
  });
  const escaped = literals.map((literal) => literal.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  return { literals, names, regExp: new RegExp(`^${escaped.join("(.+)")}$`, "s") };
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
