/** Stateful and concurrent systems with a bug each, for the tests and the benchmark. */

import { type Random, simulate, type TestCase } from "../../../mod.ts";

export interface System {
  body(t: TestCase): Promise<unknown>;
  /** The fewest steps that show the bug, where the body is a simulation. */
  fewest?: number;
}

type Flaw = "get does not refresh" | "set does not refresh" | "delete leaves its slot";

function lru<K>(capacity: number, flaw?: Flaw) {
  const entries = new Map<K, number | undefined>();
  return {
    get(key: K) {
      const value = entries.get(key);
      if (flaw !== "get does not refresh" && entries.delete(key)) entries.set(key, value);
      return value;
    },
    set(key: K, value: number) {
      if (flaw !== "set does not refresh") entries.delete(key);
      entries.set(key, value);
      if (entries.size > capacity) entries.delete(entries.keys().next().value!);
    },
    delete(key: K) {
      if (flaw !== "delete leaves its slot") entries.delete(key);
      else if (entries.has(key)) entries.set(key, undefined);
    },
  };
}

/** Holds a cache with the flaw against one without. Only a `get` can tell them apart. */
export function cacheWith<K>(flaw: Flaw | undefined, capacity: number, drawKey: (r: Random) => K) {
  return (t: TestCase) => {
    const [cache, model] = [lru<K>(capacity, flaw), lru<K>(capacity)];
    const key = (t: TestCase) => {
      const drawn = drawKey(t.random);
      t.log(drawn);
      return drawn;
    };
    return simulate(t, {
      actions: {
        set(t) {
          const [at, value] = [key(t), t.random.intN(100)];
          for (const each of [cache, model]) each.set(at, value);
        },
        get(t) {
          const at = key(t);
          t.must.equal(cache.get(at), model.get(at));
        },
        delete(t) {
          const at = key(t);
          for (const each of [cache, model]) each.delete(at);
        },
      },
    });
  };
}

/** It grows without unwrapping its items. */
function ringBuffer(t: TestCase) {
  const model: number[] = [];
  let [slots, head, size, pushed] = [Array<number>(4), 0, 0, 0];
  return simulate(t, {
    actions: {
      push() {
        if (size === slots.length) slots = [...slots, ...Array(size)];
        model.push(slots[(head + size++) % slots.length] = ++pushed);
      },
      shift: {
        when: () => size > 0,
        run: () => (head = (head + 1) % slots.length, size--, model.shift()),
      },
    },
    check: (t) => t.must.equal(model.map((_, i) => slots[(head + i) % slots.length]), model),
  });
}

function pool(t: TestCase) {
  let open = 0;
  return simulate(t, {
    actions: {
      ping() {},
      open: () => open++,
      close: { when: () => open > 0, run: () => open-- },
      reset: () => open = 0,
    },
    check: (t) => t.must.less(open, 16),
  });
}

/** A withdrawal checks the balance, and takes the money a turn later. */
function bank(t: TestCase) {
  const balances = [0, 0, 0];
  const draw = (t: TestCase) => [t.random.intN(3), t.random.intBetween(1, 1000)];
  return simulate(t, {
    concurrency: 3,
    actions: {
      async deposit(t) {
        const [account, cents] = draw(t);
        await t.yield();
        balances[account] += cents;
      },
      async withdraw(t) {
        const [account, cents] = draw(t);
        if (balances[account] < cents) return;
        await t.yield();
        balances[account] -= cents;
      },
    },
    check: (t) => t.must.greaterOrEqual(Math.min(...balances), 0),
  });
}

/** A slow read puts into the cache what a write has replaced meanwhile. */
function readThrough(t: TestCase) {
  const [rows, cache] = [[0, 0, 0, 0], new Map<number, number>()];
  return simulate(t, {
    concurrency: 2,
    actions: {
      async read(t) {
        const key = t.random.intN(4);
        if (cache.has(key)) return;
        await t.yield();
        const row = rows[key];
        await t.yield();
        cache.set(key, row);
      },
      async write(t) {
        const key = t.random.intN(4);
        await t.yield();
        rows[key]++;
        await t.yield();
        cache.delete(key);
      },
    },
    check: (t) => cache.forEach((row, key) => t.must.equal(row, rows[key])),
  });
}

const letter = (r: Random) => r.pick("abcde");

export const simulations: Record<string, System> = {
  "an LRU whose get does not refresh": {
    body: cacheWith("get does not refresh", 2, letter),
    fewest: 5,
  },
  "an LRU whose set does not refresh": {
    body: cacheWith("set does not refresh", 3, letter),
    fewest: 6,
  },
  "an LRU whose delete leaves a slot": {
    body: cacheWith("delete leaves its slot", 2, letter),
    fewest: 5,
  },
  "an LRU of four, with any keys": {
    body: cacheWith("get does not refresh", 4, (r) => r.int()),
    fewest: 7,
  },
  "an LRU with text keys": {
    body: cacheWith("get does not refresh", 3, (r) => r.string()),
    fewest: 6,
  },
  "a ring buffer that grows wrongly": { body: ringBuffer, fewest: 7 },
  "a pool that breaks at 16": { body: pool, fewest: 16 },
  "an overdraft": { body: bank, fewest: 3 },
  "a stale cache": { body: readThrough, fewest: 2 },
};

/** Callers "a", "b" and so on take `turns` turns each. It fails if their order matches. */
function schedule(callers: number, turns: number, bad: RegExp): System {
  return {
    async body(t) {
      let order = "";
      await Promise.all([..."abcdefgh".slice(0, callers)].map(async (name) => {
        for (let turn = 0; turn < turns; turn++) {
          await t.yield();
          order += name;
        }
      }));
      t.must.false(bad.test(order));
    },
  };
}

export const races: Record<string, System> = {
  "one turn between two of another": schedule(2, 10, /^b*(ab*){6}ab+a/),
  "the first caller ends before the second starts": schedule(2, 12, /^a{12}/),
  "the second caller ends before the first starts": schedule(2, 12, /^b{12}/),
  "one of four starts after all others end": schedule(4, 6, /^[^c]{18}/),
  "one of four ends before any other starts": schedule(4, 8, /^b{8}/),
  "a whole call inside one gap of the first": schedule(2, 8, /^a{5}b{8}/),
  "a whole call inside one gap of the second": schedule(2, 8, /^b{3}a{8}/),
  "three callers end in reverse": schedule(3, 6, /^c{6}b{6}/),
  "two callers in lockstep": schedule(2, 8, /^(ab){8}/),
};
