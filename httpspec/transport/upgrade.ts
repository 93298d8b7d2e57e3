/** A `Response` cannot hold the connection of a WebSocket, so `send` refuses to open one. */

import { type Fetch, isConnectionInfo } from "./handler.ts";

/** The test's own mistake, and not a failure of the handler. */
export class UpgradeRefused extends TypeError {
  constructor(options?: { cause: unknown }) {
    const thrown = options?.cause instanceof Error ? ` It threw: ${options.cause.message}` : "";
    super(
      `send() and reply() cannot upgrade a connection, as to a WebSocket. Connect a client to ` +
        `the URL that await api.serve(t) gives.${thrown}`,
      options,
    );
  }
}

/** The handler for a request that asks for an upgrade. It may decline, as with a 401. */
export function withoutUpgrade(fetch: Fetch): Fetch {
  return async (request, info) => {
    let upgraded = false;
    const upgrade = (): boolean => upgraded = true; // As a handler for Bun.serve does it.
    let response;
    try {
      response = await fetch(request, isConnectionInfo(info) ? { upgrade, ...info } : info);
    } catch (cause) {
      throw cause instanceof UpgradeRefused ? cause : new UpgradeRefused({ cause });
    }
    if (upgraded || response?.status === 101) throw new UpgradeRefused();
    return response;
  };
}
