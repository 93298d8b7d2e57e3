// Random programs, held against a plain model and against @sinonjs/fake-timers.

import FakeTimers from "@sinonjs/fake-timers";
import { type Random, spec, virtualClock } from "../../mod.ts";

/** Sets a timer whose callback does `then`, at once or after a promise; or clears one. */
type Action = { clear: number } | {
  repeats: boolean;
  delay: number;
  awaits: boolean;
  then: Action[];
};

interface Timers {
  set(callback: () => void, delay: number, repeats: boolean): unknown;
  clear(handle: unknown, repeats: boolean): void;
  advance(ms: number): Promise<unknown>;
  now(): number;
}

function actions(random: Random, depth: number): Action[] {
  return random.array([0, depth + 1], () =>
    random.intN(5) === 4 ? { clear: random.intN(8) } : {
      repeats: random.intN(6) === 5,
      delay: random.pick([0, 1, 5, 10, 10, 15, 40]),
      awaits: random.bool(),
      then: depth > 0 ? actions(random, depth - 1) : [],
    });
}

async function play(program: Action[], steps: number[], timers: Timers) {
  const log: string[] = [];
  const handles: [unknown, boolean][] = [];
  const perform = (action: Action) => {
    if ("clear" in action) return handles[action.clear] && timers.clear(...handles[action.clear]);
    const { repeats, delay, awaits, then } = action;
    const number = handles.length;
    const go = () => handles.length < 40 && then.forEach(perform);
    const callback = () => {
      log.push(`${number} at ${timers.now()}`);
      if (awaits) Promise.resolve().then().then(go);
      else go();
    };
    // On an interval of 0, sinon never returns.
    handles.push([timers.set(callback, repeats ? delay + 7 : delay, repeats), repeats]);
  };
  program.forEach(perform);
  for (const ms of steps) await timers.advance(ms);
  return log;
}

function model(): Timers {
  const pending = new Set<{ at: number; every: number; callback(): void }>();
  let now = 0;
  let isAdvancing = false;
  return {
    now: () => now,
    set(callback, delay, repeats) {
      const timer = { at: now + (delay || +isAdvancing), every: repeats ? delay : 0, callback };
      pending.add(timer);
      return timer;
    },
    clear: (timer) => void pending.delete(timer as never),
    async advance(ms) {
      const end = now + ms;
      isAdvancing = true;
      for (let next; (next = [...pending].sort((a, b) => a.at - b.at)[0])?.at <= end;) {
        now = next.at;
        pending.delete(next);
        if (next.every) pending.add(Object.assign(next, { at: now + next.every }));
        next.callback();
        for (let turn = 0; turn < 5; turn++) await undefined;
      }
      [now, isAdvancing] = [end, false];
    },
  };
}

spec("timers fire in the order", { seed: 1, runs: 150 }, (s) => {
  const clock = virtualClock(s, { now: 0 });

  s.it("of the model and of sinon", async (t) => {
    const program = actions(t.random, 3);
    const steps = t.random.array([1, 3], () => t.random.intN(25));
    const sinon = FakeTimers.createClock(0);

    const ours = await play(program, steps, {
      set: (callback, delay, repeats) => (repeats ? setInterval : setTimeout)(callback, delay),
      clear: (handle) => clearTimeout(handle as number),
      advance: clock.get(t).advance,
      now: Date.now,
    });

    t.must.equal(ours, await play(program, steps, model()));
    t.must.equal(
      ours,
      await play(program, steps, {
        set: (callback, delay, repeats) =>
          sinon[repeats ? "setInterval" : "setTimeout"](callback, delay),
        clear: (handle, repeats) =>
          sinon[repeats ? "clearInterval" : "clearTimeout"](handle as never),
        advance: (ms) => sinon.tickAsync(ms),
        now: () => sinon.now,
      }),
    );
  });
});
