/** Which tests may have made another fail. */

import { distinct, isSameTest, type Result } from "./run.ts";

/**
 * Ever wider groups of the tests that ran with the victim: those before it in its file, all before
 * it, and all, since a test that overlaps with it may end later. A group that has more than `most`
 * ids comes in pieces, the latest first.
 */
export function groupsOfSuspects(results: Result[], victim: Result, most: number): Result[][] {
  const earlier = results.slice(0, results.indexOf(victim));
  return [earlier.filter(({ file }) => file === victim.file), earlier, results]
    .map((tests) => distinct(tests.filter(({ id }) => id !== victim.id), ({ id }) => id))
    .filter((group, index, groups) => group.length > (groups[index - 1]?.length ?? 0))
    .flatMap((group) => inPieces(group, most));
}

function inPieces(tests: Result[], size: number): Result[][] {
  const pieces: Result[][] = [];
  for (let end = tests.length; end > 0; end -= size) {
    pieces.push(tests.slice(Math.max(0, end - size), end));
  }
  return pieces;
}

/** The tests of other files that have the same id, and so can only be run together with it. */
export function namesakesOf(test: Result, results: Result[]): Result[] {
  const others = results.filter((other) => other.id === test.id && !isSameTest(other, test));
  return distinct(others, ({ file }) => file);
}
