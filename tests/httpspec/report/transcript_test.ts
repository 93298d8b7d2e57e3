import { Excerpt } from "../../../httpspec/report/excerpt.ts";
import { type Handler, type HttpSpec, httpSpec } from "../../../httpspec/mod.ts";
import { type Spec, spec, type TestCase } from "../../../spec/mod.ts";
import { sandbox } from "../../support/sandbox.ts";
import { bytes, echo, Feed, Flood, onEachTransport, streamOf } from "../support.ts";

spec("a failing spec", { deno: { sanitizeOps: true, sanitizeResources: true } }, (s) => {
  onEachTransport(s, (s, transport) => {
    const specify = (s: Spec, handler: Handler) => httpSpec(s, () => handler, { transport });

    /** The report of a test that sends one POST and then fails. */
    async function reportOf(handler: Handler, body?: unknown): Promise<string> {
      const { report } = await sandbox((s) => {
        const post = specify(s, handler).route("POST /orders");
        s.test("a", async (t) => t.must.equal((await post.send(t, { body })).status, 0));
      });
      return report;
    }

    s.describe("shows", (s) => {
      s.test("the request and a response that was never read", async (t) => {
        const report = await reportOf(() => new Response("out of tea", { status: 500 }), { n: 1 });
        t.must.contains(
          report,
          '  POST http://localhost/orders  500\n    > {"n":1}\n    < out of tea\n',
        );
      });

      s.test("no routine headers, which debug prints", async (t) => {
        const headers = { "x-frame-options": "DENY", "referrer-policy": "origin", "x-date": "1" };
        const handler = () => new Response(null, { headers });
        const report = await reportOf(handler);
        t.must.contains(report, "< x-date: 1\n");
        t.must.notMatches(report, /DENY|referrer|< date/);

        const { log } = console;
        t.defer(() => console.log = log);
        let whole = "";
        console.log = (text) => whole += text;
        await sandbox((s) => {
          const api = httpSpec(s, () => handler, { transport, debug: true });
          s.test("a", async (t) => t.must.equal((await api.send(t)).status, 0));
        });
        t.must.contains(whole, "< x-frame-options: DENY");
      });

      s.test("2 KB of each body", async (t) => {
        const report = await reportOf(() => new Response("茶".repeat(1000)), "a".repeat(5000));
        t.must.contains(report, `> ${"a".repeat(2048)}\n    > (cut at 2 KB, of 5000 bytes)`);
        t.must.contains(report, `< ${"茶".repeat(682)}\n    < (cut at 2 KB, of 3000 bytes)`);
      });

      s.test("the start of an endless body", async (t) => {
        t.must.contains(
          await reportOf(() => new Response(new Flood("ab".repeat(500)).stream)),
          "cut at 2 KB, of at least",
        );
        const report = await reportOf(() => new Response(new Feed().push("so far").stream));
        t.must.contains(report, "< so far\n    < (the body had not ended)");
      });

      s.describe("a request body that is", (s) => {
        const form = new FormData();
        form.append("photo", new File(["abc"], "tea.png", { type: "image/png" }));
        s.table<[() => unknown, string]>({
          "binary": [() => new Uint8Array([255, 0, 1]), "> (3 bytes of binary data)"],
          "a Blob": [() => new Blob(["b".repeat(3000)]), "b\n    > (cut at 2 KB, of 3000 bytes)"],
          "a stream": [() => streamOf(bytes("a"), bytes("b")), "> ab\n    <"],
          "a form": [() => form, '> photo: file "tea.png" (image/png, 3 bytes)'],
          "out to steer the terminal": [
            () => "\x1b[2J\nReplay: x",
            "> \\u001b[2J\n    > Replay: x",
          ],
        }, async (t, [make, text]) => t.must.contains(await reportOf(echo, make()), text));
      });

      s.test("the first and last of many exchanges", async (t) => {
        const { report } = await sandbox((s) => {
          const api = specify(s, () => new Response(null));
          s.test("a", async (t) => {
            for (let n = 1; n <= 40; n++) await api.send(t, { query: { n } });
            t.fail("done");
          });
        });
        const shown = [...report.matchAll(/ GET \S+n=(\d+)/g)].map(([, n]) => Number(n));
        t.must.equal([shown.length, shown[14], shown[15], shown[29]], [30, 15, 26, 40]);
        t.must.contains(report, "... 10 more events ...");
      });

      s.test("no credential, wherever it turns up", async (t) => {
        const [token, session, renewed] = t.random.array(3, () => t.random.hex(20));
        const { report } = await sandbox((s) => {
          const headers = { "set-cookie": `id=${renewed}; Path=/` };
          const api = specify(s, () => Response.json({ token, renewed }, { status: 401, headers }));
          const credentials = s.let("credentials", () => [token, session]);
          s.test("a", async (t) => {
            api.headers.get(t).set("authorization", `Bearer ${credentials.get(t)[0]}`);
            api.cookies.get(t).set("id", session);
            await api.reply(t, { query: { token }, headers: { cookie: "pin=123" } });
          });
        });
        for (const secret of [token, session, renewed, "pin=123"]) {
          t.must.notContains(report, secret);
        }
        t.must.contains(
          report,
          "> authorization: [hidden]\n    > cookie: id=[hidden]; pin=[hidden]",
        );
        t.must.contains(report, "< set-cookie: id=[hidden]; Path=/");
      });

      s.test("no credential that was escaped, unescaped or unquoted on the way", async (t) => {
        const secrets = t.random.array(3, () => t.random.hex(20));
        const token = `a b~+/${secrets[0]}`;
        const { report } = await sandbox((s) => {
          const headers = [`a=s%3A${secrets[1]}`, `b="${secrets[2]}"`]
            .map((cookie): [string, string] => ["set-cookie", cookie]);
          const body = `s:${secrets[1]} ${secrets[2]}`;
          const api = specify(s, () => new Response(body, { status: 401, headers }));
          s.test("a", async (t) => {
            api.headers.get(t).set("authorization", `Bearer ${token}`);
            await api.form().reply(t, { method: "POST", query: { token }, body: { token } });
          });
        });
        for (const secret of secrets) t.must.notContains(report, secret);
        t.must.contains(report, "  POST http://localhost/?token=[hidden]  401\n");
      });

      s.test("its URLs, even if a cookie holds one to return to", async (t) => {
        const headers = { "set-cookie": `next=${encodeURIComponent("http://localhost/cart")}` };
        const report = await reportOf(() => new Response(null, { headers }));
        t.must.contains(report, "  POST http://localhost/orders");
      });

      s.describe("no credential of a request that", (s) => {
        s.table<(api: HttpSpec, t: TestCase) => unknown>({
          "was only built": (api, t) => api.request(t),
          "was refused": (api, t) => api.send(t, { body: "on a GET" }),
          "ran into a loop of redirects": (api, t) => api.send(t, { redirect: "follow" }),
        }, async (t, call) => {
          const secret = t.random.hex(20);
          const { report } = await sandbox((s) => {
            const api = specify(s, () => Response.redirect(`http://localhost/?token=${secret}`));
            const token = s.let("token", () => secret);
            s.test("a", async (t) => {
              api.headers.get(t).set("authorization", `Bearer ${token.get(t)}`);
              await call(api, t);
              t.fail("as planned");
            });
          });
          t.must.contains(report, '= "[hidden]"');
          t.must.notContains(report, secret);
        });
      });

      s.test("only its own exchanges among parallel tests", async (t) => {
        const { report } = await sandbox((s) => {
          s.parallel();
          const api = specify(s, echo);
          s.table(["passing", "failing"], async (t, name) => {
            for (const n of [1, 2]) await api.reply(t, { path: `/${name}/${n}` });
            t.must.equal(name, "passing");
          });
        });
        t.must.equal(
          report.match(/(?<= GET http:..localhost)\S*/g)?.join(),
          "/failing/1,/failing/2",
        );
      });
    });

    s.describe("fails", (s) => {
      const error = s.let("error", (t) => t.random.error());

      s.table(
        { "with the handler's error": false, "even if that is caught": true },
        async (t, catches) => {
          const { results, report } = await sandbox((s) => {
            const api = specify(s, () => Promise.reject(error.get(t)));
            s.test("a", (t) => catches ? api.send(t).catch(() => {}) : api.send(t));
          });
          t.must.length(results[0].errors, 1);
          t.must.same(results[0].errors[0], error.get(t));
          t.must.contains(report, "  no response: ");
        },
      );

      s.test("with the error of a body that the test did not read", async (t) => {
        const { results } = await sandbox((s) => {
          const api = specify(s, () => {
            const feed = new Feed();
            feed.fail(error.get(t));
            return new Response(feed.stream);
          });
          s.test("a", (t) => api.send(t));
        });
        t.must.equal(results[0].errors, [error.get(t)]);
      });

      s.test("with the error of a cancel", async (t) => {
        const { results } = await sandbox((s) => {
          const cancel = () => Promise.reject(error.get(t));
          const api = specify(s, () => new Response(new ReadableStream({ cancel })));
          s.test("a", (t) => api.send(t));
        });
        t.must.equal(results[0].errors, [error.get(t)]);
      });

      s.describe("if the handler returns", (s) => {
        s.table<[() => unknown, string]>({
          "nothing": [() => {}, "The handler of POST /orders returned undefined, not a Response"],
          "plain data": [() => ({ status: 200 }), "returned an object, not a Response"],
          "a network error": [() => Response.error(), "returned Response.error()"],
          "a used body": [async () => {
            const response = new Response("hi");
            await response.text();
            return response;
          }, "whose body was already read"],
          "a length but no body": [
            () => new Response(null, { headers: { "content-length": "3" } }),
            "no body, but a content-length of 3",
          ],
          "a control character": [() => new Response(null, { headers: { a: "\x01" } }), "U+0001"],
        }, async (t, [handler, text]) => t.must.contains(await reportOf(handler as Handler), text));
      });

      s.test("if send is not awaited", async (t) => {
        const { messages } = await sandbox((s) => {
          const api = specify(s, echo);
          s.test("a", (t) => void api.send(t));
        });
        t.must.length(messages, 1);
        t.must.contains(String(messages[0]), "send was still pending");
      });

      s.describe("on timeout, and aborts the request", (s) => {
        s.table({ send: "send", reply: "reply" } as const, async (t, call) => {
          let signal: AbortSignal;
          const { report } = await sandbox((s) => {
            const api = specify(s, (request) => (signal = request.signal, new Promise(() => {})));
            s.test("a", { timeout: 300 }, (t) => api[call](t));
          });
          t.must.contains(report, `Still pending: ${call}`);
          t.must.contains(report, "  no response");
          await t.eventually((t) => t.must.true(signal.aborted));
        });
      });

      s.test("if t.eventually gives up, and aborts the request of its last try", async (t) => {
        let signal: AbortSignal;
        const { messages } = await sandbox((s) => {
          const api = specify(s, (request) => (signal = request.signal, new Promise(() => {})));
          s.test("a", async (t) => {
            await t.must.rejects(() => t.eventually((t) => api.reply(t), { waitTimeout: 200 }));
            await t.eventually((t) => t.must.true(signal.aborted));
            t.fail("as planned");
          });
        });
        t.must.equal(messages, ["as planned"]);
      });

      s.test("on timeout while it reads a flood", async (t) => {
        const flood = new Flood("x");
        const { messages } = await sandbox((s) => {
          const api = specify(s, () => new Response(flood.stream));
          s.test("a", { timeout: 300 }, async (t) => (await api.send(t)).text());
        });
        t.must.length(messages, 1);
        t.must.true(flood.cancelled);
      });
    });

    s.test("is not one whose body's cancel never settles", async (t) => {
      const { statuses } = await sandbox((s) => {
        const cancel = () => new Promise<void>(() => {});
        const api = specify(s, () => new Response(new ReadableStream({ cancel })));
        s.test("a", (t) => api.send(t));
      });
      t.must.equal(statuses, { a: "passed" });
    });

    s.test("is not needed for debug to print each exchange", async (t) => {
      const printed: string[] = [];
      const { log } = console;
      t.defer(() => console.log = log);
      console.log = (text) => printed.push(text);
      await sandbox((s) => {
        const api = httpSpec(s, () => echo, { transport, debug: true });
        s.test("a", async (t) => {
          await api.reply(t, { path: "/1", headers: { authorization: "Bearer 0123456789" } });
          await api.send(t, { path: "/2" });
        });
      });
      t.must.equal(printed.map((text) => text.split("\n", 2).join(" ")), [
        "sandbox > a > GET http://localhost/1",
        "sandbox > a > GET http://localhost/2",
      ]);
      t.must.contains(printed[0], '"authorization":"Bearer [hidden]"');
    });
  });

  s.test("keeps a copy of a body's start, and no view of the rest", (t) => {
    const chunk = bytes("a".repeat(1_000_000));
    const excerpt = new Excerpt();
    excerpt.set(chunk);
    chunk.fill(0);
    t.must.equal(excerpt.lines(String), ["a".repeat(2048), "(cut at 2 KB, of 1000000 bytes)"]);
  });
});
