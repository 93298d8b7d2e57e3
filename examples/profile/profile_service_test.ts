// A deadline under a virtual clock, over real crypto and a real file. It needs no `hold`.
// Run it with: deno test --allow-read=examples examples/profile/

import { httpSpec, spec, virtualClock } from "@testcase/testcase";
import { profileService, signToken } from "./profile_service.ts";

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

spec("the profile service", { strict: true }, (s) => {
  s.parallel();
  const clock = virtualClock(s, { auto: true });
  const key = s.shared(() =>
    crypto.subtle.generateKey({ name: "HMAC", hash: "SHA-256" }, false, ["sign", "verify"])
  );
  const queryMs = s.letValue("queryMs", 20);
  const api = httpSpec(s, (t) => async (request) =>
    await profileService({
      key: await key.get(t),
      readTemplate: () => Deno.readTextFile(new URL("greeting.txt", import.meta.url)),
      store: { nameOf: () => sleep(queryMs.get(t)).then(() => "Ada") },
    })(request));
  s.before(async (t) => {
    api.headers.get(t).set("authorization", `Bearer ${await signToken(await key.get(t), "7")}`);
  });

  s.it("greets the user in time", { runs: 20 }, async (t) => {
    t.must.equal(await api.reply(t), "Hello, Ada!");
    t.must.equal(clock.get(t).elapsed(), 20); // The crypto and the file took no virtual time.
  });

  s.when("the store is slow", (s) => {
    queryMs.letValue(s, 60_000);

    s.then("it answers 504 at its deadline", async (t) => {
      t.must.equal((await api.send(t)).status, 504);
      t.must.equal(clock.get(t).elapsed(), 500);
    });
  });

  s.it("refuses a token that it did not sign", async (t) => {
    const headers = { authorization: `Bearer a.b.${"A".repeat(43)}` };
    t.must.equal((await api.send(t, { headers })).status, 401);
  });
});
