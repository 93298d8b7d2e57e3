/** Makes the reads of one web stream, or of one response's body, count as work in flight. */

import type { AnyFunction } from "../intercept.ts";
import { endWhenSettled } from "../scheduler.ts";
import type { Work } from "../in_flight.ts";

type StartWork = () => Pick<Work, "end"> | undefined;

const BODY_READERS = ["arrayBuffer", "blob", "bytes", "formData", "json", "text"];

/** Changes the stream itself, since a new stream around it would lock it and cancel differently. */
export function trackReads<Stream extends object>(stream: Stream, start: StartWork): Stream {
  const tracked = (result: unknown): unknown => endWhenSettled(start(), result);
  mapResults(stream, "getReader", (reader) => mapResults(reader, "read", tracked));
  mapResults(stream, "pipeThrough", (output) => trackReads(output, start));
  for (const key of ["values", Symbol.asyncIterator]) {
    mapResults(stream, key, (iterator) => mapResults(iterator, "next", tracked));
  }
  return stream;
}

export function trackBodyReads(response: Response, start: StartWork): Response {
  for (const key of BODY_READERS) {
    mapResults(response, key, (body) => endWhenSettled(start(), body));
  }
  mapResults(response, "clone", (clone) => trackBodyReads(clone, start));
  let known: object | undefined;
  // On some runtimes, reading this property makes every other way to read the body slower.
  return Object.defineProperty(response, "body", {
    configurable: true,
    get(): unknown {
      const body = Reflect.get(Object.getPrototypeOf(response), "body", response);
      return !body || body === known ? body : known = trackReads(body, start);
    },
  });
}

/** Passes each result of one object's method through `change`. Returns the object. */
export function mapResults<T extends object>(object: T, key: PropertyKey, change: AnyFunction): T {
  const method = Reflect.get(object, key);
  if (typeof method !== "function") return object;
  function value(this: unknown, ...args: unknown[]): unknown {
    return change((method as AnyFunction).apply(this, args));
  }
  Reflect.defineProperty(object, key, { value, writable: true, configurable: true });
  return object;
}
