/**
 * A matcher that cannot read a value, such as `match.json` on bad JSON, has not shown that the value
 * differs. It answers no, so that a search goes on to other values, and leaves a doubt. A doubt fails
 * whatever would pass because of that answer: a negated check, and `match.not`.
 */

/** The first doubt since the innermost `watchDoubts` began. */
let current: string | undefined;

/** Says why there is no answer, and returns the answer to give meanwhile. */
export function doubt(reason: string): false {
  current ??= reason;
  return false;
}

/** The result of a synchronous call, and the first doubt that it left. */
export function watchDoubts<T>(call: () => T): { result: T; doubt: string | undefined } {
  const outer = current;
  current = undefined;
  try {
    return { result: call(), doubt: current };
  } finally {
    current = outer;
  }
}

/** The failures of checks that could not tell. Such a failure does not show that an item is unfit. */
export const undecidedFailures: WeakSet<object> = new WeakSet();
