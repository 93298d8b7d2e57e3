import nodeCrypto from "node:crypto";
import { seededRandom, spec, type TestCase } from "../../mod.ts";
import { sandbox, type SandboxOptions } from "../support/sandbox.ts";
import { readReport } from "./property/support.ts";

const seeded = (body: (t: TestCase) => unknown, options?: SandboxOptions) =>
  sandbox((s) => (seededRandom(s), s.it("it", body)), options).then(readReport);

async function drawn<T>(draw: () => T, options?: SandboxOptions) {
  const values: T[] = [];
  await seeded(() => void values.push(draw()), options);
  return values;
}

spec("seededRandom", (s) => {
  s.describe("repeats for a seed, and differs for another:", (s) => {
    s.table<() => unknown>({
      "Math.random": () => Math.random(),
      "crypto.randomUUID": () => crypto.randomUUID(),
      "crypto.getRandomValues": () => crypto.getRandomValues(new Uint32Array(3)),
      "randomUUID": () => nodeCrypto.randomUUID(),
      "randomBytes": () => nodeCrypto.randomBytes(9),
      "randomInt": () => nodeCrypto.randomInt(5, 2 ** 40),
      "randomFillSync": () => nodeCrypto.randomFillSync(new Uint8Array(12), 2, 8),
    }, async (t, draw) => {
      const twice = () => [draw(), draw()];
      const [first] = await drawn(twice);
      t.must.notEqual(first[0], first[1]);
      t.must.equal(await drawn(twice), [first]);
      t.must.notEqual(await drawn(twice, { seed: 2 }), [first]);
    });
  });

  s.it("gives what the real functions would, and their errors", async (t) => {
    const [[id, bytes, fractions]] = await drawn(() => {
      t.must.throws(() => crypto.getRandomValues(new Uint8Array(65_537)));
      const bytes = nodeCrypto.randomFillSync(new Uint8Array(20), 2, 16);
      return [crypto.randomUUID(), bytes, Array.from({ length: 1_000 }, Math.random)] as const;
    });
    t.must.matches(id, /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
    t.must.equal([...bytes.slice(0, 2), ...bytes.slice(18)], [0, 0, 0, 0]);
    t.must.equal(new Set(fractions.map((each) => Math.floor(each * 10))).size, 10);
  });

  s.it("has one stream of numbers for a search, and new ids in each run", async (t) => {
    const runs = await drawn(() => [Math.random(), crypto.randomUUID()], { explore: 20 });
    t.must.equal([0, 1].map((at) => new Set(runs.map((run) => run[at])).size), [1, 20]);
  });

  s.it("records both streams in a token, which replays under another seed", async (t) => {
    const body = (t: TestCase) => {
      const id = crypto.randomUUID();
      t.log(id, Math.random());
      t.must.notMatches(id, /^a/);
    };
    const { log, token } = await seeded(body, { explore: 500 });
    t.must.equal((await seeded(body, { cases: [token], seed: 2 })).log, log);
  });

  s.it("leaves other tests and the time after it alone", async (t) => {
    const numbersOf = async () => {
      const numbers: Record<string, number> = {};
      await sandbox((s) => {
        s.parallel();
        const draw = async (t: TestCase) =>
          numbers[t.name] = await Promise.resolve().then(Math.random);
        s.describe("scope", (s) => (seededRandom(s), s.it("seeded", draw)));
        s.it("other", draw);
      });
      return [numbers.seeded, numbers.other, Math.random()];
    };
    const [first, second] = [await numbersOf(), await numbersOf()];
    t.must.equal(first.map((number, at) => number === second[at]), [true, false, false]);
  });

  s.it("is on under faults", async (t) => {
    const numbers = new Set<number>();
    await sandbox(
      (s) => s.it("it", (t) => (t.faults.point("a"), void numbers.add(Math.random()))),
      {
        faults: true,
      },
    );
    t.must.equal(numbers.size, 1);
  });
});
