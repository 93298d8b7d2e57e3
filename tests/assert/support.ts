/** These helpers judge with node:assert, so that a broken check cannot vouch for itself. */

import assert from "node:assert/strict";
import { AssertionError, must } from "../../assert/mod.ts";

/** Gets a value past the compiler, as JavaScript callers and `any` do. */
// deno-lint-ignore no-explicit-any
export const untyped = (value: unknown): any => value;

/** The AssertionError that a block throws. */
export function failure(block: () => unknown): AssertionError {
  try {
    block();
  } catch (error) {
    if (error instanceof AssertionError) return error;
    throw error;
  }
  assert.fail("The check passed.");
}

/** The message of a block's failure, without the colours that it has on a terminal. */
export function messageOf(block: () => unknown): string {
  return plain(failure(block).message);
}

/** Text without colours. */
export function plain(text: string): string {
  // deno-lint-ignore no-control-regex
  return text.replace(/\x1b\[\d+m/g, "");
}

/** Requires a block to throw, or reject with, a TypeError whose message matches. */
export async function refused(block: () => unknown, message: RegExp): Promise<void> {
  await assert.rejects(async () => await block(), (error: Error) => {
    must.equal(error.name, "TypeError"); // A check of our own too, for `strict`.
    assert.match(error.message, message);
    return error instanceof TypeError;
  });
}

/** Joins lines, for an expected message. */
export const lines = (...all: string[]): string => all.join("\n");

/** Imports a package unseen by the compiler, for those whose global types clash with Deno's. */
export const load = (name: string) => import(name);
