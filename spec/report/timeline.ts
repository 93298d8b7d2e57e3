/** Prints a timeline, with a column for the virtual time and one for the task or step, if they tell anything. */

import type { Timeline, TimelineEntry, TimelineEvent } from "../../core/timeline.ts";
import { plural } from "../../internal/printable.ts";
import { renderSafely } from "./errors.ts";

/** From this many on, equal lines in a row are printed once, with their number. */
const FEWEST_REPEATS = 4;

export function renderTimeline(timeline: Timeline): string {
  const entries = timeline.entries();
  const tasks = new Set(entries.map(({ task }) => task?.number));
  tasks.delete(undefined);
  const columns = [
    entries.map(({ at }) => at === undefined ? "" : `${formatNumber(at)} ms`),
    entries.map((entry) => ownerOf(entry, tasks.size > 1)),
  ];
  const [timeWidth, ownerWidth] = columns.map((cells) =>
    Math.max(0, ...cells.map((cell) => cell.length))
  );
  const margin = (time: string, owner: string): string =>
    (timeWidth > 0 ? `${time.padStart(timeWidth)}  ` : "") +
    (ownerWidth > 0 ? `${owner.padEnd(ownerWidth)}  ` : "");

  let withDetailsLeft = entries.filter(({ event }) => event.details).length;
  const linesOf = (event: TimelineEvent, start: string): string[] => {
    const details = (): string[] => event.details?.(--withDetailsLeft) ?? [];
    const [first, ...below] = renderSafely(() => [event.describe(), ...details()].join("\n  "))
      .split("\n");
    return first === "" && below.length === 0
      ? []
      : [start + first, ...below.map((line) => (" ".repeat(start.length) + line).trimEnd())];
  };
  const lines: string[] = [];
  let previous = 0;
  const fold = (next: number): void => {
    const count = next - previous - 1;
    if (count > 0) lines.push(`${margin("", "")}... ${plural(count, "more event")} ...`);
    previous = next;
  };
  const steps = new Set<number>();
  entries.forEach(({ event, number, step }, index) => {
    fold(number);
    // A step's first event is its own name, and what it did stands below that.
    const indent = step !== undefined && steps.has(step) ? "  " : "";
    if (step !== undefined) steps.add(step);
    lines.push(...linesOf(event, margin(columns[0][index], columns[1][index]) + indent));
  });
  for (const event of timeline.closing) lines.push(...linesOf(event, ""));
  return withoutRepeats(lines).join("\n");
}

function withoutRepeats(lines: string[]): string[] {
  const kept: string[] = [];
  for (let at = 0, end = 0; at < lines.length; at = end) {
    while (lines[end] === lines[at]) end++;
    const isRepeat = end - at >= FEWEST_REPEATS;
    kept.push(...isRepeat ? [`${lines[at]}  (${end - at} times)`] : lines.slice(at, end));
  }
  return kept;
}

function ownerOf({ step, task }: TimelineEntry, hasTasks: boolean): string {
  if (step !== undefined) return `step ${step}`;
  return hasTasks && task?.number !== undefined ? `task ${task.number}` : "";
}

function formatNumber(ms: number): string {
  return String(ms).replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}
