/** Single calls, timed on Deno inside a process of their own, after a warm-up. */

import type { Contender, Group } from "./race.ts";

/** Defines `time(work)`, which prints the milliseconds that one call takes. */
function timer(count: number, wait = "") {
  return `async function time(work) {
    for (let i = 0; i < ${count}; i++) globalThis.kept = ${wait} work();
    const start = performance.now();
    for (let i = 0; i < ${count}; i++) globalThis.kept = ${wait} work();
    console.log("ms:", (performance.now() - start) / ${count});
  }`;
}

const script = (source: string): Contender => ({
  command: ["deno", "run", "-A"],
  source,
  proof: /ms: /,
});

const equality = (imports: string, check: string) =>
  script(`${imports} ${timer(100)}
    const make = () => Array.from({ length: 10_000 }, (_, id) => ({
      id, name: "user " + id, tags: ["a", "b" + id], address: { city: "Town", geo: { lat: id / 7, lng: -id } },
    }));
    const a = make(), b = make();
    await time(() => { ${check}; });`);

const HONO = `import { Hono } from "hono";
  const app = new Hono().post("/orders", async (c) => c.json({ id: 1, ...await c.req.json() }, 201));
  const order = { item: "tea", count: 2 };
  const check = (reply) => { if (reply.count !== 2) throw new Error("wrong reply"); };`;

const draws = (ours: string, theirs: string, title: string, count = 500_000): Group => ({
  title,
  contenders: {
    Random: script(`import { Random } from "@testcase/testcase"; ${timer(count)}
      const random = new Random(1); await time(() => ${ours});`),
    faker: script(`import { faker } from "@faker-js/faker/locale/en"; ${timer(count)}
      faker.seed(1); await time(() => ${theirs});`),
  },
  ratios: [["Random", "faker", 0.5]],
});

export const calls: Record<string, Group> = {
  equal: {
    title: "Equality of 10,000 nested records",
    contenders: {
      "must.equal": equality(`import { must } from "@testcase/testcase";`, "must.equal(a, b)"),
      "isDeepStrictEqual": equality(
        `import { isDeepStrictEqual } from "node:util";`,
        `if (!isDeepStrictEqual(a, b)) throw new Error("unequal")`,
      ),
      "@std/assert": {
        ...equality(`import { assertEquals } from "@std/assert";`, "assertEquals(a, b)"),
        needsStd: true,
      },
    },
    ratios: [["must.equal", "isDeepStrictEqual", 1], ["must.equal", "@std/assert"]],
  },
  http: {
    title: "A JSON POST and its parsed reply",
    contenders: {
      "reply": {
        ...script(
          `import { httpSpec, spec } from "@testcase/testcase"; ${HONO} ${timer(10_000, "await")}
          spec("orders", { timeout: 0 }, (s) => {
            const place = httpSpec(s, () => app).route("POST /orders").json();
            place.body.letValue(s, order);
            s.it("posts", (t) => time(async () => check(await place.reply(t))));
          });`,
        ),
        command: ["deno", "test", "--no-check"],
      },
      "app.request": script(`${HONO} ${timer(10_000, "await")}
        const headers = { "content-type": "application/json" };
        await time(async () => {
          const response = await app.request("/orders", { method: "POST", headers, body: JSON.stringify(order) });
          check(await response.json());
        });`),
      // A plain listener that is already on a port, which is supertest at its fastest.
      "supertest": script(
        `import request from "supertest"; import { createServer } from "node:http";
        import { json } from "node:stream/consumers"; ${HONO} ${timer(500, "await")}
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
