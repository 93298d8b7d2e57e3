// Services whose bug needs calls to overlap in some order. `switches` is the fewest that show it.

import { API, getJson, orNothing, post, route, store } from "./parts.js";

const RACES = { options: { races: true }, switches: 1 };

/** Calls that do nothing, to keep a task apart from the others in the ordinary order. */
async function detour(db, calls) {
  for (let left = calls; left > 0; left--) await db.get("settings");
}

export const raceServices = {
  "a lost update": {
    ...RACES,
    test: (_, isBuggy) => async (t) => {
      const [db, rows] = store(t, "db", { balance: 0 });
      async function deposit(amount) {
        const balance = await db.get("balance");
        if (isBuggy) return await db.set("balance", balance + amount);
        if (!await db.swap("balance", balance, balance + amount)) await deposit(amount);
      }
      await Promise.all([deposit(1), detour(db, 3).then(() => deposit(2))]);
      t.must.equal(rows.get("balance"), 3);
    },
  },

  "check then act": {
    ...RACES,
    test(s, isBuggy) {
      const mails = route(s, "POST /welcome");
      return async (t) => {
        const [db] = store(t, "db");
        async function signUp(name) {
          if (!isBuggy) return await db.swap("ada", undefined, name) && post(`${API}/welcome`);
          if (await db.get("ada")) return;
          await db.set("ada", name);
          await post(`${API}/welcome`);
        }
        await Promise.all([signUp("first"), detour(db, 4).then(() => signUp("second"))]);
        t.must.length(mails.received(t), 1);
      };
    },
  },

  "two token refreshes at once": {
    ...RACES,
    test(s, isBuggy) {
      const refreshes = route(s, "POST /token", () => ({ token: "new" }));
      route(s, "GET /public", () => "hello");
      route(
        s,
        "GET /me",
        () => ({ headers }) =>
          headers.get("x-token") === "new" ? { name: "Ada" } : new Response(null, { status: 401 }),
      );
      return async (t) => {
        let [token, refreshing] = ["old"];
        async function me() {
          const used = token;
          const user = await orNothing(getJson(`${API}/me`, { headers: { "x-token": used } }));
          if (user) return user;
          // A request that left with the old token may come back after the refresh has ended.
          if (isBuggy || used === token) {
            refreshing ??= post(`${API}/token`).finally(() => refreshing = undefined);
            token = (await refreshing).token;
          }
          return await me();
        }
        await Promise.all([me(), me()]);
        t.must.length(refreshes.received(t), 1);
      };
    },
  },

  "a slow old reply that overwrites a newer one": {
    ...RACES,
    test(s, isBuggy) {
      route(s, "GET /search", () => ({ query }) => [query.q]);
      return async (t) => {
        let [shown, latest] = [];
        async function type(text) {
          latest = text;
          const results = await getJson(`${API}/search?q=${text}`);
          if (isBuggy || latest === text) shown = results;
        }
        await Promise.all([type("t"), type("te"), type("tea")]);
        t.must.equal(shown, ["tea"]);
      };
    },
  },

  "a cache filled after it was invalidated": {
    ...RACES,
    test: (_, isBuggy) => async (t) => {
      const [[db], [cache]] = [store(t, "db", { name: "old" }), store(t, "cache")];
      async function read() {
        const cached = await cache.get("name");
        if (cached?.value) return cached.value;
        const value = await db.get("name");
        await (isBuggy ? cache.set("name", { value }) : cache.swap("name", cached, { value }));
        return value;
      }
      async function rename(name) {
        await detour(db, 2);
        await db.set("name", name);
        await (isBuggy ? cache.delete("name") : cache.set("name", {}));
      }
      await Promise.all([read(), rename("new")]);
      t.must.equal(await read(), "new");
    },
  },

  "a task that stands still for 40 steps of another": {
    ...RACES,
    test: (_, isBuggy) => async (t) => {
      const [db, rows] = store(t, "db", { state: "open" });
      async function touch() {
        if (await db.get("state") !== "open") return;
        await (isBuggy ? db.set("state", "open") : db.swap("state", "open", "open"));
      }
      const close = () => detour(db, 40).then(() => db.set("state", "closed"));
      await Promise.all([touch(), close()]);
      t.must.equal(rows.get("state"), "closed");
    },
  },

  "the same, in the middle of both tasks and beside a third": {
    ...RACES,
    test: (_, isBuggy) => async (t) => {
      const [db, rows] = store(t, "db", { state: "open" });
      async function touch() {
        await detour(db, 10);
        if (await db.get("state") !== "open") return;
        await (isBuggy ? db.set("state", "open") : db.swap("state", "open", "open"));
        await detour(db, 10);
      }
      const close = () => detour(db, 50).then(() => db.set("state", "closed"));
      await Promise.all([detour(db, 20), close(), touch()]);
      t.must.equal(rows.get("state"), "closed");
    },
  },

  "a total that is read between the halves of a transfer": {
    ...RACES,
    test: (_, isBuggy) => async (t) => {
      const [db] = store(t, "db", { a: 10, b: 0, version: 0 });
      const transfer = () =>
        detour(db, 6).then(() => db.setAll([["a", 0], ["b", 10], ["version", 1]]));
      async function total() {
        const version = await db.get("version");
        const sum = await db.get("a") + await db.get("b");
        return isBuggy || version === await db.get("version") ? sum : await total();
      }
      const [sum] = await Promise.all([total(), transfer()]);
      t.must.equal(sum, 10);
    },
  },

  "a lock that is given up by a caller that never had it": {
    options: { races: true, faults: true },
    faults: 1,
    switches: 0,
    test: (_, isBuggy) => async (t) => {
      const [[locks], [db]] = [store(t, "locks"), store(t, "db")];
      let [inside, most] = [0, 0];
      async function job(name, delay) {
        await detour(db, delay);
        let isHeldByOther = false;
        try {
          isHeldByOther = !await locks.swap("job", undefined, name);
          if (isHeldByOther) return;
          most = Math.max(most, ++inside);
          await detour(db, 6).finally(() => inside--);
        } finally {
          if (!isBuggy) await locks.swap("job", name, undefined);
          else if (!isHeldByOther) await locks.delete("job");
        }
      }
      await Promise.allSettled([job("a", 0), job("b", 1), job("c", 4)]);
      t.must.lessOrEqual(most, 1);
    },
  },
};
