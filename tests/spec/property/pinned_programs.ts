// Programs whose case tokens are pinned in pinned_tokens.json. Each pushes what it draws and who
// goes on to `trace`, and fails for some of those, so that a search gives it a token.

import { z } from "zod";
import { simulate, type TestCase } from "../../../mod.ts";

type Program = (t: TestCase, trace: unknown[]) => unknown;

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

async function worker(t: TestCase, trace: unknown[], name: string, steps: number) {
  for (let step = 0; step < steps; step++) {
    await t.yield();
    trace.push(`${name}${step}`);
  }
}

function fromSchema(schema: Parameters<TestCase["random"]["from"]>[0], longest: number): Program {
  return (t, trace) => {
    trace.push(t.random.from(schema), t.random.from(schema));
    t.must.less(JSON.stringify(trace).length, longest);
  };
}

/** Those whose names start with "clock" run under an automatic clock. */
export const PROGRAMS: Record<string, Program> = {
  "numbers and texts"(t, trace) {
    const [a, b] = [t.random.intBetween(-1e6, 1e6), t.random.float()];
    trace.push(a, b, t.random.string(), t.random.date().toJSON());
    t.must.false(a < -1000 && b > 0.5 && (trace[2] as string).length > 3);
  },
  "a list and a shuffle"(t, trace) {
    const items = t.random.shuffle(t.random.array([0, 9], () => t.random.intN(100)));
    trace.push(items);
    t.must.false(items.length > 3 && items[0] > items[3] + 10);
  },
  "a Zod record": fromSchema(
    z.object({
      id: z.uuid(),
      email: z.email(),
      age: z.int().min(18).max(99),
      tags: z.array(z.enum(["a", "b", "c"])),
      note: z.string().optional(),
      at: z.iso.datetime(),
    }),
    330,
  ),
  "a Zod union": fromSchema(z.union([z.null(), z.number(), z.array(z.string())]), 60),
  "an empty schema": fromSchema({}, 40),
  "z.unknown in a record": fromSchema(z.object({ data: z.unknown(), n: z.int() }), 80),
  "z.json": fromSchema(z.json(), 40),
  "a JSON Schema with references": fromSchema({
    $defs: {
      node: {
        type: "object",
        properties: { kids: { type: "array", items: { $ref: "#/$defs/node" } }, any: true },
        required: ["kids"],
      },
    },
    $ref: "#/$defs/node",
  }, 90),
  "unique items and a pattern": fromSchema(
    { type: "array", uniqueItems: true, items: { type: "string", pattern: "^[a-f]{2,4}$" } },
    50,
  ),
  async "three callers of t.yield"(t, trace) {
    await Promise.all(["a", "b", "c"].map((name) => worker(t, trace, name, 3)));
    t.must.less(trace.indexOf("a0"), trace.indexOf("c2"));
  },
  async "values between turns"(t, trace) {
    const drawn = ["a", "b"].map(async (name) => {
      await worker(t, trace, name, t.random.intBetween(1, 4));
      trace.push(t.random.intN(1000));
    });
    await Promise.all(drawn);
    t.must.false(trace.indexOf("b2") >= 0 && trace.indexOf("b2") < trace.indexOf("a0"));
  },
  async "clock: turns between timers"(t, trace) {
    await Promise.all(["a", "b", "c"].map(async (name, index) => {
      await worker(t, trace, name, 2);
      await sleep(index === 0 ? 20 : 10);
      await worker(t, trace, `${name}@${Date.now() % 1000}:`, 2);
    }));
    t.must.less(trace.indexOf("b0"), trace.indexOf("c1"));
  },
  async "a simulation"(t, trace) {
    const items: number[] = [];
    await simulate(t, {
      actions: {
        push: (t) => trace.push(`push ${items[items.push(t.random.intN(50)) - 1]}`),
        pop: { when: () => items.length > 0, run: () => trace.push(`pop ${items.pop()}`) },
      },
      check: (t) => t.must.false(items.length > 2 && items[2] > 9 && trace.length > 4),
    });
  },
  async "a simulation whose steps overlap"(t, trace) {
    let [balance, expected] = [0, 0];
    await simulate(t, {
      concurrency: 3,
      actions: {
        read: (t) => t.yield().then(() => trace.push(`read ${balance}`)),
        async add(t) {
          const amount = t.random.intBetween(1, 9);
          await t.yield();
          const before = balance;
          await t.yield();
          trace.push(`write ${balance = before + amount}`);
          expected += amount;
        },
      },
      check: (t) => t.must.lessOrEqual(expected - balance, 3),
    });
  },
};
