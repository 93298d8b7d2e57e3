/** What bisect prints. Only its own words start a line; users' text is indented. */

import { plural, shorten } from "../internal/printable.ts";
import type { Exit } from "./os/subprocess.ts";
import { indented, oneLine } from "../spec/report/text.ts";
import type { TestCommand } from "./command.ts";
import type { BisectStep, Finding } from "./finding.ts";
import { failuresOf, isSameTest, type Result } from "./run.ts";
import { namesakesOf } from "./suspects.ts";

const MOST_LINES = 40;
const MOST_NAMES = 10;

type Of<Kind> = Extract<Finding, { kind: Kind }>;
type Paragraphs = (string | false)[];

export function nameOf(test: Result): string {
  return `${oneLine(test.path.join(" > "))} (${placeOf(test)})`;
}

function placeOf({ file, line }: Result): string {
  return `${oneLine(file)}:${line}`;
}

export function describeExit({ status, output }: Exit): string {
  const ending = typeof status === "number" ? `exited with ${status}` : `was ended by ${status}`;
  if (!output.trim()) return `It ${ending} and printed nothing.`;
  const lines = output.trimEnd().split("\n");
  const shown = lines.slice(-MOST_LINES).map((line) => shorten(line, 500)).join("\n");
  const cut = lines.length > MOST_LINES ? ", at the end" : "";
  return `It ${ending} and printed${cut}:\n${indented(shown)}`;
}

export function describeStep({ number, run, trial }: BisectStep): string {
  const label = `Run ${number}:`;
  if (!trial) {
    return `${label} ${failuresOf(run).length} of ${plural(run.results.length, "test")} failed`;
  }
  const { victim, others, failed, isRepeat } = trial;
  const subject = others === 0 ? nameOf(victim) : "it";
  const company = others === 0 ? "alone" : `with ${plural(others, "other test")}`;
  return `${label} ${subject} ${failed ? "fails" : "passes"} ${company}${
    isRepeat ? " (repeated)" : ""
  }`;
}

export function describeFinding(finding: Finding, command: TestCommand): string {
  if (finding.kind === "nothing fails") return nothingFails(finding, command);
  const paragraphs = finding.kind === "culprits"
    ? culprits(finding)
    : finding.kind === "fails alone"
    ? failsAlone(finding)
    : comesAndGoes(finding);
  const { run, victim } = finding;
  const othersFail = failuresOf(run).some((test) => !isSameTest(test, victim));
  return [...paragraphs, `Replay: ${command.replay(run.ids, othersFail)}`]
    .filter(Boolean).join("\n\n");
}

function culprits({ run, victim, culprits }: Of<"culprits">): Paragraphs {
  const turnOf = (test: Result): number => run.results.findIndex((each) => isSameTest(each, test));
  const heading = culprits.length === 1
    ? "but fails with this one:"
    : `but fails with these ${culprits.length} together, of which none can be dropped:`;
  const names = culprits.map((culprit) =>
    nameOf(culprit) + namesakesOf(culprit, run.results)
      .map((namesake) => `\n  or its namesake at ${placeOf(namesake)}`).join("")
  );
  return [
    `${listed("This test passes alone:", [nameOf(victim)])}\n${listed(heading, names)}`,
    culprits.some((culprit) => turnOf(culprit) > turnOf(victim)) &&
    "They overlap in time. Tests that share something need s.sequential(), and files that do " +
      "must not run in parallel.",
  ];
}

function failsAlone({ run, victim, others }: Of<"fails alone">): Paragraphs {
  const namesakes = namesakesOf(victim, run.results);
  // Deno's words, and this library's.
  const flag = /(?:run again with(?: the)?|add the flag) (--allow-[a-z]+)/i.exec(run.output)?.[1];
  return [
    listed("This test fails alone, so there is no culprit to find:", [nameOf(victim)]),
    others.length > 0 && listed("So does every other test that failed:", some(others)),
    namesakes.length > 0 && listed(
      "But tests of the same name share an id, so these ran too. To rule them out, rename them:",
      some(namesakes),
    ),
    flag !== undefined
      ? `The test command lacks a permission that a test asked for. Add ${flag} to it.`
      : "If it used to pass alone, look for what an earlier run left in a file or a database.",
  ];
}

function comesAndGoes({ victim }: Of<"comes and goes">): Paragraphs {
  return [
    listed(
      "The failure comes and goes. With the same seed and the same tests, this one both failed " +
        "and passed:",
      [nameOf(victim)],
    ),
    "Look for timing, tests or files that run in parallel, randomness that is not from " +
    "t.random, or state that outlasts a run.",
  ];
}

function nothingFails({ run, id }: Of<"nothing fails">, { seed, settings }: TestCommand): string {
  const failures = failuresOf(run);
  if (failures.length > 0) {
    return listed(
      `The test with the id ${id} does not fail with seed ${seed}. Leave out --id to look at ` +
        `those that do:`,
      some(failures),
    );
  }
  const advice = settings.TESTCASE_ID
    ? "TESTCASE_ID leaves the other tests out. Remove it, or give its id to --id."
    : "Use the seed, the files and the settings of the run that failed. If you did, the " +
      "failure comes and goes.";
  return `Nothing fails with seed ${seed}: ${plural(run.results.length, "test")} ran.\n\n${advice}`;
}

function listed(heading: string, lines: string[]): string {
  return `${heading}\n${indented(lines.join("\n"))}`;
}

function some(tests: Result[]): string[] {
  const more = tests.length - MOST_NAMES;
  return [...tests.slice(0, MOST_NAMES).map(nameOf), ...more > 0 ? [`and ${more} more`] : []];
}
