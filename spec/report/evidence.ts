/** What a failed test's report shows besides its errors. It is imported at the first failure. */

import { redactCredentials } from "../../core/secrets/redact.ts";
import type { Evidence } from "../run/verdict.ts";
import { indented, oneLine, paint } from "./text.ts";
import { renderTimeline } from "./timeline.ts";

export { hasSecretAt, sourceAt } from "./source.ts";

export function renderEvidence(
  { variables, draws, timeline, remarks, credentials }: Evidence,
): string[] {
  const listOf = (values: Evidence["variables"]): string =>
    values.map(({ label, value }) => {
      const name = oneLine(label).replace(/ \(.*:\d+\)$/, (place) => paint("dim", place));
      return `${name} = ${indented(value).trimStart()}`;
    }).join("\n");
  return Object.entries({
    "Timeline": renderTimeline(timeline),
    "Real I/O": remarks.join("\n"),
    "Drawn": listOf(draws?.describe() ?? []),
    "Variables": listOf(variables),
  }).map(([title, text]) =>
    text && `${paint("bold", `${title}:`)}\n${indented(redactCredentials(text, [...credentials]))}`
  );
}
