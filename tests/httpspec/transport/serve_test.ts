// What works is in ../portable/serve_test.js. This is what a served test does when it fails.

import { createServer } from "node:http";
import { type HttpApp, httpSpec } from "../../../httpspec/mod.ts";
import { connect } from "../../../httpspec/net/connect.ts";
import { spec } from "../../../spec/mod.ts";
import { sandbox } from "../../support/sandbox.ts";
import { bytes, echo, Feed } from "../support.ts";

/** Runs a test that serves the app, and fails by itself only if `use` does. */
function served(app: HttpApp, use: (url: string) => Promise<unknown>) {
  return sandbox((s) => {
    const api = httpSpec(s, () => app);
    s.test("a", async (t) => void await use(await api.serve(t)));
  });
}

const ignoreOutcome = (url: string) => fetch(url).then((r) => r.text()).catch(() => {});

spec("a served app", { deno: { sanitizeOps: true, sanitizeResources: true } }, (s) => {
  s.describe("fails the test with the error of", (s) => {
    s.table<(error: unknown) => HttpApp>({
      "a handler": (error) => () => Promise.reject(error),
      "a listener": (error) => createServer(() => Promise.reject(error)),
      "a body": (error) => () => {
        const feed = new Feed();
        feed.fail(error);
        return new Response(feed.stream);
      },
    }, async (t, makeApp) => {
      const error = t.random.error();
      const { results } = await served(makeApp(error), ignoreOutcome);
      t.must.equal(results[0].errors, [error]);
    });
  });

  s.describe("says what is wrong with", (s) => {
    s.table<[unknown, string]>({
      "no Response": [() => {}, "The handler of GET / returned undefined, not a Response"],
      "no listener": [createServer(), 'The server has no listener for "request"'],
      "no app": [{ listen() {} }, "an Express, Koa or Fastify app or a node:http server"],
    }, async (t, [app, text]) => {
      t.must.contains((await served(app as HttpApp, ignoreOutcome)).report, text);
    });
  });

  s.it("has each exchange of a connection in the report, and no credential", async (t) => {
    const secret = t.random.hex(20);
    const { report } = await served(echo, async (url) => {
      const connection = await connect(Number(new URL(url).port));
      await connection.write(bytes(
        "HEAD /1 HTTP/1.1\r\nhost: a\r\n\r\n" +
          "POST /2 HTTP/1.1\r\nhost: a\r\ntransfer-encoding: chunked\r\n\r\n3\r\ntwo\r\n0\r\n\r\n" +
          `GET /3 HTTP/1.1\r\nhost: a\r\ncookie: id=${secret}\r\nconnection: close\r\n\r\n`,
      ));
      while (await connection.read());
      connection.close();
      throw new Error("as planned");
    });
    t.must.equal(
      report.match(/\w+ http:\S+|(?<=\S {2})\d+$|(?<=> )two/gm)?.join(),
      [
        "HEAD http://a/1,200",
        "POST http://a/2,200,two",
        "GET http://a/3,200",
      ].join(),
    );
    t.must.contains(report, '"cookie":"id=[hidden]"');
    t.must.notContains(report, secret);
  });

  s.it("leaves what is not HTTP to the server", async (t) => {
    const api = await served(echo, async (url) => {
      const connection = await connect(Number(new URL(url).port));
      t.defer(connection.close);
      await connection.write(bytes("\x16\x03 hello\r\n\r\n"));
      t.must.startsWith(new TextDecoder().decode(await connection.read()), "HTTP/1.1 400");
    });
    t.must.equal(api.statuses, { a: "passed" });
  });
});
