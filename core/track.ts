/**
 * Registers an async call with the test that made it, so that the test fails if it ends first.
 * `call` names it for the report, as in `t.must.rejects`. The caller returns the promise that it
 * gets back, and attaches nothing to it: if nobody awaits it, its rejection must stay unhandled.
 */
export type Track = <T>(call: string, promise: Promise<T>) => Promise<T>;
