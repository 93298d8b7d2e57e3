import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type } from "arktype";
import Type from "typebox";
import { Value } from "typebox/value";
import * as v from "valibot";
import { z } from "zod";
import { Random, type SchemaInput, type SchemaOutput } from "../../fixtures/mod.ts";
import { checkValue } from "../../fixtures/schema/mod.ts";
import { spec } from "../../spec/mod.ts";
import { OldType } from "./packages.ts";
import { explorers, misjudged } from "./support.ts";

const [START, END] = [new Date("2060-01-01"), new Date("2060-01-03")];

const Tree = z.object({
  get children() {
    return z.array(Tree);
  },
});

const SignUp = z.object({ email: z.email(), password: z.string().min(8), again: z.string() });

// deno-fmt-ignore
const STANDARD = {
  "Zod's formats": z.object({
    a: z.email(), b: z.uuidv7(), c: z.url(), d: z.iso.datetime({ offset: true }), e: z.iso.time(),
    f: z.ipv6(), g: z.cidrv4(), h: z.base64(), i: z.emoji(), j: z.jwt(), k: z.e164(), l: z.ulid(),
  }),
  "Zod's strings": z.tuple([
    z.string().startsWith("ab").includes("mid").endsWith("yz").max(12),
    z.string().min(8).regex(/[A-Z]/).regex(/\d/).regex(/\W/),
    z.string().trim().pipe(z.email()), z.string().transform(Number).pipe(z.int()), z.stringbool(),
  ]),
  "Zod's URLs": z.tuple([z.httpUrl(), z.url({ protocol: /^postgres(ql)?$/ }), z.url({ hostname: /^api\.shop\.test$/ })]),
  "strings that must be parsed": z.object({
    day: z.string().refine((it) => !isNaN(Date.parse(it))), link: z.string().refine((it) => URL.canParse(it)),
  }),
  "a list in a string": z.string().transform((it) => it.split(",")).pipe(z.array(z.email())),
  "records with picky keys": z.tuple([z.record(z.int().min(1).max(5), z.null()), z.record(z.string().refine((it) => it.length === 7), z.null())]),
  "a bigint among the examples": z.bigint().meta({ examples: [1n] }),
  "ArkType's flags and trailing items": type([/^sku\d$/i, "...", "string[]", "number"]),
  "Valibot's checksums and lists": toStandardJsonSchema(v.tuple([
    v.pipe(v.string(), v.creditCard()), v.pipe(v.string(), v.imei()), v.pipe(v.string(), v.isbn()),
    v.picklist([1n, 2n]), v.instance(Date), v.pipe(v.array(v.string()), v.includes("admin")),
  ])),
  "a string that must be JSON": type("string.json.parse"),
  "a string that must be a number": toStandardJsonSchema(v.pipe(v.string(), v.transform(Number), v.minValue(1), v.number())),
  "a repeated password": SignUp.refine((it) => it.password === it.again, { path: ["again"] }),
  "a repeated password, refused without a path": z.tuple([SignUp.refine((it) => it.password === it.again)]),
  "Zod's dates and bigints": z.object({
    a: z.date().min(START).max(END), b: z.coerce.date(), c: z.date().nullish(), d: z.uint64(),
    e: z.bigint().gt(10n ** 30n).lte(10n ** 30n + 99n).multipleOf(7n), f: z.literal([3n, "a"]),
    g: z.instanceof(Date),
  }),
  "Zod's containers": z.object({
    tree: Tree, record: z.record(z.enum(["a", "b"]), z.int()), both: z.object({ a: z.int() }).and(z.object({ b: z.null() })),
    shape: z.discriminatedUnion("kind", [z.object({ kind: z.literal(1) }), z.strictObject({ kind: z.literal(2), r: z.number() })]),
  }),
  "ArkType": type({
    a: "string.email", "b?": "string.uuid", c: "string.numeric.parse", d: "number % 3", e: "bigint",
    f: "d'2060-01-01' < Date <= d'2060-01-03'", g: "3n | null", h: type("number").narrow((n) => n > 1),
    i: type(/^a/).and(/b$/),
  }),
  "Valibot": toStandardJsonSchema(v.object({
    a: v.pipe(v.string(), v.email()), b: v.pipe(v.number(), v.check((n) => n > 1)),
    c: v.pipe(v.date(), v.minValue(START), v.maxValue(END)), d: v.pipe(v.bigint(), v.minValue(5000n)),
    e: v.pipe(v.string(), v.isoDateTime()), f: v.optional(v.pipe(v.string(), v.trim(), v.minLength(2))),
    g: v.pipe(v.string(), v.startsWith("img/("), v.includes("-x-"), v.endsWith(".png")),
  })),
};

