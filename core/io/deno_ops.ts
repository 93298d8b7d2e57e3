/**
 * The adapter for what no wrapper sees on Deno: a named import from `node:fs` or `node:crypto`, a
 * function that a module kept, and the streams of a file.
 *
 * Deno does all I/O in "ops", and marks the promise of each with a private symbol. A setter for that
 * symbol is therefore called as each op starts, in the context of the code that starts it. If Deno
 * stops doing so, the setter is never called, and only the wrapped functions are waited for.
 */

import { framesAbove } from "../../internal/stack_start.ts";
import { deno } from "../../internal/runtime.ts";
import { currentContext, TestLocal } from "../context.ts";
import type { AnyFunction, Installable } from "../intercept.ts";
import { currentScheduler } from "../scheduler.ts";
import type { WorkKind } from "../in_flight.ts";

const OP_ID = Symbol.for("Deno.core.internalPromiseId");
/** Above the setter: Deno's function that calls it, the op, and three of the op's callers. */
const FRAMES_READ = 5;

const hasOpenedFile = new TestLocal<boolean>();
let areSocketsWrapped = false;

/** An op does not tell which stream it reads. In a test that has opened a file, each one counts. */
export function noteOpenFile({ name }: AnyFunction): void {
  if ((name === "open" || name === "create") && currentScheduler()) {
    hasOpenedFile.set(currentContext()!, true);
  }
}

export function noteDenoSocketsAreWrapped(): void {
  areSocketsWrapped = true;
}

export function denoOpAdapters(): Installable[] {
  if (!deno) return [];
  return [{
    install: () =>
      Reflect.defineProperty(Promise.prototype, OP_ID, { set: onOpStart, configurable: true }),
    uninstall: () => Reflect.deleteProperty(Promise.prototype, OP_ID),
  }];
}

function onOpStart(this: Promise<unknown>, value: unknown): void {
  Object.defineProperty(this, OP_ID, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
  const scheduler = currentScheduler();
  if (!scheduler) return;
  const frames = framesAbove(onOpStart, FRAMES_READ) ?? [];
  const found = classify(
    frames.map((it) => `${it.getFunctionName()} (${it.getFileName()})`).join(),
  );
  if (!found) return;
  const { end } = scheduler.start(...found);
  this.then(end, end);
}

/** Classifies an op by the Deno module that started it. A file operation may block, so it is not finite. */
function classify(frames: string): [WorkKind, string] | undefined {
  if (/ext:deno_(?:node\/(?:internal\/)?crypto|crypto\/)/.test(frames)) {
    return ["finite", "a node:crypto call"];
  }
  if (/ext:deno_(?:node\/(?:internal\/|_)?fs|fs\/)/.test(frames)) {
    return ["local", "a file operation"];
  }
  if (/ext:deno_web\/\d+_streams/.test(frames) && hasOpenedFile.get()) return ["local", "a stream"];
  if (/\bread \(ext:deno_net\//.test(frames) && !areSocketsWrapped) return ["external", "a socket"];
  return undefined;
}
