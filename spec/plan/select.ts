/** Decides which tests run. */

import { shortPath } from "../../internal/call_site.ts";
import { placeOfNode, type Test } from "../declare/tree.ts";
import type { LastResult } from "../failed_tests.ts";
import { parseSettings, type Settings } from "../settings.ts";
import { formatId } from "./hash.ts";
import type { Exclusion, PlannedTest } from "./planned.ts";

export const LEFT_OUT: Exclusion = { status: "skipped" };
const TODO: Exclusion = { status: "todo" };

export function exclusionOf(
  planned: PlannedTest,
  focused: boolean,
  settings: Settings,
): Exclusion | undefined {
  const { skip, only } = planned.options;
  if (!planned.test.body) return TODO;
  if (skip) return skip === true ? LEFT_OUT : { status: "skipped", reason: skip };
  return (only || !focused) && isSelected(planned, settings) ? undefined : LEFT_OUT;
}

function isSelected({ test, hash, options }: PlannedTest, settings: Settings): boolean {
  const { ids, filter, shard, includeTags, excludeTags } = settings;
  const hasAny = (tags: string[]): boolean => tags.some((tag) => options.tags.includes(tag));
  return (!ids || ids.has(formatId(hash))) &&
    (!settings.failed || lastFailure(test, hash, settings) !== undefined) &&
    (!filter || filter(test.fullName)) &&
    (!shard || hash % shard.count === shard.index - 1) &&
    (!includeTags || hasAny(includeTags)) &&
    !(excludeTags && hasAny(excludeTags));
}

/** The test's line in the `TESTCASE_FAILED` file, if that says that it failed. */
export function lastFailure(
  test: Test,
  hash: number,
  { failed }: Settings,
): LastResult | undefined {
  const results = failed?.get(formatId(hash));
  if (!results) return undefined;
  // The file may come from a run in another folder, and then any of them may be this test's.
  const file = shortPath(placeOfNode(test)?.file ?? "").replaceAll("\\", "/");
  const own = results.filter((result) => result.file === file);
  return (own.length > 0 ? own : results).find(({ status }) => status === "failed");
}

/** The settings of one test: those of the run, and for the rest those with which it last failed. */
export function settingsOf(last: LastResult | undefined, settings: Settings): Settings {
  if (!last?.replay) return settings;
  const { case: failedCase, ...recorded } = parseSettings(last.replay);
  return { ...recorded, failedCase, ...settings };
}

/** The reason to skip, while the day has not come. */
export function skipUntil(day: Date | string | undefined, today: number): string | false {
  if (day === undefined || new Date(day).getTime() <= today) return false;
  return `until ${new Date(day).toISOString().replace("T00:00:00.000Z", "")}`;
}
