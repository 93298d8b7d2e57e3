/**
 * Polls until an assertion passes, to wait for background work without a fixed sleep. It works in
 * any test runner, and with any assertion library inside a block.
 *
 * @example
 * ```ts
 * import { Waiter } from "@testcase/testcase/waiter";
 *
 * const queue = ["resize", "upload"];
 * const worker = setInterval(() => queue.shift(), 5);
 *
 * await new Waiter({ waitTimeout: 3000 }).assert(({ must }) => must.empty(queue));
 * clearInterval(worker);
 * ```
 *
 * @module
 */

export type { Attempt } from "./attempt.ts";
export type { WaiterOptions, WaitOptions } from "./options.ts";
export { Waiter } from "./waiter.ts";
