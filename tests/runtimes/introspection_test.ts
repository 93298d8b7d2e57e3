/** Reports with the runtime's ways to look into values, and with each of them taken away. */

import { everywhere } from "./harness/mod.ts";

const WITHOUT_PRIVATE = `
  const internal = globalThis.Deno?.[Deno.internal];
  if (internal) {
    internal.core = { ...internal.core, getProxyDetails: undefined, getPromiseDetails: undefined };
  }
  if (globalThis.Bun) Reflect.deleteProperty(Bun.peek, "status");`;
const WITHOUT_ANY = `${WITHOUT_PRIVATE}
  const util = process.getBuiltinModule("node:util");
  Object.defineProperty(util, "types", { value: { ...util.types, isProxy: undefined } });`;

const CASES = { "every API": "", "no private API": WITHOUT_PRIVATE, "no API": WITHOUT_ANY };

for (const [name, removal] of Object.entries(CASES)) {
  everywhere(`with ${name} for proxies, no report shows the environment`, async (project) => {
    project.write("remove.js", removal);
    project.spec(`
      import { spy, stub } from "@testcase/testcase";
      import "./remove.js";
      const { env } = process;
      const forwarding = new Proxy({}, {
        ownKeys: () => (note("trap"), Object.keys(env)),
        getOwnPropertyDescriptor: (_, key) => Object.getOwnPropertyDescriptor(env, key),
      });
      spec("values", (s) => {
        const options = s.let(() => ({ env }));
        s.it("are printed", (t) => {
          spy(t)(env, options.get(t));
          t.log(env, Promise.resolve({ env }), new Proxy(env, {}), new Proxy({ env }, {}), forwarding);
          t.should.equal(env, {});
          t.should.equal({ env: {} }, options.get(t));
          t.should.nil({ authorization: 1, env });
          t.should.contains(env, { NAMED: "other" });
          t.must.throws(() => stub(t, env, "NAMED", ""), "t.setEnv");
          note("done");
        });
      });`);

    (await project.test({ env: { KEY: "hunter2", NAMED: "tea" } })).failed().noted("done")
      .shows("[process.env]", '"tea"').hides("hunter2", "NO_COLOR", "[unreadable]");
  });
}
