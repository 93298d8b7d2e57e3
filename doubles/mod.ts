/**
 * Spies, stubs and doubles that belong to one test, so that tests which use them can run in
 * parallel and have nothing to restore.
 *
 * @module
 */

export type { Double, ResultOf, Spied, Spy, SpyCall, StandIn } from "./double_types.ts";
export { double } from "./double.ts";
export { remote } from "./remote.ts";
export { spy } from "./spy.ts";
export { stub } from "./stub.ts";
