/** Single calls, timed on Deno inside a process of their own. */

import { script, timer, type Timing } from "./contenders.ts";
import type { Group } from "./compare.ts";

const equality = (timing: Timing, imports: string, check: string) =>
  script(`${imports} ${timer(timing)}
    const make = () => Array.from({ length: 10_000 }, (_, id) => ({
      id, name: "user " + id, tags: ["a", "b" + id], address: { city: "Town", geo: { lat: id / 7, lng: -id } },
    }));
    const a = make(), b = make();
    await time(() => { ${check}; });`);

const equalities = (timing: Timing) => ({
  "must.equal": equality(timing, `import { must } from "@testcase/testcase";`, "must.equal(a, b)"),
  "isDeepStrictEqual": equality(
    timing,
    `import { isDeepStrictEqual } from "node:util";`,
    `if (!isDeepStrictEqual(a, b)) throw new Error("unequal")`,
  ),
});

const HONO = `import { Hono } from "hono";
  const app = new Hono().post("/orders", async (c) => c.json({ id: 1, ...await c.req.json() }, 201));
  const order = { item: "tea", count: 2 };
  const check = (reply) => { if (reply.count !== 2) throw new Error("wrong reply"); };`;

const replies = (timing: Timing) => ({
  "reply": {
    ...script(
      `import { httpSpec, spec } from "@testcase/testcase"; ${HONO} ${timer(timing)}
      spec("orders", { timeout: 0 }, (s) => {
        const place = httpSpec(s, () => app).route("POST /orders").json();
        place.body.letValue(s, order);
        s.it("posts", (t) => time(async () => check(await place.reply(t))));
      });`,
    ),
    command: ["deno", "test", "--no-check"],
  },
  "app.request": script(`${HONO} ${timer(timing)}
    const headers = { "content-type": "application/json" };
    await time(async () => {
      const response = await app.request("/orders", { method: "POST", headers, body: JSON.stringify(order) });
      check(await response.json());
    });`),
});

const draws = (ours: string, theirs: string, title: string, calls = 500_000): Group => ({
  title,
  contenders: {
    Random: script(`import { Random } from "@testcase/testcase"; ${timer({ calls })}
      const random = new Random(1); await time(() => ${ours});`),
    faker: script(`import { faker } from "@faker-js/faker/locale/en"; ${timer({ calls })}
      faker.seed(1); await time(() => ${theirs});`),
  },
  ratios: [["Random", "faker", 0.5]],
});

export const calls: Record<string, Group> = {
  equal: {
    title: "Equality of 10,000 nested records",
    contenders: {
      ...equalities({ calls: 100 }),
      "@std/assert": {
        ...equality(
          { calls: 100 },
          `import { assertEquals } from "@std/assert";`,
          "assertEquals(a, b)",
        ),
        needsStd: true,
      },
    },
    ratios: [["must.equal", "isDeepStrictEqual", 1], ["must.equal", "@std/assert"]],
  },
  "equal-cold": {
    title: "Equality of 10,000 nested records, first 3 calls",
    contenders: equalities({ calls: 3, isCold: true }),
    ratios: [["must.equal", "isDeepStrictEqual", 0.8]],
  },
  http: {
    title: "A JSON POST and its parsed reply",
    contenders: {
      ...replies({ calls: 10_000, isAsync: true }),
      // A plain listener that is already on a port, which is supertest at its fastest.
      "supertest": script(
        `import request from "supertest"; import { createServer } from "node:http";
        import { json } from "node:stream/consumers"; ${HONO} ${
          timer({ calls: 500, isAsync: true })
        }
        const server = createServer(async (incoming, outgoing) => {
          const reply = JSON.stringify({ id: 1, ...await json(incoming) });
          outgoing.writeHead(201, { "content-type": "application/json" }).end(reply);
        });
        await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
        await time(async () => check((await request(server).post("/orders").send(order)).body));
        server.close();`,
      ),
    },
    ratios: [["reply", "app.request", 2.5], ["reply", "supertest", 0.2]],
  },
  "http-cold": {
    title: "A JSON POST and its parsed reply, first 3,000 calls",
    contenders: replies({ calls: 3_000, isAsync: true, isCold: true }),
    ratios: [["reply", "app.request", 2]],
  },
  integers: draws(
    "random.intBetween(0, 1e6)",
    "faker.number.int({ min: 0, max: 1e6 })",
    "An integer up to 1,000,000",
    10_000_000,
  ),
  strings: draws(
    "random.stringN(16)",
    "faker.string.alphanumeric(16)",
    "A string of 16 characters",
  ),
  uuids: draws("random.uuid()", "faker.string.uuid()", "A UUID"),
};
