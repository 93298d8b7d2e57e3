/** Shrinks the failure of one run, and says how to get the smallest case again. */

import { plural } from "../../internal/printable.ts";
import type { RunChoices, RunningTest } from "../run/attempt/inputs.ts";
import type { Verdict } from "../run/verdict.ts";
import { CaseShrinker } from "./case_shrinker.ts";
import { replayOf } from "./cases.ts";
import { describeScenario } from "./scenario.ts";
import type { Search } from "./search.ts";
import { failuresBesides } from "./signature.ts";

/** `choices` are those with which `first`, the search's run of that `number`, has failed. */
export async function minimize(
  running: RunningTest,
  search: Search,
  first: Verdict,
  choices: RunChoices,
  number: number,
): Promise<Verdict> {
  const { file, listener, planned: { test, options, settings } } = running;
  const inRun = `Failed in run ${number}${search.total ? ` of ${search.total}` : ""}`;
  const found = ({ simulator }: Verdict): string => inRun + describeScenario(simulator, options);
  const bySeed = search.exploreSoFar ? { TESTCASE_EXPLORE: search.exploreSoFar } : {};
  if (!first.usedRandom && !first.simulator && !first.randomSeeds) {
    return { ...first, note: `${inRun}, with no random values to shrink.`, replay: bySeed };
  }
  if (file.interruptedBy || options.failing) return first;
  if (settings.shrinks !== 0) {
    listener.shrinking({ ...first, note: `${found(first)}.`, replay: bySeed });
  }

  const shrinker = new CaseShrinker(
    running,
    [...search.faults?.known.values() ?? []],
    first,
    choices,
  );
  const shrunk = await shrinker.run();
  if (!shrunk) {
    const note =
      `${found(first)}, but not in the same way when the same choices were made again: ` +
      `it depends on something else, such as time or shared state. This is its first failure, not shrunk.`;
    return { ...first, note, replay: bySeed, isUnrepeatable: true };
  }
  const { best, token, trials, finished } = shrunk;
  const effort = plural(trials, "trial");
  const result = finished
    ? `This is the smallest case that fails in the same way, found in ${effort}.`
    : `Shrinking stopped at its limit, after ${effort}: a smaller case may fail too.`;
  const keeping = token
    ? `To keep testing it, give the test { cases: ["${token}"] }.`
    : `It is too large for a case token, so the replay line finds it again from the seed.`;
  // The retried attempts of the first case had other values than the smallest.
  const earlier = (first.retried ?? []).flatMap((each) => typeof each === "number" ? [] : [each]);
  return {
    ...best,
    attempts: first.attempts,
    retried: shrunk.isSmaller ? undefined : first.retried,
    shrunkAway: shrunk.isSmaller ? failuresBesides([first, ...earlier], best, test) : undefined,
    note: `${found(best)}.${first.simulator ? "\n" : " "}${result}\n${keeping}`,
    // A seed's `runs` are pinned, and a search is not. A replay cannot repeat where the clock ended
    // the trials.
    replay: token && (options.explore || first.simulator)
      ? replayOf(token)
      : { ...bySeed, TESTCASE_SHRINKS: finished ? undefined : trials },
  };
}
