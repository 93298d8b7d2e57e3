/** Routes such as `PUT /users/:id`: their parameters, for the compiler and at run time. */

import { isRecord, type Scalar, scalarText, wrongKind } from "../values.ts";

/**
 * A method, a space and a path, as in `PUT /users/:id`.
 *
 * @internal
 */
export type Route = `${Uppercase<string>} /${string}`;

/** Values for the parameters of a path that the compiler does not know. */
export type PathParams = Record<string, Scalar>;

/**
 * The parameters of a route: `{ id: string | number | ... }` for `PUT /users/:id`.
 *
 * @internal
 */
export type ParamsOf<R extends string> = Record<never, never> extends Record<R, true> ? PathParams
  : [ParamNames<PathOf<R>>] extends [never] ? Record<string, never>
  : { [Name in ParamNames<PathOf<R>>]: Scalar };

// These types read a path as PARAMETER does.
type PathOf<R extends string> = R extends `${infer Path}?${string}` ? Path : R;
type ParamNames<Path extends string> = Path extends `${infer Before}:${infer Rest}` ?
    | (Before extends `${string}\\` ? never : Rest extends `${Digit}${string}` ? never : Word<Rest>)
    | ParamNames<Rest>
  : never;
type Word<Text extends string, Read extends string = ""> = Text extends
  `${infer Next extends Letter | Uppercase<Letter> | Digit | "_"}${infer Rest}`
  ? Word<Rest, `${Read}${Next}`>
  : Exclude<Read, "">;
type Letter = Characters<"abcdefghijklmnopqrstuvwxyz">;
type Digit = Characters<"0123456789">;
type Characters<Text> = Text extends `${infer First}${infer Rest}` ? First | Characters<Rest>
  : never;

/** A parameter, whose name it captures, or an escaped colon. */
export const PARAMETER: RegExp = /\\:|:([A-Za-z_]\w*)/g;
const DOT_SEGMENT = /\/(?:\.|%2e){1,2}(?:\/|$)/i;

/** Splits a route into its method and path. */
export function parseRoute(route: string): { method: string; path: string } {
  const found = typeof route === "string" && /^([A-Z][A-Z-]*) (\/.*)$/s.exec(route);
  if (found) return { method: found[1], path: found[2] };
  throw new TypeError(
    `A route is an upper-case method, a space and a path, as in "PUT /users/:id", ` +
      `but this one is ${JSON.stringify(route)}.`,
  );
}

/** Puts each parameter into the path, escaped so that it stays within its segment. */
export function fillPath(path: string, params: unknown): string {
  if (!isRecord(params)) throw wrongKind("The params", "a plain object", params);
  const filled = !path.includes(":")
    ? path
    : path.replace(PARAMETER, (_, name: string | undefined) => {
      if (name === undefined) return ":";
      const value = Object.hasOwn(params, name) ? params[name] : undefined;
      if (value === undefined || value === "") {
        throw new TypeError(
          `The parameter "${name}" of ${path} is ${value === "" ? "empty" : "not filled"}. ` +
            `Give it a value in params, or write \\\\:${name} if the colon is part of the path.`,
        );
      }
      return escapeValue("parameter", name, value);
    });
  // A test of path traversal would otherwise pass without sending what it meant to.
  if (DOT_SEGMENT.test(filled)) {
    throw new TypeError(
      `Cannot send ${path} as ${filled}: a URL drops the segments "." and "..", even when they ` +
        `are escaped, so the handler would get another path. Use another value.`,
    );
  }
  return filled;
}

/** Percent-encodes a parameter or a part of the query. */
export function escapeValue(role: string, name: string, value: unknown): string {
  const text = scalarText(role, name, value);
  try {
    return encodeURIComponent(text);
  } catch {
    throw new TypeError(
      `The ${role} "${name}" holds half of a surrogate pair, which a URL cannot carry. ` +
        `Cut the text between code points.`,
    );
  }
}
