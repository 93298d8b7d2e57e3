/** What fake services need only while tests run. It is imported by the first `fakeService`. */

import { InterceptorGroup } from "../../core/intercept.ts";
import { nodeHttpAdapters } from "./clients/node_http.ts";
import { socketGuards } from "./clients/sockets.ts";
import { undiciAdapters } from "./clients/undici.ts";

export { handleFetch } from "./clients/fetch.ts";
export { TestNetwork } from "./network.ts";

export function interceptModules(): void {
  const modules: InterceptorGroup = new InterceptorGroup(() => [
    ...nodeHttpAdapters(modules),
    ...undiciAdapters(),
    ...socketGuards(),
  ]);
  modules.keep();
}
