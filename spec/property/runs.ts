/** Makes the runs of a search, up to the first that fails, which is shrunk. */

import { plural } from "../../internal/printable.ts";
import { awaitUnhandledRejections, now } from "../../internal/timers.ts";
import { placeOfNode } from "../declare/tree.ts";
import { DROPPED } from "../run/attempt/attempt.ts";
import type { RunningTest } from "../run/attempt/inputs.ts";
import { withRetries } from "../run/retries.ts";
import type { Verdict } from "../run/verdict.ts";
import { Coverage } from "./coverage.ts";
import { minimize } from "./minimize.ts";
import { Search } from "./search.ts";
import { signatureOf } from "./signature.ts";
import { merged, refused } from "./verdicts.ts";

/** A test fails if `t.assume` leaves fewer than one run in this many. */
const RUNS_FOR_EACH_KEPT = 20;

/** In real milliseconds. */
const PROGRESS_EVERY = 3_000;

export async function repeat(running: RunningTest): Promise<Verdict> {
  const strays: unknown[] = [];
  let isOver = false;
  running.takesLateStray = (error) => !isOver && strays.push(error) > 0;
  const { file, planned } = running;
  if (planned.options.limits.length === 0) file.searchTakesStray = running.takesLateStray;
  try {
    return await searchAll(running, strays);
  } finally {
    // Those that no run gave again are still errors of this test file.
    for (const error of strays) running.listener.late(error, false);
    isOver = true;
  }
}

async function searchAll(running: RunningTest, strays: unknown[]): Promise<Verdict> {
  const { file, listener, planned } = running;
  const search = new Search(planned);
  const coverage = new Coverage();
  /** The runs before the last two turns of the event loop, whose unhandled rejections have come. */
  let [heard, beforeTurn] = [0, 0];
  let soFar: Verdict | undefined;
  let [skips, drops] = [0, 0];
  let startedAt = 0;
  let progressAt = now() + PROGRESS_EVERY;

  for (let choices; (choices = search.next());) {
    // Reading the clock again would be a tenth of a short run.
    const pause = soFar ? file.mayContinue(startedAt) : true;
    if (pause !== true) {
      if (!await pause) return { ...soFar!, status: "skipped" };
      if (strays.length === 0) [heard, beforeTurn] = [beforeTurn, search.count - 1];
      if (now() >= progressAt) {
        listener.progress(
          planned,
          `${search.count - 1}${search.total ? ` of ${search.total}` : ""} runs`,
        );
        progressAt = now() + PROGRESS_EVERY;
      }
    }
    const number = search.count;
    const wasTracked = running.tracksRealIo;
    const verdict = await withRetries(running, choices);
    startedAt = verdict.startedAt!;
    const difference = search.learn(verdict);
    const { status, reason, usedRandom } = verdict;
    if (status === "failed") {
      const failure = await minimize(running, search, verdict, choices, number);
      const missedIo = failure.isUnrepeatable && !wasTracked && running.tracksRealIo;
      return missedIo ? await searchAgain(running, strays, failure) : failure;
    }
    if (difference) return refused(verdict, notRepeatable(difference));
    if (number === 1) {
      if (status === "skipped" && reason !== DROPPED && !usedRandom) return verdict;
      const problem = checkClock(running, verdict);
      if (problem) return refused(verdict, problem);
      if (planned.options.faults || planned.options.races) running.firstRunMs = now() - startedAt;
    }
    if (status !== "skipped") coverage.add(verdict);
    else if (reason === DROPPED) drops++;
    else skips++;
    soFar = soFar ? merged(soFar, verdict) : verdict;
    const failure = strays.length > 0 && await findStray(running, search, strays, heard);
    if (failure) return failure;
  }
  const failure = await findStray(running, search, strays, heard);
  if (failure) return failure;

  const { count } = search;
  if ((count - drops) * RUNS_FOR_EACH_KEPT < count) {
    const message = `t.assume() dropped ${drops} of ${plural(count, "run")}, so too little was ` +
      `tested. At least 1 in ${RUNS_FOR_EACH_KEPT} must be left. Draw values that meet the ` +
      `condition, as with narrower bounds or t.random.unique().`;
    return refused(soFar!, message);
  }
  return soFar!.status === "skipped" ? soFar! : conclude(running, soFar!, coverage, skips, count);
}

