import type { TestCase } from "../../../mod.ts";
import { sandbox, type SandboxOptions } from "../../support/sandbox.ts";

/** Runs one test in a sandbox, and reads what a user would read in its report. */
export async function search(body: (t: TestCase) => unknown, options: SandboxOptions = {}) {
  return readReport(await sandbox((s) => s.test("it", body), { timeout: 0, ...options }));
}

export function readReport(
  { report, results: [result], printed }: Awaited<ReturnType<typeof sandbox>>,
) {
  const { status, log } = result;
  const found = /Failed in run.*/.exec(report)?.[0] ?? "";
  const steps: string[] = [];
  for (const [, number, text] of report.matchAll(/^ {2}step (\d+) +(?!goes on)(\S.*)/gm)) {
    steps[+number - 1] = `${steps[+number - 1] ?? `${number}.`} ${text}`;
  }
  const run = Number(/Failed in run (\d+)/.exec(report)?.[1]);
  const token = /cases: \["(.*)"\]/.exec(report)?.[1] ?? "";
  const assignments = [...report.matchAll(/(TESTCASE_\w+)=(\S+)/g)];
  const replay = Object.fromEntries(assignments.map(([, name, value]) => [name, value]));
  return { result, status, log, found, report, printed, steps, run, token, replay };
}
