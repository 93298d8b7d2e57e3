import type { TestCase } from "../../../mod.ts";
import { sandbox, type SandboxOptions } from "../../support/sandbox.ts";

/** Runs one test in a sandbox, and reads what a user would read in its report. */
export async function search(body: (t: TestCase) => unknown, options: SandboxOptions = {}) {
  const outcome = await sandbox((s) => s.test("it", body), { timeout: 0, ...options });
  const { report, results: [{ status, log }], printed } = outcome;
  const steps: string[] = [];
  for (const [, number, text] of report.matchAll(/^ {2}step (\d+) +(?!goes on)(\S.*)/gm)) {
    steps[+number - 1] = `${steps[+number - 1] ?? `${number}.`} ${text}`;
  }
  const run = Number(/Failed in run (\d+)/.exec(report)?.[1]);
  const token = /cases: \["(.*)"\]/.exec(report)?.[1] ?? "";
  const assignments = [...report.matchAll(/(TESTCASE_\w+)=(\S+)/g)];
  const replay = Object.fromEntries(assignments.map(([, name, value]) => [name, value]));
  return { status, log, report, printed, steps, run, token, replay };
}
