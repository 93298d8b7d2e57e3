/** Reads whatever was thrown. */

import { isLibraryFile, parseFrame, userFrames } from "./call_site.ts";

const LONGEST_CHAIN = 1_000;

/** An error of another realm fails `instanceof`. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || Object.prototype.toString.call(value) === "[object Error]";
}

/** The user's frames in an error's stack. */
export function framesOf(error: Error): ReturnType<typeof userFrames> {
  return userFrames(stackOf(error));
}

/** Whether the innermost frame of the error's stack is in this library. */
export function isFromLibrary(error: Error): boolean {
  const place = parseFrame(/^ +at .*/m.exec(stackOf(error))?.[0] ?? "");
  return place !== undefined && isLibraryFile(place.file);
}

/** The stack without the message, which may quote another stack. */
function stackOf(error: Error): string {
  const stack = String(error.stack);
  const message = String(error.message);
  const start = stack.indexOf(message);
  return start < 0 ? stack : stack.slice(start + message.length);
}

/**
 * The error and all that it wraps, without looking inside those that `isOpaque` picks. It leaves
 * out an error that throws when it is read.
 */
export function errorsIn(thrown: unknown, isOpaque?: (error: Error) => boolean): Error[] {
  const chain = new Set([thrown]);
  for (const link of chain) {
    if (!isReadable(link) || chain.size > LONGEST_CHAIN || isOpaque?.(link)) continue;
    for (const key of ["cause", "errors", "error", "suppressed"]) {
      const inner = Object.getOwnPropertyDescriptor(link, key)?.value;
      for (const each of [inner].flat()) chain.add(each);
    }
  }
  return [...chain].filter(isReadable);
}

function isReadable(value: unknown): value is Error {
  try {
    if (!isError(value)) return false;
    stackOf(value);
    return typeof value.name === "string";
  } catch {
    return false;
  }
}

const misuses = new WeakSet<Error>();

/** Records that an AssertionError tells of a mistake in the test, not in the code under test. */
export function markAsMisuse<E extends Error>(error: E): E {
  misuses.add(error);
  return error;
}

export function isMarkedAsMisuse(error: Error): boolean {
  return misuses.has(error);
}

const observed = new WeakSet<Error>();

/** Records that an error of a plain class tells what the code under test did, and is no misuse. */
export function markAsObserved<E extends Error>(error: E): E {
  observed.add(error);
  return error;
}

export function isMarkedAsObserved(error: Error): boolean {
  return observed.has(error);
}
