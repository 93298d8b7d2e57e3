/** Decides which tests run. */

import type { Settings } from "../settings.ts";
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
    (!filter || filter(test.fullName)) &&
    (!shard || hash % shard.count === shard.index - 1) &&
    (!includeTags || hasAny(includeTags)) &&
    !(excludeTags && hasAny(excludeTags));
}
