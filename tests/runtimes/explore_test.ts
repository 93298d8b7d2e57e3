import assert from "node:assert/strict";
import { alike, everywhere, type Project } from "./harness/mod.ts";

/** Both calls add to a count. The second starts late, so that most orders are harmless. */
const lostUpdate = (setUp: string) =>
  `import { fakeService, virtualClock } from "@testcase/testcase";
  spec("a counter", (s) => {
    const row = s.letValue({ count: 0 });
    ${setUp}
    s.it("loses no update", { explore: 200 }, async (t) => {
      const amounts = t.random.array(2, () => t.random.intBetween(1, 1e6));
      const add = async (amount) => write(t, await read(t) + amount);
      const late = async () => { for (let i = 0; i < 6; i++) await t.yield(); };
      await Promise.all([add(amounts[0]), late().then(() => add(amounts[1]))]);
      t.log("added " + amounts + " and got " + row.get(t).count);
      t.must.equal(row.get(t).count, amounts[0] + amounts[1]);
    });
  });`;

/** Resolves to what must be the same on every runtime. */
async function findAndReplay(project: Project) {
  const found = await project.test({ env: { TESTCASE_SEED: "81736" } });
  found.failed().shows("smallest case", "added 1,1 and got 1");
  const [line] = found.replays;
  const [, token] = /TESTCASE_CASE=(\S+)/.exec(line) ?? assert.fail(`No token in ${line}`);

  const again = await project.paste(line);
  again.failed().shows(`stored case ${token}`, "added 1,1 and got 1").hides("Failed in run");
  return [token, /Failed in run \d+.*/.exec(found.output)![0]];
}

alike("a lost update is found, shrunk and replayed", (project) => {
  project.spec(lostUpdate(`
    const read = (t) => t.yield().then(() => row.get(t).count);
    const write = (t, count) => t.yield().then(() => row.get(t).count = count);`));
  return findAndReplay(project);
});

alike("so is one under a virtual clock", (project) => {
  project.spec(lostUpdate(`
    virtualClock(s, { auto: true });
    const read = (t) => t.yield().then(() => row.get(t).count);
    const write = (t, count) => t.yield().then(() => row.get(t).count = count).then(() => sleep(6e4));`));
  return findAndReplay(project);
});

alike("so is one inside a fake service's answers", (project) => {
  project.spec(lostUpdate(`
    virtualClock(s, { auto: true });
    const service = fakeService(s, "https://store.example.com");
    service.route("GET /count").answer.let(s, (t) => async () => (await t.yield(), row.get(t)));
    service.route("PUT /count").answer.let(s, (t) => async ({ body }) => {
      await t.yield();
      row.get(t).count = body.count;
      await sleep(6e4);
      return {};
    });
    const url = "https://store.example.com/count";
    const headers = { "content-type": "application/json" };
    const read = async () => (await (await fetch(url)).json()).count;
    const write = (_, count) => fetch(url, { method: "PUT", headers, body: JSON.stringify({ count }) });`));
  return findAndReplay(project);
});

const ZONES = { deno: "UTC", bun: "Pacific/Kiritimati", node: "America/St_Johns" };

/** Resolves to a hash of the values that a search with one seed draws. */
async function hashOfSearch(project: Project, draws: string, TZ: string) {
  project.spec(`
    import { createHash } from "node:crypto";
    spec("a search", (s) => {
      const hash = createHash("sha256");
      s.afterAll(() => note(hash.digest("hex")));
      s.it("draws", { explore: 1000 }, ({ random: r }) => {
        hash.update(r.array([0, 4], () => [${draws}]).flat(2).map((it) => it.toJSON?.() ?? it).join());
      });
    });`);
  return (await project.test({ env: { TESTCASE_SEED: "81736", TZ } })).passed().notes[0];
}

const NO_DATES = `r.intBetween(-1e9, 1e9), r.floatBetween(-9, 1e9), r.anyNumber(),
  r.bigintBetween(0n, 10n ** 30n), r.string(), r.anyString(), r.shuffle("abcde")`;

alike(
  "one seed gives one search without dates, in any time zone",
  (project, { kind }) => hashOfSearch(project, NO_DATES, ZONES[kind]),
);

// Under `explore`, dates aim at the changes of daylight saving in the zone of the process.
alike(
  "one seed gives one search with dates, in one time zone",
  (project) => hashOfSearch(project, `r.date(), ${NO_DATES}`, "America/St_Johns"),
);

everywhere("a token gives the same dates in any time zone", async (project) => {
  // Only a date within an hour of a change in St. John's fails, wherever the test runs.
  project.spec(`
    const zone = new Intl.DateTimeFormat("en", { timeZone: "America/St_Johns", timeZoneName: "longOffset" });
    const offsetAt = (time) => zone.format(time).split("GMT")[1];
    spec("dates", (s) => s.it("are far from a change", { explore: 1000 }, (t) => {
      const [date, other] = [t.random.date(), t.random.anyDate()];
      t.log("drew " + date.toISOString() + " and " + other.toISOString());
      t.must.equal(offsetAt(+date - 3_600_000), offsetAt(+date + 3_600_000));
    }));`);
  const found = await project.test({ env: { TESTCASE_SEED: "81736", TZ: "America/St_Johns" } });
  const [line] = found.failed().shows("smallest case").replays;
  const [drawn] = [...found.output.matchAll(/drew \S+Z and \S+Z/g)].at(-1)!;

  for (const TZ of ["UTC", "Pacific/Kiritimati", "Australia/Lord_Howe"]) {
    (await project.paste(line.replace(/\bTZ=\S+ /, ""), { TZ })).failed().shows(
      "stored case",
      drawn,
    );
  }
});
