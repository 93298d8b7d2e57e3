/**
 * Carries a test's context over a socket. A runtime calls a server's callbacks outside the test that
 * started the server, where they would get neither its clock nor its fake services.
 */

import { bindToTest, currentContext } from "../../core/context.ts";
import type { AnyFunction } from "../../core/intercept.ts";
import { noteLocalBytes } from "../../core/io/requests.ts";
import { schedulerOf } from "../../core/scheduler.ts";

/**
 * A copy of the object whose functions run as code of the current test. So do the listeners of each
 * event emitter that they are given, such as Node's request and response. Each call, and each
 * result, tells the test's scheduler that bytes may be on their way.
 */
export function bridged<Callbacks extends object>(callbacks: Callbacks): Callbacks {
  const context = currentContext();
  const scheduler = schedulerOf(context);
  const noteResult = (result: unknown): unknown => {
    noteLocalBytes(scheduler, result instanceof Uint8Array ? result.length : 0);
    return result;
  };
  const bridge = (callback: AnyFunction): AnyFunction =>
    bindToTest(function (this: unknown, ...args) {
      noteLocalBytes(scheduler);
      const result = callback.apply(this, args);
      return result instanceof Promise ? result.then(noteResult) : result;
    }, context);
  const withEmitters = (callback: AnyFunction): AnyFunction => (...args) => {
    for (const emitter of args.filter((arg) => typeof arg?.emit === "function")) {
      const value = bridge(emitter.emit);
      Object.defineProperty(emitter, "emit", { value, writable: true, configurable: true });
    }
    return callback.apply(callbacks, args);
  };
  return Object.fromEntries(
    Object.entries(callbacks).map(([name, member]) => [
      name,
      typeof member === "function" ? bridge(withEmitters(member)) : member,
    ]),
  ) as Callbacks;
}
