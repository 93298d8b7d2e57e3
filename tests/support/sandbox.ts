import { captureSite } from "../../internal/call_site.ts";
import { runCompact } from "../../spec/hosts/compact.ts";
import type { Host } from "../../spec/hosts/host.ts";
import { HostedRun } from "../../spec/hosts/hosted_run.ts";
import { Session } from "../../spec/hosts/session.ts";
import type { Spec, SpecOptions, TestResult } from "../../spec/mod.ts";
import { parseSettings } from "../../spec/settings.ts";
import { declareSpec } from "../../spec/spec.ts";

export interface SandboxOptions extends SpecOptions {
  /** As they would stand in the environment, such as `{ TESTCASE_ORDER: "defined" }`. */
  settings?: Record<string, string>;
}

function assignments(settings: object) {
  return Object.entries(settings).flatMap((pair) => pair[1] === undefined ? [] : [pair.join("=")]);
}

/** Declares a spec named "sandbox" on a host that only takes notes. The seed is 1 by default. */
export function declare(define: (s: Spec) => void, { settings, ...options }: SandboxOptions = {}) {
  const printed: string[] = [];
  const host: Host = {
    refusesFocus: false,
    watch: () => () => {},
    announcesSeed: false,
    replay: (settings) => ({ words: ["replay", ...assignments(settings)] }),
    bisect: ["bisect"],
    snapshots: () => () => Promise.reject(new Error("The sandbox has no snapshots.")),
    print: (text) => void printed.push(text),
  };
  const session = new Session(host, parseSettings(settings ?? {}));
  const call = { name: "spec", site: captureSite(declare) };
  const plan = declareSpec(session, call, "sandbox", { seed: 1, ...options }, define);
  return { run: new HostedRun(plan, session), plan, printed };
}

/**
 * Runs a spec inside the current test, so that its failures can be looked at. Stray errors are not
 * caught here: test those in a subprocess.
 */
export async function sandbox(define: (s: Spec) => void, options: SandboxOptions = {}) {
  const results: TestResult[] = [];
  const reporters = [
    { result: (each: TestResult) => results.push(each) },
    ...options.reporters ?? [],
  ];
  const { run, printed } = declare(define, { ...options, reporters });
  const { report } = await runCompact(run, undefined);
  return {
    /** One for each test: first those left out, then the others as they ended. */
    results,
    /** The status of each test, by its own name. */
    statuses: Object.fromEntries(results.map(({ path, status }) => [path.at(-1), status])),
    /** The message of every error of every test. */
    get messages() {
      return results.flatMap(({ errors }) => errors.map((e) => e instanceof Error ? e.message : e));
    },
    failed: report !== undefined,
    /** Every failure report, or "" if nothing failed. */
    report: report ?? "",
    /** Notices, such as that of a flaky test. */
    printed,
  };
}
