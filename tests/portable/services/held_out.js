// Model-written services that were added after the search was finished, without reading how it
// chooses. Do not tune the search to them, and do not weaken one that it misses.
// `faults` and `switches` are the fewest that show the bug.

import { API, getJson, orNothing, post, route, sleep, store, withRetries } from "./parts.js";

const ONE_FAULT = { options: { faults: true }, faults: 1 };
const TWO_FAULTS = { options: { faults: { most: 2 } }, faults: 2 };
const RACES = { options: { races: true }, switches: 1 };
const FAULT_AND_RACE = { options: { faults: true, races: true }, faults: 1, switches: 1 };

/** The reads that a request makes before its own work, such as its session and its permissions. */
async function authorize(db, reads) {
  for (let left = reads; left > 0; left--) await db.get("session");
}

/** A lock for the tasks of one process. It runs each piece of work after the one before it. */
function mutex() {
  let last = Promise.resolve();
  return (work) => {
    const result = last.then(work);
    last = orNothing(result);
    return result;
  };
}

export const heldOutServices = {
  "a circuit breaker that stays half open": {
    ...ONE_FAULT,
    test(s, isBuggy) {
      route(s, "GET /stock", () => ({ left: 3 }));
      return async (t) => {
        let [failures, openUntil, isProbing] = [0, 0, false];
        async function stock() {
          if (failures >= 3) {
            if (isProbing || Date.now() < openUntil) throw new Error("The circuit is open.");
            isProbing = true;
          }
          try {
            const reply = await getJson(`${API}/stock`, { signal: AbortSignal.timeout(2_000) });
            [failures, isProbing] = [0, false];
            return reply;
          } catch (error) {
            [failures, openUntil] = [failures + 1, Date.now() + 30_000];
            if (!isBuggy) isProbing = false;
            throw error;
          }
        }
        for (let left = 8; left > 0; left--) await orNothing(stock()).then(() => sleep(10_000));
        t.faults.stop();
        await sleep(60_000);
        t.must.equal(await orNothing(stock()), { left: 3 });
      };
    },
  },

  "a rotated refresh token that is saved too late": {
    ...ONE_FAULT,
    test(s, isBuggy) {
      // A refresh token stays valid until the access token that it was traded for has been used.
      const server = s.let(() => ({ oldestValid: 1 }));
      route(s, "POST /token/:n", (t) => ({ params }) => {
        const n = Number(params.n);
        if (n < server.get(t).oldestValid) return new Response(null, { status: 400 });
        return { access: n + 1, refresh: n + 1 };
      });
      route(s, "GET /profile", (t) => ({ headers }) => {
        server.get(t).oldestValid = Number(headers.get("x-token"));
        return { name: "Ada" };
      });
      return async (t) => {
        const [keychain] = store(t, "keychain", { refresh: 1 });
        async function resume() {
          const { access, refresh } = await post(`${API}/token/${await keychain.get("refresh")}`);
          if (!isBuggy) await keychain.set("refresh", refresh);
          const profile = await getJson(`${API}/profile`, { headers: { "x-token": access } });
          if (isBuggy) await keychain.set("refresh", refresh);
          return profile;
        }
        await orNothing(resume());
        t.faults.stop();
        t.must.equal(await orNothing(resume()), { name: "Ada" });
      };
    },
  },

  "an upload that is retried with a spent iterator": {
    ...ONE_FAULT,
    test(s, isBuggy) {
      const uploads = route(s, "PUT /exports/orders.csv");
      function* lines() {
        yield "id,cents";
        for (const id of [1, 2, 3]) yield `${id},${id * 100}`;
      }
      return async (t) => {
        const source = isBuggy ? lines() : [...lines()];
        const upload = () =>
          getJson(`${API}/exports/orders.csv`, { method: "PUT", body: [...source].join("\n") });
        const isDone = await orNothing(withRetries(3, upload));
        const stored = uploads.received(t).at(-1)?.text;
        t.must.true(!isDone || stored === "id,cents\n1,100\n2,200\n3,300");
      };
    },
  },

  "a failover that takes a failed lookup for no payment": {
    ...TWO_FAULTS,
    test(s, isBuggy) {
      const origins = ["primary", "backup", "reports"].map((it) => `https://${it}.example.test`);
      const [primary, backup, reports] = origins;
      const first = route(s, "POST /payments", () => ({ id: "p_1" }), primary);
      const second = route(s, "POST /payments", () => ({ id: "b_1" }), backup);
      route(s, "GET /orders/7", (t) => () => ({ isPaid: first.received(t).length > 0 }), reports);
      return async (t) => {
        const [db] = store(t, "db", { "order 7": { cents: 500 } });
        async function pay() {
          const order = await db.get("order 7");
          if (!await orNothing(post(`${primary}/payments`, order))) {
            const lookup = getJson(`${reports}/orders/7`);
            const report = await (isBuggy ? orNothing(lookup) : lookup);
            if (!report?.isPaid) await post(`${backup}/payments`, order);
          }
          await db.set("order 7", { ...order, isPaid: true });
        }
        await orNothing(pay());
        t.must.lessOrEqual(first.received(t).length + second.received(t).length, 1);
      };
    },
  },

  "a quorum that is rounded down": {
    ...TWO_FAULTS,
    test: (_, isBuggy) => async (t) => {
      const replicas = ["eu", "us", "asia"].map((name) => store(t, name, { plan: "free" }));
      const quorum = Math.floor(replicas.length / 2) + (isBuggy ? 0 : 1);
      async function write(key, value) {
        const results = await Promise.allSettled(replicas.map(([db]) => db.set(key, value)));
        return results.filter(({ status }) => status === "fulfilled").length >= quorum;
      }
      const isAcknowledged = await write("plan", "pro");
      const copies = replicas.filter(([, rows]) => rows.get("plan") === "pro").length;
      t.must.true(!isAcknowledged || copies >= 2);
    },
  },

  "two transfers that lock their accounts in opposite orders": {
    ...RACES,
    test: (_, isBuggy) => async (t) => {
      const [db, rows] = store(t, "db", { ada: 10, bob: 10 });
      const locks = { ada: mutex(), bob: mutex() };
      function transfer(from, to, amount) {
        const [outer, inner] = isBuggy ? [from, to] : [from, to].sort();
        return locks[outer](async () => {
          if (await db.get(`${outer} is frozen`)) return;
          await locks[inner](() => db.add(from, -amount).then(() => db.add(to, amount)));
        });
      }
      await Promise.all([
        authorize(db, 1).then(() => transfer("ada", "bob", 3)),
        authorize(db, 5).then(() => transfer("bob", "ada", 1)),
      ]);
      t.must.equal([rows.get("ada"), rows.get("bob")], [8, 12]);
    },
  },

  "a worker that misses its wake-up": {
    ...RACES,
    test(s, isBuggy) {
      const mails = route(s, "POST /mails");
      return async (t) => {
        const [db] = store(t, "db");
        let [sent, worker, wasWoken] = [0];
        async function drain() {
          do {
            wasWoken = false;
            for (let job; (job = await db.get(`job ${sent + 1}`)); sent++) {
              await post(`${API}/mails`, job);
            }
          } while (wasWoken && !isBuggy);
          worker = undefined;
        }
        async function enqueue(job) {
          await db.set(`job ${await db.add("jobs", 1)}`, job);
          wasWoken = true;
          await (worker ??= drain());
        }
        await Promise.all([enqueue("receipt"), authorize(db, 7).then(() => enqueue("invoice"))]);
        t.must.length(mails.received(t), 2);
      };
    },
  },

  "an expired lease that two workers take over": {
    ...RACES,
    test: (_, isBuggy) => async (t) => {
      const [db] = store(t, "db", { lease: { until: Date.now() - 1 } });
      let [inside, most] = [0, 0];
      async function acquire(lease) {
        const current = await db.get("lease");
        if (current?.until > Date.now()) return false;
        if (!isBuggy || !current) return await db.swap("lease", current, lease);
        await db.delete("lease");
        return await db.swap("lease", undefined, lease);
      }
      async function compact() {
        const lease = { until: Date.now() + 60_000 };
        if (!await acquire(lease)) return;
        most = Math.max(most, ++inside);
        for (const segment of [1, 2, 3]) await db.set(`segment ${segment}`, "compact");
        inside--;
        await db.swap("lease", lease, undefined);
      }
      await Promise.all([compact(), authorize(db, 9).then(compact)]);
      t.must.equal(most, 1);
    },
  },

  "an optimistic update that rolls back another": {
    ...FAULT_AND_RACE,
    test(s, isBuggy) {
      route(s, "PUT /todos/:id");
      route(s, "GET /todos/:id");
      return async (t) => {
        let done = {};
        async function tick(id) {
          const before = done;
          done = { ...done, [id]: true };
          try {
            await getJson(`${API}/todos/${id}`, { method: "PUT" });
            return true;
          } catch {
            done = isBuggy ? before : { ...done, [id]: before[id] };
            return false;
          }
        }
        async function openThenTick(id) {
          for (const part of ["notes", "tags", "history"]) {
            await orNothing(getJson(`${API}/todos/${id}?part=${part}`));
          }
          return await tick(id);
        }
        const saved = await Promise.all([tick("milk"), openThenTick("tea")]);
        t.must.equal([!!done.milk, !!done.tea], saved);
      };
    },
  },

  "a clean-up that deletes a file which another upload shares": {
    ...FAULT_AND_RACE,
    test: (_, isBuggy) => async (t) => {
      const [[db, rows], [blobs, files]] = [store(t, "db"), store(t, "blobs")];
      // Files are named by their content. The correct version leaves unused ones to a later sweep.
      async function attach(message, hash) {
        const isNew = await blobs.swap(hash, undefined, "bytes");
        try {
          await db.set(message, hash);
        } catch (error) {
          if (isBuggy && isNew && !await db.get(message)) await blobs.delete(hash);
          throw error;
        }
      }
      await Promise.allSettled([
        attach("first", "9f2c"),
        authorize(db, 6).then(() => attach("second", "9f2c")),
      ]);
      t.must.equal([...rows.values()].filter((hash) => !files.has(hash)), []);
    },
  },
};
