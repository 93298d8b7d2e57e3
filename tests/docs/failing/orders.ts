// The failure that docs/reports.md shows.
import { double, httpSpec, spec, virtualClock } from "@testcase/testcase";

spec("orders", (s) => {
  virtualClock(s, { auto: true });
  const stock = s.letValue("stock", 5);
  const place = httpSpec(s, (t) => newShop(double(t, "mailer", { send() {} })))
    .route("POST /orders");
  s.before((t) => place.headers.get(t).set("cookie", "session=0123456789"));
  s.before((t) => t.log("in stock:", stock.get(t)));

  s.when("the item is sold out", (s) => {
    stock.letValue(s, 0);
    s.then("it refuses", async (t) => {
      t.must.equal((await place.send(t, { body: { count: 2 } })).status, 409);
    });
  });
});

function newShop(mailer: { send(to: string): void }) {
  return async (request: Request) => {
    await request.json();
    await new Promise((resolve) => setTimeout(resolve, 200));
    mailer.send("ada@example.com");
    return Response.json({ id: 7 }, { status: 201 });
  };
}
