import { assertType, type IsAny, type IsExact } from "@std/testing/types";
import { contract, factory, httpSpec, spec, type Var, variable, Waiter } from "../../mod.ts";

// The compiler checks each assertType. The checks beside them hold the values to the same types.
spec("the public types", (s) => {
  const count = s.let("count", () => 1);
  const later = s.let(() => Promise.resolve("tea"));
  const port = s.shared(() => 8080);
  const api = httpSpec(s, () => () => Response.json({ id: "7" }));
  const user = api.route("GET /users/:id").json<undefined, { id: string }>();
  user.params.letValue(s, { id: "7" });

  s.it("give a variable the type of its init", async (t) => {
    const name = variable("name", () => "Ada");
    assertType<IsExact<typeof count, Var<number>>>(true);
    assertType<IsExact<typeof later, Var<Promise<string>>>>(true);
    assertType<IsExact<typeof name, Var<string>>>(true);
    assertType<IsExact<ReturnType<typeof port.get>, number>>(true);
    t.must.equal([count.get(t), await later.get(t), port.get(t)], [1, "tea", 8080]);
  });

  s.it("make t.host Deno's test context", (t) => {
    assertType<IsExact<typeof t.host, Deno.TestContext>>(true);
    t.must.equal(t.host.name, t.name);
  });

  s.it("narrow what a check returns", (t) => {
    const text = t.must.notNil("tea" as string | undefined);
    const date = t.must.instanceOf(new Date(0) as unknown, Date);
    const error = t.must.throws(() => BigInt(0.5), RangeError);
    const held = t.should.equal(text, "tea");
    assertType<IsExact<typeof text, string>>(true);
    assertType<IsExact<typeof date, Date>>(true);
    assertType<IsExact<typeof error, RangeError>>(true);
    assertType<IsExact<typeof held, boolean>>(true);
  });

  s.it("give a wait the type of its block", async (t) => {
    const first = await t.eventually(() => Promise.resolve(["tea"]));
    const second = await new Waiter().assert(() => first.length);
    assertType<IsExact<typeof first, string[]>>(true);
    assertType<IsExact<typeof second, number>>(true);
    t.must.equal(second, 1);
  });

  s.it("type fixtures", (t) => {
    const users = factory((random) => ({ id: random.int() })).list(t.random, 2);
    const size = t.random.pick(["small", "large"] as const);
    assertType<IsExact<typeof users, { id: number }[]>>(true);
    assertType<IsExact<typeof size, "small" | "large">>(true);
    t.must.length(users, 2);
  });

  s.it("type an endpoint from its route", async (t) => {
    const reply = await user.reply(t);
    const untyped = await api.reply(t);
    assertType<IsExact<keyof ReturnType<typeof user.params.get>, "id">>(true);
    assertType<IsExact<typeof reply, { id: string }>>(true);
    assertType<IsAny<typeof untyped>>(false);
    t.must.equal(reply, { id: "7" });
  });

  s.fulfils(
    contract<Set<string>>("type a contract's subject", (s, subject) => {
      assertType<IsExact<typeof subject, Var<Set<string>>>>(true);
      s.it("as declared", (t) => t.must.instanceOf(subject.get(t), Set));
    }),
    () => new Set(),
  );
});
