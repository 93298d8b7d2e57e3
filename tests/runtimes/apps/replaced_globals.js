// REPLACER names who replaces the global Request, Response and Headers, and WHEN says when.

import { once } from "node:events";
import { request } from "node:http";
import process from "node:process";
import { text } from "node:stream/consumers";
import { getRequestListener } from "@hono/node-server";
import * as ponyfill from "@whatwg-node/node-fetch";

const { Response: OwnResponse } = globalThis;
const put = (classes) => {
  for (const name of ["Request", "Response", "Headers"]) {
    const value = classes[name];
    Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
  }
};
const broken = class {
  constructor() {
    throw new Error("A replaced global was used.");
  }
};
const replace = {
  hono: () => getRequestListener(() => {}),
  ponyfill: () => put(ponyfill),
  broken: () => put({ Request: broken, Response: broken, Headers: broken }),
}[process.env.REPLACER];

if (process.env.WHEN === "before the import") replace();
const { httpSpec, spec } = await import("@testcase/testcase");

spec("replaced globals", (s) => {
  const handler = async (request) => {
    const Class = Response === broken ? OwnResponse : Response;
    const body = `${request.headers.get("x-tea")} ${await request.text()}`;
    return new Class(body, {
      status: 403,
      headers: [["set-cookie", "a=1"], ["set-cookie", "b=2"]],
    });
  };
  const init = { method: "POST", headers: { "x-tea": "green" }, body: "refused" };

  const served = httpSpec(s, () => handler);

  for (const transport of ["memory", "socket"]) {
    s.describe(transport, (s) => {
      const api = httpSpec(s, () => handler, { transport });
      s.it("leave a 403 as it is", async (t) => {
        const response = await api.send(t, init);
        t.must.equal([response.status, await response.text()], [403, "green refused"]);
        t.must.equal(response.headers.getSetCookie(), ["a=1", "b=2"]);
      });
    });
  }

  s.it("and in serve", async (t) => {
    // Not fetch, which on Deno 2.5 builds with the global Request.
    const client = request(await served.serve(t), { ...init, agent: false });
    const [response] = await once(client.end(init.body), "response");
    t.must.equal([response.statusCode, await text(response)], [403, "green refused"]);
  });

  if (process.env.WHEN !== "before the import") replace();
});
