/** Cuts a list that causes a failure down to the items that it takes. */

/** Whether these items cause the failure. It must throw rather than contradict itself. */
export type Fails<Item> = (items: Item[]) => Promise<boolean>;

/**
 * Given that `suspects` fail and that no items pass, finds some that fail and of which none can be
 * dropped. Each costs a binary search, however far apart they lie.
 */
export async function minimize<Item>(suspects: Item[], fails: Fails<Item>): Promise<Item[]> {
  const needed: Item[] = [];
  let rest = suspects;
  let wasLast = false;
  for (;;) {
    const length: number = await shortestStart(
      rest,
      (start) => fails([...start, ...needed]),
      wasLast,
    );
    wasLast = length === rest.length;
    needed.unshift(rest[length - 1]);
    rest = rest.slice(0, length - 1);
    if (rest.length === 0 || await fails(needed)) return await withoutSpares(needed, fails);
    // Known to fail. But if that was chance, the search would go on to blame every item in turn.
    await fails([...rest, ...needed]);
  }
}

/**
 * The length of a start of `items` that fails, and passes without its last item. Where it takes
 * many items, as when each leaks a little, that is all of them time after time: `expectsAll`.
 */
async function shortestStart<Item>(
  items: Item[],
  fails: Fails<Item>,
  expectsAll: boolean,
): Promise<number> {
  let passing = 0;
  let failing = items.length;
  while (failing - passing > 1) {
    const length = expectsAll && failing === items.length
      ? failing - 1
      : Math.floor((passing + failing) / 2);
    if (await fails(items.slice(0, length))) failing = length;
    else passing = length;
  }
  return failing;
}

/** An item may have been needed only to undo the effect of another that has since been dropped. */
async function withoutSpares<Item>(items: Item[], fails: Fails<Item>): Promise<Item[]> {
  for (const spare of items) {
    const others = items.filter((item) => item !== spare);
    if (await fails(others)) return await withoutSpares(others, fails);
  }
  return items;
}
