// Tests whose `c2_` tokens are pinned in pinned_scenarios.json. Each pushes what it sees to `trace`,
// and fails under some faults, orders or random numbers, so that a search gives it a token.

import {
  fakeService,
  remote,
  seededRandom,
  simulate,
  type Spec,
  type SpecOptions,
  type TestCase,
  virtualClock,
} from "../../../mod.ts";

interface PinnedScenario {
  /** Those of the search that found the tokens. */
  options: SpecOptions;
  body(t: TestCase, trace: unknown[]): unknown;
}

const ORIGIN = "https://shop.example.test";

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

/** Resolves to the status and the virtual seconds that the request took, or to what failed. */
async function get(path: string) {
  const start = Date.now();
  const response = await fetch(ORIGIN + path).catch(() => undefined);
  if (!response) return "no reply";
  const isWhole = await response.text().then(() => true, () => false);
  return `${isWhole ? response.status : "half a body"} after ${(Date.now() - start) / 1000} s`;
}

const GOOD = "200 after 0 s";

/** A counter across a network, which traces each call that it gets. */
function counter(t: TestCase, trace: unknown[]) {
  let count = 0;
  const db = remote(t, "db", {
    read: (who: string) => Promise.resolve((trace.push(`${who} reads ${count}`), count)),
    write: (who: string, to: number) =>
      Promise.resolve(void trace.push(`${who} writes ${count = to}`)),
  }, ["read", "write"]);
  return { db, current: () => count };
}

export const SCENARIOS: Record<string, PinnedScenario> = {
  "each kind of fault, on the second request": {
    options: { faults: true },
    async body(t, trace) {
      trace.push(await get("/items/1"), await get("/items/2"), await get("/items/3"));
      t.must.equal(trace[1], GOOD);
    },
  },
  "each kind of fault, on a remote": {
    options: { faults: true },
    async body(t, trace) {
      const { db } = counter(t, trace);
      const start = Date.now();
      trace.push(await db.write("a", 1).then(() => Date.now() - start, (error) => error.code));
      t.must.equal(trace.at(-1), 0);
    },
  },
  "an outage": {
    options: { faults: true },
    async body(t, trace) {
      let tries = 1;
      while (await get("/items/1") !== GOOD) tries++;
      trace.push(tries);
      t.must.less(tries, 5);
    },
  },
  "faults of a request, a remote and a fault point": {
    options: { faults: { most: 3 } },
    async body(t, trace) {
      const { db } = counter(t, trace);
      const isDown = await get("/items/1") !== GOOD;
      const isUnsaved = isDown && await db.write("a", 1).then(() => false, () => true);
      const isFull = isUnsaved && t.faults.point("the disk is full");
      t.must.false(isFull);
    },
  },
  "a task that is held back": {
    options: { races: true },
    async body(t, trace) {
      const { db, current } = counter(t, trace);
      const add = async (who: string, detours: number) => {
        for (let left = detours; left > 0; left--) {
          trace.push(`${who} gets ${await get("/items/1")}`);
        }
        await db.write(who, await db.read(who) + 1);
      };
      await Promise.all([add("a", 0), add("b", 3)]);
      t.must.equal(current(), 2);
    },
  },
  "two tasks that are held back, one of them in t.yield": {
    options: { races: true, explore: 5000 },
    async body(t, trace) {
      const request = (who: string) => get("/items/1").then(() => trace.push(who));
      const pause = (who: string) => t.yield().then(() => trace.push(who));
      await Promise.all([pause("a"), request("b"), request("c").then(() => request("d"))]);
      t.must.notEqual(trace.join(""), "cbda");
    },
  },
  "a fault, a held-back task and drawn values": {
    options: { faults: true, races: true, explore: 2000 },
    async body(t, trace) {
      const { db, current } = counter(t, trace);
      const [amount, who] = [t.random.intBetween(0, 1000), t.random.string()];
      trace.push(amount, who);
      const save = () => db.write(who, amount).catch(() => db.write("the undo", 0));
      const late = () => get("/items/1").then(() => get("/items/2")).then(() => db.write("b", 1));
      const [, { status }] = await Promise.allSettled([save(), late()]);
      t.must.false(status === "fulfilled" && current() === 0 && amount > 100);
    },
  },
  "overlapping steps of simulate": {
    options: { races: true, explore: 500 },
    async body(t, trace) {
      const { db, current } = counter(t, trace);
      let added = 0;
      const add = async () => {
        const who = `add ${++added}`;
        await db.write(who, await db.read(who) + 1);
      };
      await simulate(t, { actions: { add }, concurrency: 2 });
      t.must.equal(current(), added);
    },
  },
  "jitter and ids after a fault": {
    options: { faults: true },
    async body(t, trace) {
      const start = Date.now();
      if (await get("/items/1") !== GOOD) await sleep(Math.ceil(1000 * Math.random()));
      trace.push(Date.now() - start, crypto.randomUUID(), Math.random());
      t.must.equal(trace[0], 0);
    },
  },
  "ids and bytes that only fail now and then": {
    options: { explore: 500 },
    body(t, trace) {
      const bytes = crypto.getRandomValues(new Uint8Array(6));
      trace.push(t.random.intBetween(5, 9), [...bytes], crypto.randomUUID(), Math.random());
      t.must.greater(bytes[0], 15);
    },
  },
  "a schema that allows any value": {
    options: { explore: 500 },
    body(t, trace) {
      const value = t.random.from({});
      trace.push(value);
      t.must.false(Array.isArray(value) && value.some((item) => Object(item) === item));
    },
  },
};

/** Declares the scenario's test. `onRun` gets the trace of each run, which ends with its faults. */
export function declareScenario(s: Spec, name: string, onRun: (trace: unknown[]) => void) {
  virtualClock(s, { auto: true });
  seededRandom(s);
  const items = fakeService(s, ORIGIN).route("GET /items/:id");
  items.answer.letValue(s, { name: "tea" });
  s.it("replays", async (t) => {
    const trace: unknown[] = [];
    try {
      await SCENARIOS[name].body(t, trace);
    } finally {
      const faults = t.faults.injected.map(({ kind, target }) => `${kind} ${target}`);
      onRun([...trace, { received: items.received(t).length, faults: [...new Set(faults)] }]);
    }
  });
}
