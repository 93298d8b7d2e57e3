/**
 * Mocks, spies and stubs that belong to one test, so that tests can run in parallel and have
 * nothing to restore. `remote` opens any async object to fault injection and the search for race
 * conditions.
 *
 * @module
 */

export type { Double, ResultOf, Spied, Spy, SpyCall, StandIn } from "./double_types.ts";
export { double } from "./double.ts";
export { remote } from "./remote.ts";
export { spy } from "./spy.ts";
export { stub } from "./stub.ts";
