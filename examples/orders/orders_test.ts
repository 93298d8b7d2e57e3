import { httpSpec, spec } from "@testcase/testcase";
import { type Order, Shop } from "./shop.ts";

const NewOrder = {
  type: "object",
  properties: { count: { type: "integer", minimum: 1 } },
  required: ["count"],
} as const;

spec("orders", { strict: true }, (s) => {
  s.parallel();
  const stock = s.let("stock", (t) => t.random.intBetween(2, 50));
  const api = httpSpec(s, (t) => t.use(new Shop({ stock: stock.get(t), password: "oolong" })));

  const signIn = api.route("POST /session").json<{ password: string }>();
  const place = api.route("POST /orders").json<{ count: number }, Order>();
  const read = api.route("GET /orders/:id").json<undefined, Order>();

  place.body.letValue(s, { count: 2 });
  s.before((t) => signIn.reply(t, { body: { password: "oolong" } }));

  s.it("keeps the order", async (t) => {
    const { id } = await place.reply(t);
    t.must.contains(await read.reply(t, { params: { id } }), { id, count: 2 });
  });

  s.it("ships the order in the background", async (t) => {
    const { id } = await place.reply(t);
    await t.eventually(async (t) => {
      t.must.contains(await read.reply(t, { params: { id } }), { status: "shipped" });
    });
  });

  s.it("refuses whatever is no order", { explore: 100 }, async (t) => {
    t.must.equal((await place.send(t, { body: t.random.outside(NewOrder) })).status, 422);
  });

  s.when("the count is zero", (s) => {
    place.body.letValue(s, { count: 0 });
    s.then("it says what is wrong", async (t) => {
      const response = await place.send(t);
      t.must.equal(response.status, 422);
      t.must.equalJson(await response.text(), { error: "count must be 1 or more" });
    });
  });

  s.when("the tea is sold out", (s) => {
    stock.letValue(s, 0);
    s.then("it refuses", async (t) => t.must.equal((await place.send(t)).status, 409));
  });

  s.when("nobody is signed in", (s) => {
    s.before((t) => api.cookies.get(t).clear());
    s.then("it refuses", async (t) => t.must.equal((await place.send(t)).status, 401));
  });
});
