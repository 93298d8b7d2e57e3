/** What makes two failures the same failure, for shrinking. */

import { describeSite, placeOf } from "../../internal/call_site.ts";
import { framesOf, isError } from "../../internal/errors.ts";
import type { Failure } from "../../core/lifetime.ts";
import type { Test } from "../declare/tree.ts";

/**
 * The step, the kind of error, where it was thrown, and the line of the test's file that led there.
 * Messages hold data, so they differ.
 */
export function signatureOf({ error, step }: Failure, test: Test): string {
  const where = [step?.label, step?.site && describeSite(step.site)];
  try {
    if (!isError(error)) return JSON.stringify([where, typeof error]);
    const places = framesOf(error).map(({ place }) => place);
    const own = places.find(({ file }) => file === placeOf(test.site)?.file);
    // The engine's own errors have no frame, and their first words tell them apart.
    const opening = places.length === 0 && String(error.message).replace(/\d+/g, "").slice(0, 20);
    return JSON.stringify([where, error.name, places[0], own, opening]);
  } catch {
    return JSON.stringify(where);
  }
}

interface Failed {
  failures: Failure[];
}

/** The failures of `attempts` that `kept` lacks. One line may fail more often than it does there. */
export function failuresBesides(attempts: Failed[], kept: Failed, test: Test): Failure[] {
  const shown = kept.failures.map((failure) => signatureOf(failure, test));
  return attempts.flatMap(({ failures }) => {
    const unmatched = [...shown];
    return failures.filter((failure) => {
      const signature = signatureOf(failure, test);
      const at = unmatched.indexOf(signature);
      return at < 0 ? shown.push(signature) : !unmatched.splice(at, 1);
    });
  });
}
