import { LABEL, show } from "../internal/values/inspect.ts";
import { isObject, methodOf, ownValue } from "../internal/values/kinds.ts";
import { dialectOf } from "../internal/values/foreign_matcher.ts";
import { doubt, watchDoubts } from "./doubt.ts";
import { refusePromise } from "./misuse.ts";

/**
 * An asymmetric matcher: stands for any value that passes a test, anywhere inside an expected
 * value. Made by `match`. `T` is the type of the values that it is meant for.
 */
export interface Matcher<T = unknown> {
  /** How it is printed in a failure. */
  readonly description: string;
  /** Whether the value matches. */
  matches(value: T): boolean;
}

/** The one implementation. An object that merely has a `matches` method is compared as data. */
export class ValueMatcher implements Matcher {
  readonly #test: (value: unknown, testers?: unknown[]) => boolean;
  readonly #describe: () => string;
  readonly #whyNot?: (value: unknown) => string | undefined;

  constructor(
    describe: () => string,
    test: (value: unknown, testers?: unknown[]) => boolean,
    whyNot?: (value: unknown) => string | undefined,
  ) {
    this.#whyNot = whyNot;
    this.#test = test;
    this.#describe = describe;
    Object.defineProperty(this, LABEL, { value: describe });
    // For the `expect` of Jest and Vitest. They copy a matcher, so these cannot be methods.
    Object.defineProperties(this, {
      $$typeof: { value: Symbol.for("jest.asymmetricMatcher") },
      asymmetricMatch: { value: test },
      toAsymmetricMatcher: { value: describe },
    });
  }

  get description(): string {
    return this.#describe();
  }

  /** `testers` are for a matcher of Vitest inside this one. */
  matches(value: unknown, testers?: unknown[]): boolean {
    // `matches` may be given to `Array#filter`, which passes an index here.
    return this.#test(value, Array.isArray(testers) ? testers : undefined);
  }

  /** Why it cannot tell whether the value matches. Another installed copy asks this. */
  doubtAbout(value: unknown): string | undefined {
    return watchDoubts(() => this.#test(value)).doubt;
  }

  /** Why a value does not match, where printing it beside the description would not tell. */
  whyNot(value: unknown): string | undefined {
    return this.#whyNot?.(value);
  }

  /** The value as a matcher, if it is one: of this copy, of another, or of another library. */
  static from(value: unknown): ValueMatcher | undefined {
    if (!isObject(value)) return undefined;
    if (#test in value) return value;
    const dialect = dialectOf(value);
    if (!dialect) return undefined;
    return new ValueMatcher(() => show(value, 200, { oneLine: true }), (actual, testers) => {
      const watched = watchDoubts(() => dialect.test(value, actual, testers));
      refusePromise("the matcher", watched.result, "Await what it needs first.");
      const isNegation = ownValue(value, "inverse") === true;
      if (watched.result && !isNegation) return true;
      const reason = watched.doubt ?? methodOf(value, "doubtAbout")?.call(value, actual);
      return reason ? doubt(reason as string) : Boolean(watched.result);
    }, (actual) => methodOf(value, "whyNot")?.call(value, actual) as string | undefined);
  }
}

/** Whether the value is a matcher of any make. */
export function isMatcher(value: unknown): boolean {
  return ValueMatcher.from(value) !== undefined;
}
