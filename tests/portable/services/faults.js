// Services whose bug needs a call to fail. `faults` is the fewest faults that show it.

import { remote } from "@testcase/testcase";
import { API, getJson, orNothing, post, route, sleep, store, withRetries } from "./parts.js";

const ONE_FAULT = { options: { faults: true }, faults: 1 };
const TWO_FAULTS = { options: { faults: { most: 2 } }, faults: 2 };

/** A `fetch` that notes when each request left, and what came back. */
function observedFetch() {
  const tries = [];
  const send = async (...args) => {
    const attempt = { at: Date.now() };
    tries.push(attempt);
    return attempt.response = await fetch(...args);
  };
  return [send, tries];
}

export const faultServices = {
  "a retry with a new idempotency key": {
    ...ONE_FAULT,
    test(s, isBuggy) {
      const charges = route(s, "POST /charges", () => ({ id: "ch_1" }));
      return async (t) => {
        const key = crypto.randomUUID();
        const headers = () => ({ "idempotency-key": isBuggy ? crypto.randomUUID() : key });
        await orNothing(withRetries(3, () => post(`${API}/charges`, { cents: 5 }, headers())));
        const keys = charges.received(t).map(({ headers }) => headers.get("idempotency-key"));
        t.must.lessOrEqual(new Set(keys).size, 1);
      };
    },
  },

  "a retry of what is not idempotent": {
    ...ONE_FAULT,
    test: (_, isBuggy) => async (t) => {
      const [db, rows] = store(t, "db", { points: 10 });
      const reward = isBuggy ? () => db.add("points", 5) : () => db.swap("points", 10, 15);
      await orNothing(withRetries(3, reward));
      t.must.contains([10, 15], rows.get("points"));
    },
  },

  "a retry with no limit": {
    ...ONE_FAULT,
    test(s, isBuggy) {
      route(s, "GET /status", () => "up");
      return async (t) => {
        const [send, tries] = observedFetch();
        for (let left = 5; left > 0; left -= isBuggy ? 0 : 1) {
          if ((await orNothing(send(`${API}/status`)))?.ok) break;
          await sleep(200);
        }
        t.must.lessOrEqual(tries.length, 5);
      };
    },
  },

  "a retry that ignores Retry-After": {
    ...ONE_FAULT,
    test(s, isBuggy) {
      route(s, "GET /search", () => []);
      const askedFor = (response) => 1_000 * (response?.headers.get("retry-after") ?? 0);
      return async (t) => {
        const [send, tries] = observedFetch();
        for (let left = 3; left > 0; left--) {
          const response = await orNothing(send(`${API}/search`));
          if (response?.ok) break;
          await sleep(Math.max(50 + Math.random() * 100, isBuggy ? 0 : askedFor(response)));
        }
        t.must.notEmpty(tries);
        for (const [before, { at }] of tries.slice(1).entries()) {
          t.must.greaterOrEqual(at - tries[before].at, askedFor(tries[before].response));
        }
      };
    },
  },

  "an error that is cached": {
    ...ONE_FAULT,
    test(s, isBuggy) {
      route(s, "GET /config", () => ({ theme: "dark" }));
      return async (t) => {
        let cached;
        const config = () =>
          cached ??= getJson(`${API}/config`).catch((error) => {
            if (!isBuggy) cached = undefined;
            throw error;
          });
        await orNothing(config());
        t.faults.stop();
        t.must.equal(await orNothing(config()), { theme: "dark" });
      };
    },
  },

  "half a body that is cached": {
    ...ONE_FAULT,
    test(s, isBuggy) {
      const text = "a,b\n1,2\n3,4\n";
      route(s, "GET /prices.csv", () => new Response(text));
      return async (t) => {
        let cached;
        async function prices() {
          if (cached !== undefined) return cached;
          const response = await fetch(`${API}/prices.csv`);
          if (!response.ok) throw new Error("No prices.");
          let whole = "";
          for await (const chunk of response.body) {
            whole += new TextDecoder().decode(chunk);
            if (isBuggy) cached = whole;
          }
          return cached = whole;
        }
        await orNothing(prices());
        t.faults.stop();
        t.must.equal(await prices(), text);
      };
    },
  },

  "json() on an error page": {
    ...ONE_FAULT,
    test(s, isBuggy) {
      route(s, "GET /rate", () => ({ rate: 2 }));
      async function rate() {
        const response = await orNothing(fetch(`${API}/rate`));
        const text = response && await orNothing(response.text());
        if (text === undefined || (!isBuggy && !response.ok)) return "unknown";
        return JSON.parse(text).rate;
      }
      return async (t) => t.must.contains([2, "unknown"], await rate());
    },
  },

  "a missing timeout": {
    ...ONE_FAULT,
    test(s, isBuggy) {
      route(s, "GET /advice", () => ["tea"]);
      return async (t) => {
        const start = Date.now();
        const signal = isBuggy ? undefined : AbortSignal.timeout(2_000);
        await orNothing(getJson(`${API}/advice`, { signal }));
        t.must.less(Date.now() - start, 5_000);
      };
    },
  },

  "an inner timeout longer than the outer": {
    ...ONE_FAULT,
    test(s, isBuggy) {
      route(s, "GET /quote", () => 7);
      const quote = () =>
        getJson(`${API}/quote`, { signal: AbortSignal.timeout(isBuggy ? 10_000 : 2_000) })
          .catch(() => "list price");
      const page = () => Promise.race([quote(), sleep(3_000).then(() => "gateway timeout")]);
      return async (t) => t.must.contains([7, "list price"], await page());
    },
  },

  "a lock that is not released": {
    ...ONE_FAULT,
    test: (_, isBuggy) => async (t) => {
      const [db, rows] = store(t, "db");
      let queue = Promise.resolve();
      async function save(value) {
        const [earlier, { promise, resolve: release }] = [queue, withResolvers()];
        queue = promise;
        await earlier;
        await db.set("draft", value).catch((error) => {
          if (!isBuggy) release();
          throw error;
        });
        release();
      }
      await orNothing(save(1));
      t.faults.stop();
      await save(2);
      t.must.equal(rows.get("draft"), 2);
    },
  },

  "a connection that is not released": {
    options: { faults: { except: ["pool"] } },
    faults: 1,
    test(s, isBuggy) {
      route(s, "POST /geocode", () => [1, 2]);
      return async (t) => {
        let taken = 0;
        const change = (by) => () => Promise.resolve(void (taken += by));
        const pool = remote(t, "pool", { take: change(1), give: change(-1) }, ["take", "give"]);
        async function locate() {
          await pool.take();
          const place = isBuggy
            ? await post(`${API}/geocode`, "here")
            : await orNothing(post(`${API}/geocode`, "here"));
          await pool.give();
          return place;
        }
        await orNothing(locate());
        t.must.equal(taken, 0);
      };
    },
  },

  "a spinner that stays": {
    ...ONE_FAULT,
    test(s, isBuggy) {
      route(s, "GET /inbox", () => ["hello"]);
      return async (t) => {
        const view = { isLoading: true };
        try {
          const response = await fetch(`${API}/inbox`);
          if (response.ok) view.mails = await response.json();
          if (response.ok || !isBuggy) view.isLoading = false;
        } catch {
          view.isLoading = false;
        }
        t.must.false(view.isLoading);
      };
    },
  },

  "a fallback that calls the same dead service": {
    ...ONE_FAULT,
    test(s, isBuggy) {
      route(s, "GET /for-you", () => ["tea"]);
      route(s, "GET /popular", () => ["coffee"]);
      const popular = () => isBuggy ? getJson(`${API}/popular`) : ["water"];
      return async (t) => t.must.length(await getJson(`${API}/for-you`).catch(popular), 1);
    },
  },

  "a compensation that fails": {
    ...TWO_FAULTS,
    test(s, isBuggy) {
      const bookings = route(s, "PUT /bookings/1", () => ({}), "https://hotel.example.test");
      return async (t) => {
        const [db, rows] = store(t, "db");
        const toUndo = [];
        async function book() {
          await db.set("seat", "held").catch((error) => {
            toUndo.push("seat");
            throw error;
          });
          try {
            await getJson("https://hotel.example.test/bookings/1", { method: "PUT" });
          } catch {
            await db.delete("seat").catch(() => isBuggy || toUndo.push("seat"));
          }
        }
        await orNothing(book());
        t.faults.stop();
        for (const key of toUndo) await db.delete(key);
        t.must.true(!rows.has("seat") || bookings.received(t).length > 0);
      };
    },
  },

  "a write and then a publish": {
    ...ONE_FAULT,
    test: (_, isBuggy) => async (t) => {
      const [[db, rows], [bus, events]] = [store(t, "db"), store(t, "bus")];
      async function relay() {
        if (!await db.get("outbox")) return;
        await bus.set("order placed", true);
        await db.delete("outbox");
      }
      async function place() {
        if (!isBuggy) return await db.setAll([["order", 1], ["outbox", true]]).then(relay);
        await db.set("order", 1);
        await bus.set("order placed", true);
      }
      await orNothing(place());
      t.faults.stop();
      await relay();
      t.must.equal(events.has("order placed"), rows.has("order"));
    },
  },

  "a cursor that is saved before its page": {
    ...ONE_FAULT,
    test(s, isBuggy) {
      route(s, "GET /pages/:n", () => ({ params }) => ({ item: `item ${params.n}` }));
      return async (t) => {
        const [db, rows] = store(t, "db", { next: 1 });
        async function sync() {
          for (let page = await db.get("next"); page <= 3; page++) {
            const { item } = await getJson(`${API}/pages/${page}`);
            const writes = [[item, true], ["next", page + 1]];
            for (const write of isBuggy ? writes.reverse() : writes) await db.set(...write);
          }
        }
        await orNothing(sync());
        t.faults.stop();
        await sync();
        t.must.containsExactly([...rows.keys()], ["next", "item 1", "item 2", "item 3"]);
      };
    },
  },
};

function withResolvers() {
  const made = {};
  made.promise = new Promise((resolve) => made.resolve = resolve);
  return made;
}