/**
 * If real I/O was tracked only from the middle of a run, its choices do not give its order again. From
 * now on it is tracked throughout, so a new search may find the same failure with a token.
 */
async function searchAgain(
  running: RunningTest,
  strays: unknown[],
  first: Verdict,
): Promise<Verdict> {
  const second = await searchAll(running, strays);
  const [wanted, found] = [first, second].map(({ failures: [failure] }) =>
    failure && signatureOf(failure, running.planned.test)
  );
  return found === wanted ? second : first;
}

function conclude(
  { planned, listener }: RunningTest,
  passed: Verdict,
  coverage: Coverage,
  skips: number,
  count: number,
): Verdict {
  const problem = coverage.problem(planned);
  if (problem) return refused(passed, problem);
  const place = placeOfNode(planned.test);
  const { faults, races } = planned.options;
  if (coverage.haveStepsOverlapped === false) {
    const advice = `Await t.yield() in an action or a fake, or give the test { races: true }.`;
    listener.notice(
      `simulate() has a "concurrency", but no two steps ever overlapped. ${advice}`,
      place,
    );
  }
  const notes = [
    (faults ?? races) && `Covered ${coverage.describe()}.`,
    skips > 0 && `Skipped ${skips} of ${count} runs.`,
  ];
  const search = (faults ?? races) && coverage.summary;
  return { ...passed, search, note: notes.filter(Boolean).join(" ") || undefined };
}

/** After the first run of a search for faults. Returns what makes the options impossible, if anything. */
function checkClock(
  { planned, listener }: RunningTest,
  { hasAutoClock, simulator }: Verdict,
): string | undefined {
  const { faults } = planned.options;
  if (!faults || hasAutoClock) return undefined;
  const fix = "Add virtualClock(s, { auto: true }) to the test's scope";
  if (faults.kinds?.includes("slow")) {
    return `The fault "slow" takes ten virtual minutes, so it needs an automatic clock. ${fix}, or ` +
      `take "slow" out of "kinds".`;
  }
  if (simulator!.calls.length === 0) return undefined;
  const reason =
    `"faults" runs without an automatic clock, so backoff takes real time and "slow" is left out.`;
  listener.notice(`${reason} ${fix}.`, placeOfNode(planned.test));
}

function notRepeatable(difference: string): string {
  return `The test's calls differ between two runs with the same choices: ${difference}. So its ` +
    `faults can be neither searched nor replayed. Build its state anew for each run, as with s.let, ` +
    `and let nothing depend on real time or on an earlier run.`;
}

/**
 * Runs that never wait for the event loop end before their unhandled rejections are reported. If one
 * has come, those after run `heard` are made again, each with that wait, to find the run that it
 * belongs to.
 */
async function findStray(
  running: RunningTest,
  search: Search,
  strays: unknown[],
  heard: number,
): Promise<Verdict | undefined> {
  if (!running.tracksRealIo) await awaitUnhandledRejections();
  if (strays.length === 0 || running.awaitsStrays) return undefined;
  await awaitUnhandledRejections();
  running.awaitsStrays = true;
  for (let number = heard + 1; number <= search.count; number++) {
    const choices = search.choicesOf(number);
    if (!choices) continue;
    if (!await running.file.mayContinue()) return undefined;
    const verdict = await withRetries(running, choices);
    if (verdict.status !== "failed") continue;
    const shrunk = await minimize(running, search, verdict, choices, number);
    strays.length = 0;
    return shrunk;
  }
}
