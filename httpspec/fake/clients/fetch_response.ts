/** What a client gets from `fetch`, made from the answer of a fake service. */

import { markAsObserved } from "../../../internal/errors.ts";
import { runtime } from "../../../internal/runtime.ts";
import { fetchedResponses } from "../../net/web_classes.ts";
import { type Answer, toResponse, withFetchFields } from "../../response/answer.ts";
import { statusTextOf } from "../../response/status_text.ts";

/** With the name and message of Node's, by which libraries such as p-retry know to try again. */
export class NetworkFailure extends TypeError {
  constructor(cause: unknown) {
    super("fetch failed", { cause: typeof cause === "string" ? new Error(cause) : cause });
    // Bun has the code of a failed connection on the error itself.
    if (runtime === "bun" && "code" in Object(cause)) {
      Object.assign(this, { code: Object(cause).code });
    }
  }

  /** Calls a function whose errors are failures of the network to a client. */
  static from<T>(call: () => T): T {
    try {
      return call();
    } catch (cause) {
      throw new NetworkFailure(cause);
    }
  }
}

export function toFetched(answer: Answer, place: { url: string; redirected: boolean }): Response {
  const statusText = statusTextOf(answer);
  return withFetchFields(toResponse({ ...answer, statusText }), place, (response) => {
    Object.defineProperty(response, "type", { value: fetchedResponses.type });
    if (fetchedResponses.areImmutable) Object.defineProperties(response.headers, IMMUTABLE);
  });
}

/** Resolves to the response if its body has one of the strongest hashes in `integrity`. */
export async function checkIntegrity(response: Response, integrity: string): Promise<Response> {
  const hashes = [...integrity.matchAll(/(?<!\S)sha(256|384|512)-([\w+/-]*)/gi)];
  if (hashes.length === 0) return response;
  const bits = Math.max(...hashes.map(([, bits]) => Number(bits)));
  const digest = await crypto.subtle.digest(`SHA-${bits}`, await response.clone().arrayBuffer());
  const actual = btoa(String.fromCharCode(...new Uint8Array(digest))).replaceAll("=", "");
  const fits = ([, own, hash]: string[]): boolean =>
    Number(own) === bits && hash.replaceAll("-", "+").replaceAll("_", "/") === actual;
  if (hashes.some(fits)) return response;
  throw new NetworkFailure("integrity mismatch");
}

function refuseChange(): never {
  throw markAsObserved(
    new TypeError("Cannot change the headers of a fetched response: they are immutable."),
  );
}

const REFUSING = { value: refuseChange };
const IMMUTABLE = { set: REFUSING, append: REFUSING, delete: REFUSING };
