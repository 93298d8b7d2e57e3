/**
 * Tells from the call stack whether this library or the user's code is reading a property. That is
 * how a stub of a built-in stays out of every check and report, while the callbacks and getters that
 * they run still see it. It takes a few microseconds, and is asked only when such a stub is read.
 */

import { userFrames } from "../internal/call_site.ts";
import { framesAbove } from "../internal/stack_start.ts";

/** Enough for the runtime's frames between a call such as `console.log` and its reads. */
const MOST_FRAMES = 16;

/** Native code has no file, or a word such as `[unknown]` in its place. */
const RUNTIME_FILE = /^(?:ext:|node:|bun:|internal:|[^\\/]*$)/;

const ownerByFile = new Map<string, "runtime" | "library" | "user">();

let isInspecting = false;

/**
 * Calls a function that the user gave. If it is a built-in, or if Bun has dropped its frame for a
 * tail call, this frame shows that the reads above it are the user's.
 */
export function callUserCode(fn: unknown, self: unknown, args: readonly unknown[]): unknown {
  // Not a tail call, which would drop this frame too.
  const result = Reflect.apply(fn as () => unknown, self, args);
  return result;
}

/** Whether the library called `getter`, directly or through built-ins. It must be running now. */
export function isCalledByLibrary(getter: unknown): boolean {
  // The inspection uses built-ins too.
  if (isInspecting) return true;
  isInspecting = true;
  try {
    return libraryIsNearest(getter, 1) ?? libraryIsNearest(getter, MOST_FRAMES) ?? false;
  } finally {
    isInspecting = false;
  }
}

/** Undefined if the first `limit` frames are all the runtime's. */
function libraryIsNearest(getter: unknown, limit: number): boolean | undefined {
  const frames = framesAbove(getter, limit);
  // While the runtime formats one stack, it gives any other as text. Reports need that first one.
  if (!frames) return true;
  for (const frame of frames) {
    const owner = ownerOf(frame.getFileName() ?? "");
    if (owner === "runtime") continue;
    return owner === "library" && frame.getFunctionName() !== callUserCode.name;
  }
}

function ownerOf(file: string): "runtime" | "library" | "user" {
  let owner = ownerByFile.get(file);
  if (!owner) {
    const isUsers = userFrames(` at code (${file}:1:1)`).length > 0;
    owner = RUNTIME_FILE.test(file) ? "runtime" : isUsers ? "user" : "library";
    ownerByFile.set(file, owner);
  }
  return owner;
}