/** Compiles only if the two types are the same. */
function same<A, B>(
  _proof: (<T>() => T extends A ? 1 : 2) extends (<T>() => T extends B ? 1 : 2) ? true : false,
) {}

spec("schema libraries", (s) => {
  s.describe("accept what from gives, and refuse what outside gives", (s) => {
    s.table(STANDARD, (t, schema) => {
      const accepts = (value: unknown) =>
        !(schema["~standard"].validate(value) as { issues?: unknown }).issues;
      t.must.empty(misjudged(schema, accepts, explorers(40)));
    });
  });

  s.it("TypeBox 1 does so too, with its refinements and cycles", (t) => {
    const schema = Type.Object({
      odd: Type.Refine(Type.Integer(), (n) => n % 2 === 1),
      big: Type.BigInt({ minimum: 5000n }),
      pair: Type.Tuple([Type.String(), Type.Null()]),
      counts: Type.Record(Type.String(), Type.Number()),
      list: Type.Cyclic({ Link: Type.Object({ next: Type.Optional(Type.Ref("Link")) }) }, "Link"),
    });
    t.must.empty(misjudged(schema, (value) => Value.Check(schema, value), explorers(40)));
  });

  s.it("TypeBox 1 calls each multiple one, however large", (t) => {
    for (const multipleOf of [0.01, 0.3]) {
      const schema = Type.Array(Type.Number({ multipleOf }), { minItems: 5 });
      t.must.empty(misjudged(schema, (value) => Value.Check(schema, value), explorers(40)));
    }
  });

  s.it("TypeBox 1 has its own idea of some formats, and takes a RegExp", (t) => {
    const formats = ["url", "byte", "iso-time", "uri-template"].map((format) => ({ format }));
    for (const options of [...formats, { pattern: /^[a-c]{3}$/gi }]) {
      const accepts = (value: unknown) =>
        Value.Check(
          Type.String({ ...options, pattern: "pattern" in options ? "^[a-cA-C]{3}$" : "" }),
          value,
        );
      t.must.empty(misjudged(Type.String(options), accepts, explorers(40)));
    }
    const local = "postgres://localhost:5432";
    t.must.equal(checkValue(Type.String({ format: "url" }), local), { value: local });
    t.must.equal(checkValue(Type.String({ pattern: /^a$/i }), "A"), { value: "A" });
    t.must.throws(() => t.random.from(Type.String({ pattern: /^a$/m })), 'the flag "m"');
  });

  s.describe("give ordinary values where their own patterns would not:", (s) => {
    const valibot = (action: v.GenericValidation<string>) =>
      toStandardJsonSchema(v.pipe(v.string(), action));
    const password = [/[A-Z]/, /\d/, /[!?]/]
      .reduce((schema, needed) => schema.refine((it) => needed.test(it)), z.string().min(8));
    s.table<[object, RegExp]>({
      "a local time of Zod": [z.iso.datetime({ local: true }), /^20[0-4]\d-/],
      "a time of Zod in minutes": [z.iso.datetime({ precision: -1 }), /^20[0-4]\d-/],
      "a time of Valibot": [valibot(v.isoDateTime()), /^20[0-4]\d-/],
      "an address of Valibot": [valibot(v.ip()), /^192\.0\.2\./],
      "a domain of Valibot": [valibot(v.domain()), /example\.\w+$/],
      "a strong password": [password, /^[!-~]+$/],
    }, (t, [schema, ordinary]) => {
      for (const text of new Random(1).array(20, (it) => it.from(schema))) {
        t.must.matches(text as string, ordinary);
      }
    });
  });

  s.it("go past what is ordinary when exploring", (t) => {
    const schema = z.iso.datetime({ local: true });
    t.must.true(explorers(100).some((it) => !it.from(schema).startsWith("20")));
  });

  s.it("fill a record whose keys are numbers within bounds", (t) => {
    const schema = z.record(z.int().gt(2000).max(2002), z.null());
    const keys = new Random(1).array(20, (it) => Object.keys(it.from(schema))).flat();
    t.must.containsExactly([...new Set(keys)], ["2001", "2002"]);
  });

  s.it("TypeBox 0.34 gives dates and recursion", (t) => {
    const schema = OldType.Recursive((self) =>
      OldType.Object({ at: OldType.Date({ minimumTimestamp: +START }), more: OldType.Array(self) })
    );
    t.must.true(t.random.from(schema).at >= START);
  });

  s.describe("a refinement", (s) => {
    const picky = z.int().min(0).max(999).refine((n) => n % 10 === 3);

    s.it("on each of many fields is met field by field", (t) => {
      const schema = z.object(Object.fromEntries([..."abcdefgh"].map((key) => [key, picky])));
      t.must.equal(Object.values(new Random(1).from(schema)).map((n) => n % 10), Array(8).fill(3));
    });

    s.it("may ask for what is not ordinary", (t) => {
      t.must.true(new Random(1).from(z.number().refine((n) => n > 1e6)) > 1e6);
    });

    s.it("is one of the places that outside misses, and is met in the others", (t) => {
      const schema = z.object({ a: picky, b: picky });
      const results = explorers(100).map((it) =>
        schema.safeParse(it.outside(schema)).error!.issues
      );
      t.must.empty(results.filter((issues) => new Set(issues.map((it) => it.path[0])).size > 1));
      t.must.true(results.some((issues) => issues.every(({ code }) => code === "custom")));
    });

    s.it("that throws is heard", (t) => {
      const schema = z.string().refine((text) => Boolean(new URL(text)));
      t.must.throws(() => t.random.from(schema), "Invalid URL");
    });
  });

  s.it("give their types, for input and for output", (t) => {
    type User = { id: string; age?: number };
    const zod = z.object({ id: z.string().transform(Number) });
    const ark = type({ id: "string", "age?": "number" });
    const valibot = toStandardJsonSchema(v.object({ id: v.string() }));
    const box = Type.Object({ id: Type.String(), age: Type.Optional(Type.Integer()) });
    const old = OldType.Object({ id: OldType.String(), age: OldType.Optional(OldType.Number()) });
    const mixed = Type.Tuple([
      Type.Union([Type.Literal("a"), Type.Null()]),
      Type.Array(Type.Enum(["x", "y"])),
      Type.Record(Type.String(), Type.Boolean()),
    ]);
    const cyclic = Type.Cyclic({
      Link: Type.Object({ n: Type.Number(), next: Type.Optional(Type.Ref("Link")) }),
    }, "Link");
    same<SchemaInput<typeof zod>, { id: string }>(true);
    same<SchemaOutput<typeof zod>, { id: number }>(true);
    same<SchemaInput<typeof ark>, User>(true);
    same<SchemaInput<typeof valibot>, { id: string }>(true);
    same<SchemaInput<typeof box>, User>(true);
    same<SchemaInput<typeof old>, User>(true);
    same<SchemaInput<typeof mixed>, ["a" | null, ("x" | "y")[], { [key: string]: boolean }]>(true);
    same<NonNullable<SchemaInput<typeof cyclic>["next"]>["n"], number>(true);
    same<SchemaInput<{ type: string }>, unknown>(true);
    same<SchemaInput<object>, unknown>(true);

    const literal = t.random.from({
      type: "object",
      properties: { id: { type: "string" } },
      required: ["id"],
    });
    same<typeof literal, { id: string }>(true);
    const nested = t.random.from({
      anyOf: [{ const: 1 }, { type: "array", items: { $ref: "#" } }],
    });
    same<Exclude<typeof nested, unknown[]>, 1>(true);
    same<SchemaInput<{ anyOf: [{ $ref: "#" }] }>, unknown>(true);
    const wrong: User = t.random.outside(box);
    t.must.equal(checkValue(zod, { id: "7" }), { value: { id: 7 } });
    t.must.notEmpty(checkValue(box, wrong).issues!);
  });
});
