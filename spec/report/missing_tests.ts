/**
 * Tells of the tests in a `TESTCASE_FAILED` file that cannot be found. A runner may give each test
 * file a process of its own, so each file answers for the failures that were in it. A file that is
 * gone cannot, so the others answer for it.
 */

import { absolutePath, shortPath } from "../../internal/call_site.ts";
import { fileExists } from "../../internal/files.ts";
import { placeOfNode } from "../declare/tree.ts";
import { type FailedTests, failuresIn, type LastResult } from "../failed_tests.ts";
import type { Plan } from "../plan/planned.ts";
import { lastFailure } from "../plan/select.ts";
import type { Output } from "./output.ts";
import { indented, oneLine, paint } from "./text.ts";

const MOST_NAMES = 10;
const ADVICE = "Run all tests, with a new report file.";

/** `plans` are those of all specs of one test file. */
export function reportMissingTests(failed: FailedTests, plans: Plan[], output: Output): void {
  const tests = plans.flatMap((plan) => plan.tests);
  const found = new Set(tests.map(({ test, hash, settings }) => lastFailure(test, hash, settings)));
  found.delete(undefined);
  const missing = failuresIn(failed).filter((failure) => !found.has(failure));
  const testFile = output.testFile?.replaceAll("\\", "/");
  // A line of an earlier release names only the helper module that declared the test.
  const sources = new Set(
    plans.flatMap(({ root, tests }) =>
      tests.map(({ test }) => `${root.scope.name}\n${shortPath(placeOfNode(test)?.file ?? "")}`)
    ),
  );
  const wasHere = (failure: LastResult): boolean =>
    fileOf(failure) === testFile ||
    (!failure.testFile && sources.has(`${failure.path?.[0]}\n${failure.file}`));
  const tell = (problem: string, failures: LastResult[]): void => {
    const names = failures.map(nameOf).filter((name) => output.isFirstMention(`missing ${name}`));
    if (names.length === 0) return;
    const more = names.length - MOST_NAMES;
    const lines = [...names.slice(0, MOST_NAMES), ...more > 0 ? [`and ${more} more`] : []];
    const heading = `${paint("yellow", "Notice:")} TESTCASE_FAILED lists tests ${problem}`;
    output.print({ heading: `${heading}\n${indented(lines.join("\n"))}` });
  };

  tell(
    `that no longer exist in their file. A renamed test does not run. ${ADVICE}`,
    missing.filter(wasHere),
  );

  const elsewhere = missing.filter((failure) => !wasHere(failure));
  const files = [...new Set(elsewhere.map(fileOf))];
  const exists = new Map(files.map((file) => [file, fileExists(absolutePath(file))]));
  const whoseFile = (answer: boolean | undefined): LastResult[] =>
    elsewhere.filter((failure) => exists.get(fileOf(failure)) === answer);
  // A file that had no failure stays quiet if one that had is there to speak.
  const hadFailure = found.size > 0 || elsewhere.length < missing.length;
  if (!hadFailure && whoseFile(true).length > 0) return;
  tell(
    `whose file no longer exists. They run only if another file now has them. ${ADVICE}`,
    whoseFile(false),
  );
  if (hadFailure) return;
  tell(
    `that are not in this file. Without --allow-read, it is unknown whether they still exist.`,
    whoseFile(undefined),
  );
}

function fileOf({ testFile, file }: LastResult): string {
  return testFile ?? file;
}

function nameOf(failure: LastResult): string {
  return oneLine(`${[failure.path ?? failure.id].flat().join(" > ")} (${fileOf(failure)})`);
}
