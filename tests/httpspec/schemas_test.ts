// Half of these checks are the compiler's.

import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type } from "arktype";
import Type from "typebox";
import * as v from "valibot";
import { z } from "zod";
import {
  type Endpoint,
  fakeService,
  httpSpec,
  type PathParams,
  type Schema,
  spec,
} from "../../mod.ts";
import { sandbox } from "../support/sandbox.ts";

type Bill = { cents: number; people: number };
type Split = { shares: number[] };
type Same<A, B> = 0 extends 1 & A ? false : [A, B] extends [B, A] ? true : false;
/** Compiles only for an endpoint with just these types. */
const typed = <Body, Reply>(
  _: Pick<Endpoint<PathParams, Body, Reply>, "body"> & { reply(...args: never[]): Promise<Reply> },
  _isSame: Same<Body, Bill> & Same<Reply, Split>,
) => {};

const within = (value: unknown, least: number, most: number) =>
  Number.isInteger(value) && value as number >= least && value as number <= most;

async function splitBill(request: Request) {
  const bill = await request.json().catch(() => undefined);
  if (!within(bill?.cents, 0, 9999) || !within(bill?.people, 1, 9)) {
    return new Response(null, { status: 400 });
  }
  const share = (_: unknown, index: number) => Math.floor((bill.cents + index) / bill.people);
  return Response.json({ shares: Array.from({ length: bill.people }, share) });
}

const zod = {
  SplitRequest: z.object({ cents: z.int().min(0).max(9999), people: z.int().min(1).max(9) }),
  SplitReply: z.object({ shares: z.array(z.int()) }),
};
const integer = (least: number, most: number) =>
  v.pipe(v.number(), v.integer(), v.minValue(least), v.maxValue(most));
const valibot = {
  SplitRequest: toStandardJsonSchema(v.object({ cents: integer(0, 9999), people: integer(1, 9) })),
  SplitReply: v.object({ shares: v.array(integer(0, 9999)) }),
};
const arktype = {
  SplitRequest: type({ cents: "0 <= number.integer <= 9999", people: "1 <= number.integer <= 9" }),
  SplitReply: type({ shares: "number.integer[]" }),
};
const typebox = {
  SplitRequest: Type.Object({
    cents: Type.Integer({ minimum: 0, maximum: 9999 }),
    people: Type.Integer({ minimum: 1, maximum: 9 }),
  }),
  SplitReply: Type.Object({ shares: Type.Array(Type.Integer()) }),
};

spec("an endpoint with schemas", (s) => {
  const api = httpSpec(s, () => splitBill);

  typed(api.json(zod.SplitRequest, zod.SplitReply), true);
  typed(api.json(valibot.SplitRequest, valibot.SplitReply), true);
  typed(api.json(arktype.SplitRequest, arktype.SplitReply), true);
  typed(api.json(typebox.SplitRequest, typebox.SplitReply), true);
  // @ts-expect-error: The reply has no type without a schema.
  typed(api.json(zod.SplitRequest), true);

  for (const [name, schemas] of Object.entries({ zod, valibot, arktype, typebox })) {
    const { SplitRequest, SplitReply } = schemas;
    s.describe(`of ${name}`, (s) => {
      const split = api.route("POST /split").json(SplitRequest, SplitReply);
      s.it("answers every valid request", { explore: 50 }, (t) => split.reply(t));
      s.it("refuses every other", { explore: 50 }, async (t) => {
        t.must.equal((await split.send(t, { body: t.random.outside(SplitRequest) })).status, 400);
      });

      s.it("shrinks to the smallest request whose reply misses its schema", async (t) => {
        const { report } = await sandbox((s) => {
          const api = httpSpec(s, () => async (request) => {
            const { cents, people } = await request.json();
            return Response.json({ shares: [cents / people] });
          });
          const split = api.route("POST /split").json(SplitRequest, SplitReply);
          s.it("divides", { explore: 500 }, (t) => split.reply(t));
        });
        t.must.matches(report, /split replied with a body that misses its schema:\s+\.shares\[0\]/);
        t.must.contains(report, '> {"cents":1,"people":2}');
      });
    });
  }

  s.it("sends the body that it shows, or the one that it is given", async (t) => {
    const route = api.route("POST /split");
    const split = route.json(zod.SplitRequest);
    t.must.equal(await split.request(t).json(), split.body.get(t));
    route.json(zod.SplitRequest).body.set(t, { cents: 3, people: 2 });
    t.must.equal(await split.text().reply(t), '{"shares":[1,2]}');
    t.must.nil(route.request(t).body);
  });

  s.it("gives the reply as it came, and checks it only in reply", async (t) => {
    api.handler.set(t, () => Response.json({ shares: [], password: "leaked" }));
    t.must.contains(Object.keys(await api.json(undefined, zod.SplitReply).reply(t)), "password");
    await t.must.resolves(api.json(undefined, false).send(t));
    await t.must.rejects(api.json(undefined, false).reply(t), "misses its schema");
  });

  s.table<Schema>([zod.SplitReply, typebox.SplitReply], async (t, schema) => {
    api.handler.set(t, () => new Response(null, { status: 204 }));
    await t.must.rejects(api.json(undefined, schema).reply(t), "misses its schema");
  });

  s.it("waits for an async refinement", async (t) => {
    const even = api.json(undefined, z.int().refine((n) => Promise.resolve(n % 2 === 0), "odd"));
    api.handler.set(t, ({ url }) => Response.json(+url.at(-1)!));
    t.must.equal(await even.reply(t, { path: "/2" }), 2);
    await t.must.rejects(even.reply(t, { path: "/3" }), "odd");
  });

  s.table<unknown>(["text", null, [], z.object, new Map()], (t, given) => {
    t.must.throws(() => api.json(given as Schema), "The body schema of json() must be");
    t.must.throws(() => api.json(true, given as Schema), "The reply schema of json() must be");
  });
});

spec("a fake route with schemas", (s) => {
  const BANK = "https://bank.example.test";
  const post = (body: unknown) => fetch(BANK, { method: "POST", body: JSON.stringify(body) });

  for (const [name, schemas] of Object.entries({ zod, arktype, typebox })) {
    const { SplitRequest, SplitReply } = schemas;
    s.describe(`of ${name}`, (s) => {
      const split = fakeService(s, BANK).route("POST /").json(SplitRequest, SplitReply);

      s.it("answers with a value from the reply's", { explore: 20 }, async (t) => {
        const bill = t.random.from(SplitRequest);
        const reply = await (await post(bill)).json();
        t.must.equal(reply, split.answer.get(t));
        t.must.true(reply.shares.every(Number.isInteger));
        t.must.equal(split.received(t)[0].body.cents satisfies number, bill.cents);
        // @ts-expect-error: The answer is typed.
        split.answer.set(t, { shares: ["1"] });
      });

      s.it("fails a test that sends another body, and catches the error", async (t) => {
        const { messages } = await sandbox((s) => {
          fakeService(s, BANK).route("POST /").json(SplitRequest, SplitReply);
          s.it("posts", () => post({ cents: 1, people: 0 }).catch(() => {}));
        });
        t.must.matches(messages.join(), /POST \/ \(.*\) got a body that misses its .*\s+\.people/);
      });
    });
  }
});
