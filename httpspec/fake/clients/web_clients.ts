/** Guards for `WebSocket` and `EventSource`, which no route can answer. */

import { Interceptor } from "../../../core/intercept.ts";
import { locationHref } from "../../request/url.ts";
import { decide } from "../decide.ts";

/** Throws unless a client of this kind may go to the address. */
export function requirePass(address: unknown, unanswerable: string): void {
  const href = String(address).replace(/^ws/i, "http");
  const url = URL.canParse(href, locationHref()) ? new URL(href, locationHref()) : undefined;
  const decision = url && decide({ method: "GET", url, headers: new Map(), unanswerable });
  if (!decision || decision.action === "pass") return;
  throw decision.action === "refuse"
    ? decision.error
    : new Error(`${url.origin} is faked, so ${unanswerable} to it is refused.`);
}

export function webClientGuards(): Interceptor[] {
  return Object.entries({ WebSocket: "a WebSocket", EventSource: "an EventSource" })
    .map(([name, description]) =>
      new Interceptor(globalThis, name, (real) => {
        const guarded: typeof real = new Proxy(real, {
          construct(_, args, target): object {
            requirePass(args[0], description);
            return Reflect.construct(real, args, target === guarded ? real : target);
          },
        });
        return guarded;
      })
    );
}
