// Run by permissions_test.ts. Each test leaves an endless body for the teardown.

import { fromNode, httpSpec } from "../../httpspec/mod.ts";
import { spec } from "../../spec/mod.ts";

spec("a request", { deno: { sanitizeOps: true, sanitizeResources: true } }, (s) => {
  const endless = () => new Response(new ReadableStream());
  const served = httpSpec(s, () => () => new Response("a"));
  s.table({
    "in memory": httpSpec(s, () => endless),
    "over a socket": httpSpec(s, () => endless, { transport: "socket" }),
    "to a Node listener": httpSpec(s, () => fromNode((_, response) => response.write("a"))),
  }, async (t, api) => t.must.equal((await api.send(t)).status, 200));
  s.test("to serve", async (t) =>
    t.must.equal(await (await fetch(await served.serve(t))).text(), "a"));
});
