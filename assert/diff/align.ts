/** Lines up two sequences and folds what they share. Both work lazily, so a diff can stop early. */

/** Positions that face each other. One is undefined where only the other side has an item. */
export interface Facing {
  actual?: number;
  expected?: number;
  same: boolean;
}

/** How many items, on both sides together, are skipped in search of a common run. */
const LOOKAHEAD = 40;

/**
 * Lines up two sequences of the given lengths. After a mismatch it looks a bounded way ahead for
 * where they agree again: not always the shortest diff, but never a slow one.
 */
export function* align(
  actualLength: number,
  expectedLength: number,
  equal: (actual: number, expected: number) => boolean,
): Generator<Facing> {
  let a = 0;
  let e = 0;
  const agree = (i: number, j: number): boolean =>
    i < actualLength && j < expectedLength ? equal(i, j) : i >= actualLength && j >= expectedLength;
  // One item in common may be chance, such as a blank line.
  const resumes = (skipA: number, skipE: number): boolean =>
    a + skipA <= actualLength && e + skipE <= expectedLength &&
    agree(a + skipA, e + skipE) && agree(a + skipA + 1, e + skipE + 1);

  const skips = (): [number, number] => {
    const surplus = actualLength - a - (expectedLength - e);
    if (surplus === 0 && resumes(1, 1)) return [1, 1];
    const block: [number, number] = [Math.max(surplus, 0), Math.max(-surplus, 0)];
    for (let total = 1; total <= LOOKAHEAD; total++) {
      if (total === Math.abs(surplus) && resumes(...block)) return block;
      for (let skip = 0; skip <= total; skip++) {
        if (resumes(skip, total - skip)) return [skip, total - skip];
      }
    }
    return surplus !== 0 && resumes(...block) ? block : [1, 1];
  };

  while (a < actualLength && e < expectedLength) {
    if (equal(a, e)) {
      yield { actual: a++, expected: e++, same: true };
      continue;
    }
    const [skipA, skipE] = skips();
    const [endA, endE] = [a + skipA, e + skipE];
    while (a < endA && e < endE) yield { same: equal(a, e), actual: a++, expected: e++ };
    while (e < endE) yield { expected: e++, same: false };
    while (a < endA) yield { actual: a++, same: false };
  }
  while (e < expectedLength) yield { expected: e++, same: false };
  while (a < actualLength) yield { actual: a++, same: false };
}

/**
 * Replaces each run of unchanged rows by its length, but keeps `context` rows next to every change
 * and `lead` rows at the very start.
 */
export function* fold<Row extends { same: boolean }>(
  rows: Iterable<Row>,
  context: number,
  lead: number = 0,
): Generator<Row | number> {
  let toShow = lead;
  let held: Row[] = [];
  let count = 0;
  function* release(keep: number): Generator<Row | number> {
    // A note that one row is folded would be no shorter than the row.
    if (count <= keep + 1) yield* held;
    else yield* [count - keep, ...held.slice(held.length - keep)];
    [held, count] = [[], 0];
  }
  for (const row of rows) {
    if (!row.same) {
      yield* release(context);
      yield row;
      toShow = context;
    } else if (toShow-- > 0) {
      yield row;
    } else {
      count++;
      if (held.push(row) > context + 1) held.shift();
    }
  }
  yield* release(0);
}
