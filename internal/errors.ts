/** Reads whatever was thrown. */

import { userFrames } from "./call_site.ts";

/** An error of another realm fails `instanceof`. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || Object.prototype.toString.call(value) === "[object Error]";
}

/** The user's frames in an error's stack. */
export function framesOf(error: Error): ReturnType<typeof userFrames> {
  const stack = String(error.stack);
  // A message may quote another stack, whose frames are not this error's.
  const message = String(error.message);
  const start = stack.indexOf(message);
  return userFrames(start < 0 ? stack : stack.slice(start + message.length));
}
