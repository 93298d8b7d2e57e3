import { parseArguments } from "../../bisect/arguments.ts";
import { TestCommand } from "../../bisect/command.ts";
import { spec } from "../../spec/mod.ts";

function commandOf(line: string, environment: Record<string, string> = {}) {
  const request = parseArguments(line.split(" "));
  if (request === "help") throw new Error("It asks for help.");
  return new TestCommand(request.words, environment, request.seed);
}

spec("bisect's command line", (s) => {
  s.describe("takes options up to the test command", (s) => {
    const lines = [
      "--seed -5 --id 5F2C9A1E -- bun test --seed 9",
      "--id=5f2c9a1e --seed=-5 bun test --seed 9",
      "-- --seed -5 --id 5f2c9a1e -- bun test --seed 9",
    ];
    s.table(lines, (t, line) => {
      const words = ["bun", "test", "--seed", "9"];
      t.must.equal(parseArguments(line.split(" ")), { seed: "-5", id: "5f2c9a1e", words });
    });
  });

  s.describe("refuses", (s) => {
    s.table({
      "an unknown option": ["--sed 1 -- bun test", `"--sed" is not an option`],
      "a missing value": ["--seed -- bun test", "--seed needs a value"],
      "a missing seed": ["-- bun test", "There is no seed"],
      "a bad seed": ["--seed 1.5 -- bun test", "The seed must be a whole number"],
      "a bad id": ["--seed 1 --id cart -- bun test", "--id must be the 8 hex digits"],
      "a missing command": ["--seed 1 --", "There is no test command"],
      "a command that never ends": ["--seed 1 -- deno test --watch", "Leave that flag out"],
    }, (t, [line, message]) => t.must.errorContains(t.must.throws(() => commandOf(line)), message));
  });

  s.it("takes the seed from --seed, then the command, then the environment", (t) => {
    const environment = { TESTCASE_SEED: "3" };
    t.must.equal(commandOf("--seed 0 deno test -- TESTCASE_SEED=2", environment).seed, 0);
    t.must.equal(commandOf("deno test -- TESTCASE_SEED=2", environment).seed, 2);
    t.must.equal(commandOf("TESTCASE_SEED=2 bun test", environment).seed, 2);
    t.must.equal(commandOf("bun test", environment).seed, 3);
  });

  s.describe("gives settings to Deno as arguments", (s) => {
    s.table({
      "deno test -A": "deno test -A --",
      "/opt/deno -q test": "/opt/deno -q test --",
      "deno test -- mine TESTCASE_ID=ffffffff --testcase_seed=7": "deno test -- mine",
      "npx -y deno@2.9.6 test": "npx -y deno@2.9.6 test --",
      "npm exec -- deno test": "npm exec -- deno test --",
    }, (t, start) => {
      const settings = "TESTCASE_ID=a,b TESTCASE_FAIL_FAST=false TESTCASE_REPORT=r";
      t.must.equal(commandOf(`--seed 1 -- ${t.path.at(-1)}`).invocation(["a", "b"], "r"), {
        words: `${start} TESTCASE_SEED=1 ${settings}`.split(" "),
        env: {},
      });
    });
  });

  s.describe("gives settings to other commands as variables", (s) => {
    s.table(["bun test", "node --test", "deno task test", "npm test -- a"], (t, line) => {
      const { words, env } = commandOf(`--seed 1 -- ${line}`).invocation(["a"], "r");
      t.must.equal(words, line.split(" "));
      t.must.contains(env, { TESTCASE_SEED: "1", TESTCASE_ID: "a", TESTCASE_REPORT: "r" });
    });
  });

  s.it("keeps the user's choice of ids for the first run", (t) => {
    const { env } = commandOf("--seed 1 TESTCASE_ID=a,b bun test").invocation(undefined, "r");
    t.must.equal(env.TESTCASE_ID, "a,b");
  });

  s.it("replays with the user's settings, quoted, and without their report", (t) => {
    const environment = { TESTCASE_FILTER: "a $b", TESTCASE_REPORT: "mine", HOME: "/home" };
    t.must.equal(
      commandOf("--seed 1 TESTCASE_ORDER=defined bun test a;b", environment).replay(["c"]),
      "TESTCASE_SEED=1 TESTCASE_FILTER='a $b' TESTCASE_ORDER=defined TESTCASE_ID=c bun test 'a;b'",
    );
  });
});
