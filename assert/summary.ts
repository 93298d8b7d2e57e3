import { show } from "../internal/values/inspect.ts";
import { kindOf } from "../internal/values/kinds.ts";
import { shorten } from "../internal/printable.ts";
import { firstFrame } from "../internal/stack_start.ts";
import { AssertionError } from "./assertion_error.ts";
import { indent } from "./diff/print.ts";

const ROOM = 8000;
const MOST_SHOWN = 40;

/** Several failures as one numbered text. They share the room that a message has. */
export function summarize(
  errors: readonly unknown[],
  label = (at: number) => `${at + 1})`,
): string {
  const shown = errors.slice(0, MOST_SHOWN);
  const share = Math.floor(ROOM / shown.length);
  const parts = shown.map((error, at) => {
    const frame = kindOf(error) === "error" ? firstFrame(error as Error) : undefined;
    const place = frame && share > 2 * frame.length ? `\n${frame}` : "";
    const text = error instanceof AssertionError ? error.message : `Threw ${show(error)}`;
    const title = label(at);
    const body = indent(
      cut(text, Math.max(share - title.length - place.length, 100)) + place,
      "   ",
    );
    return title.endsWith("\n") ? title + body : `${title} ${body.trimStart()}`;
  });
  if (errors.length > shown.length) parts.push(`… and ${errors.length - shown.length} more`);
  return parts.join("\n\n");
}

/** Cuts text to at most `bytes` of UTF-8, leaving no colour switched on. */
export function cut(text: string, bytes: number): string {
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(bytes - 8));
  if (read === text.length) return text;
  // deno-lint-ignore no-control-regex
  const kept = shorten(text, read).replace(/\x1b(\[\d*)?…$/, "…");
  return kept.includes("\x1b[") ? `${kept}\x1b[0m` : kept;
}
