import { httpSpec, spec, virtualClock } from "@testcase/testcase";
import { jwtVerify, SignJWT } from "jose";
import { debounce } from "lodash-es";
import { LRUCache } from "lru-cache";
import pRetry from "p-retry";
import { interval, lastValueFrom, take, timestamp, toArray } from "rxjs";
import { IS_OLD_DENO } from "./support.js";

spec("real packages follow the clock", (s) => {
  s.parallel();
  const clock = virtualClock(s, { now: 0 });

  s.it("lru-cache", async (t) => {
    const cache = new LRUCache({ max: 1, ttl: 60_000 }).set("tea", 1);
    await clock.get(t).advance(60_000);
    t.must.equal(cache.get("tea"), 1);
    await clock.get(t).advance(2);
    t.must.nil(cache.get("tea"));
  });

  s.it("a debounce", async (t) => {
    const calls = [];
    const save = debounce(() => calls.push(Date.now()), 500);
    for (const pause of [400, 400, 600]) await (save(), clock.get(t).advance(pause));
    t.must.equal(calls, [1300]);
  });

  s.it("a JWT's expiry", async (t) => {
    const key = t.random.bytes(32);
    const token = await new SignJWT({}).setProtectedHeader({ alg: "HS256" }).setExpirationTime("1h")
      .sign(key);
    await clock.get(t).advance(3_599_000);
    await t.must.resolves(jwtVerify(token, key));
    await clock.get(t).advance(1_000);
    await t.must.rejects(jwtVerify(token, key), { code: "ERR_JWT_EXPIRED" });
  });

  s.describe("our cookie jar", (s) => {
    const api = httpSpec(
      s,
      () => ({ headers }) =>
        headers.has("cookie")
          ? new Response("known")
          : new Response("new", { headers: { "set-cookie": "id=7; Max-Age=60" } }),
    );

    s.it("forgets a cookie in time", async (t) => {
      const replies = [];
      for (const ms of [0, 59_000, 2_000]) {
        await clock.get(t).advance(ms);
        replies.push(await api.reply(t));
      }
      t.must.equal(replies, ["new", "known", "new"]);
    });
  });

  s.when("time jumps", (s) => {
    virtualClock(s, { now: 0, auto: true });

    s.then("p-retry", async (t) => {
      const tries = [];
      const call = () => Promise.reject(new Error(`try ${tries.push(Date.now())}`));
      await t.must.rejects(pRetry(call, { retries: 3 }), "try 4");
      t.must.equal(tries, [0, 1000, 3000, 7000]);
    });

    s.then("RxJS", async (t) => {
      if (IS_OLD_DENO) t.skip("it gives a CommonJS module its timers as that loads");
      const beats = await lastValueFrom(interval(3_600_000).pipe(take(2), timestamp(), toArray()));
      t.must.equal(beats.map(({ timestamp }) => timestamp), [3_600_000, 7_200_000]);
    });
  });
});
