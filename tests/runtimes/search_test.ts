/** Faults, races and the errors of background work are found and replayed alike on every runtime. */

import assert from "node:assert/strict";
import { alike, DENO_OLDEST, everywhere, on, type Project, RUNNERS } from "./harness/mod.ts";

const SEED = { TESTCASE_SEED: "81736" };

/** Resolves to the run that failed and its token, which must be the same on every runtime. */
async function findAndReplay(project: Project, ...texts: string[]) {
  const found = await project.test({ env: SEED });
  found.failed().shows("smallest case", ...texts);
  const [line] = found.replays;
  const [, token] = /TESTCASE_CASE=(\S+)/.exec(line) ?? assert.fail(`No token in ${line}`);
  (await project.paste(line)).failed().shows(`stored case ${token}`, ...texts).hides(
    "Failed in run",
  );
  return [token, /Failed in run \d+.*/.exec(found.output)![0]];
}

const checkout = (options: string, body: string) =>
  `import { fakeService, remote, virtualClock } from "@testcase/testcase";
  spec("checkout", (s) => {
    virtualClock(s, { auto: true });
    const charges = fakeService(s, "https://pay.example.test").route("POST /charges");
    charges.answer.letValue(s, {});
    const charge = () => fetch("https://pay.example.test/charges", { method: "POST", body: crypto.randomUUID() });
    s.it("holds", { ${options} }, async (t) => { ${body} });
  });`;

const DOUBLE_CHARGE = checkout(
  "faults: true",
  `await charge().catch(() => sleep(1000 * Math.random()).then(charge)).catch(() => {});
  t.must.lessOrEqual(charges.received(t).length, 1);`,
);

alike("a fault is found and replayed", (project) => {
  project.spec(DOUBLE_CHARGE);
  return findAndReplay(project, "with 1 fault: the reply to POST /charges was lost", "FAULT lost");
});

alike("a race is found and replayed", (project) => {
  project.spec(checkout(
    "races: true",
    `let count = 0;
    const db = remote(t, "db", { read: async () => count, write: async (n) => { count = n; } });
    const sell = async () => db.write(await db.read() + 1);
    await Promise.all([sell(), charge().then(charge).then(sell)]);
    t.must.equal(count, 2);`,
  ));
  return findAndReplay(project, "with 1 switch of order: task 1 was held back", "HELD BACK");
});

// Deno 2.5 does not tell of real timers, so there a hang takes until the timeout.
on(
  RUNNERS.filter((each) => each !== DENO_OLDEST),
  "a hang after a fault is reported before the timeout",
  (project) => {
    project.spec(
      checkout(
        "faults: true, timeout: 60_000",
        `await new Promise((done) => charge().then(done, () => {}));`,
      ),
    );
    return findAndReplay(project, "POST /charges was refused", "The test hangs");
  },
);

everywhere("the report file has what a search covered, and reruns its failure", async (project) => {
  const env = { ...SEED, TESTCASE_REPORT: "report.jsonl" };
  const flags = project.runtime.kind === "deno" ? ["-A"] : [];
  project.spec(DOUBLE_CHARGE);
  (await project.test({ env, flags })).failed();
  const rerun = { env: { TESTCASE_FAILED: "report.jsonl" }, flags };
  (await project.test(rerun)).failed().shows("stored case", "FAULT lost");

  project.spec(DOUBLE_CHARGE.replace("length, 1", "length, 2"));
  (await project.test(rerun)).passed().shows("Covered 15 runs, 1 call and 14 faults.");
  (await project.test({ env, flags })).passed();
  const lines = Deno.readTextFileSync(`${project.folder}/report.jsonl`).trim().split("\n");
  assert.deepEqual(JSON.parse(lines.at(-1)!).search, { runs: 15, calls: 1, faults: 14 });
});

const BACKGROUND_WORK = {
  "a rejection that nobody handles": `Promise.reject(error)`,
  "a rejection after some awaits": `(async () => { await 0; await 0; await 0; throw error; })()`,
  "an error in a timer": `setTimeout(() => { throw error; })`,
};

for (const [name, start] of Object.entries(BACKGROUND_WORK)) {
  alike(`${name} belongs to its run, and is shrunk`, (project) => {
    project.spec(`spec("background", (s) => s.it("works", { explore: 300 }, (t) => {
      const size = t.random.intBetween(0, 1000);
      const error = new Error("too large: " + size);
      if (size > 500 && size < 550) ${start};
    }));`);
    return findAndReplay(project, "too large: 501");
  });
}

alike("so does one that a fault brings about", (project) => {
  project.spec(
    checkout("faults: true", `charge().then((response) => response.json()); await sleep(1);`),
  );
  return findAndReplay(project, "POST /charges was refused", "background work");
});
