/** The option `cases` and the setting `TESTCASE_CASE`: they run a test on the values of a token. */

import { scriptedSource } from "../../fixtures/cases/scripted_source.ts";
import { CaseScript } from "../../fixtures/cases/stored_case.ts";
import { parseToken } from "../../fixtures/cases/token.ts";
import { DROPPED } from "../run/attempt/attempt.ts";
import type { RunChoices, RunningTest } from "../run/attempt/inputs.ts";
import { withRetries } from "../run/retries.ts";
import type { Verdict } from "../run/verdict.ts";
import { describeScenario, planOf, scenarioIn, scenarioOf } from "./scenario.ts";
import { refused, untilReproduced } from "./verdicts.ts";

const MISFITS = {
  shorter: "the test draws fewer values than the case holds",
  "other ranges": "the test now draws other kinds of values, or from other ranges",
};

/** The settings of a replay line that runs this case and no other. */
export function replayOf(token: string): Verdict["replay"] {
  return { TESTCASE_RUNS: undefined, TESTCASE_EXPLORE: undefined, TESTCASE_CASE: token };
}

/** A pass on other values than those of the case would prove nothing, so that is a failure. */
export async function runCase(running: RunningTest, token: string): Promise<Verdict> {
  const stored = parseToken(token, "The token");
  let script = new CaseScript(stored);
  const scenario = scenarioIn(stored.sections);
  const choices: RunChoices = {
    newSource: () => scriptedSource(script = new CaseScript(stored)),
    newPlan: scenario && (() => planOf(scenario, running.planned.options)),
    randomSeeds: stored.sections.randomSeeds as RunChoices["randomSeeds"],
    awaitsStrays: true,
    showsDraws: true,
  };
  running.tracksRealIo ||= stored.turns.length > 0;
  const verdict = await untilReproduced(
    () => {
      script = new CaseScript(stored);
      return withRetries(running, choices);
    },
    ({ status }) => status === "failed",
  );
  const { status, reason, simulator } = verdict;
  const { fit } = script;
  const replay = replayOf(token);
  const name = `the stored case ${token}`;

  if (status === "failed") {
    const doubt = fit === "exact" || fit === "longer"
      ? ""
      : ` It may no longer fit: ${MISFITS[fit]}.`;
    return {
      ...verdict,
      replay,
      note: `Failed with ${name}${describeScenario(simulator, running.planned.options)}.${doubt}`,
    };
  }
  const misfit = status === "skipped"
    ? reason === DROPPED && "t.assume() drops it"
    : fit !== "exact" && fit !== "longer"
    ? MISFITS[fit]
    : scenario && scenarioOf(simulator!, false).faults.length < scenario.faults.length &&
      "the test no longer makes a call that the case faults";
  if (misfit) {
    const message = `This test no longer fits ${name}: ${misfit}. So the case was not tested. ` +
      `Undo the change to the test's draws or calls, or remove the token and find the case again. If it ` +
      `is another test's, give it to that test alone.`;
    return { ...refused(verdict, message), replay };
  }
  if (status === "skipped") return { ...verdict, note: `Skipped ${name}.` };
  if (fit === "exact") return verdict;
  const note = `Drew more values than ${name} holds, and got simple ones. That is right if its ` +
    `failure came before those draws. If draws were added, it may no longer fit.`;
  return { ...verdict, note };
}
