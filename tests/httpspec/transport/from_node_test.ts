import { buildRequest, fromNode, httpSpec } from "../../../httpspec/mod.ts";
import { spec } from "../../../spec/mod.ts";
import { sandbox } from "../../support/sandbox.ts";
import { mustRefuse, nextText } from "../support.ts";

// There, node:http imitates neither `socket.server` nor `response.destroy()`.
const skip = globalThis.Deno?.version.deno.startsWith("2.5.") ?? false;

spec("fromNode", { deno: { sanitizeOps: true, sanitizeResources: true } }, (s) => {
  const api = httpSpec(
    s,
    () => fromNode((request, response) => response.end(request.headers.host)),
  );

  s.it("gives the listener the host of the origin", async (t) => {
    api.origin.set(t, "http://shop.example");
    t.must.equal(await api.reply(t), "shop.example");
  });

  s.it("listens on loopback, and no longer than the test", { skip }, async (t) => {
    let server: { listening: boolean; address(): { address: string } };
    t.defer(() => t.must.false(server.listening));
    api.handler.set(
      t,
      fromNode((request, response) => {
        server = request.socket.server;
        response.write("more to come");
      }),
    );
    await api.send(t);
    t.must.equal([server!.listening, server!.address().address], [true, "127.0.0.1"]);
  });

  s.it("lets an abort close the listener's connection", async (t) => {
    const controller = new AbortController();
    let closed = false;
    api.handler.set(
      t,
      fromNode((_, response) => {
        response.on("close", () => closed = true);
        controller.abort();
      }),
    );
    const { signal } = controller;
    t.must.same(await t.must.rejects(() => api.send(t, { signal })), signal.reason);
    await t.eventually((t) => t.must.true(closed));
  });

  s.describe("inside another handler, on a socket", (s) => {
    const inner = fromNode((request, response) => request.pipe(response));
    const outer = httpSpec(s, () => (request) => inner(request), { transport: "socket" });

    s.it("passes the body there and back", async (t) => {
      t.must.equal(await outer.reply(t, { method: "POST", body: "hello" }), "hello");
    });
  });

  s.it("skips an interim response", async (t) => {
    t.must.equal(
      await api.reply(t, { method: "POST", headers: { expect: "100-continue" }, body: "a" }),
      "localhost",
    );
  });

  s.it("rejects with what the listener throws", async (t) => {
    const error = t.random.error();
    for (
      const listener of [() => Promise.reject(error), () => {
        throw error;
      }]
    ) {
      t.must.same(await t.must.rejects(() => fromNode(listener)(buildRequest())), error);
    }
  });

  s.it("fails the test if the listener throws behind a large body that nobody reads", async (t) => {
    const error = t.random.error();
    const { results } = await sandbox((s) => {
      let fail: (error: unknown) => void;
      const failing = new Promise((_, reject) => fail = reject);
      const api = httpSpec(s, () =>
        fromNode((_, response) => {
          response.write("x".repeat(1_000_000));
          return failing;
        }));
      s.test("a", async (t) => {
        await nextText((await api.send(t)).body!.getReader());
        fail(error);
        await failing.catch(() => {});
      });
    });
    t.must.equal(results[0].errors, [error]);
  });

  s.it("does not pass a body that broke off for a whole one", { skip }, async (t) => {
    let destroy: () => void;
    api.handler.set(
      t,
      fromNode((_, response) => {
        destroy = () => response.destroy();
        response.write("half");
      }),
    );
    const reader = (await api.send(t)).body!.getReader();
    t.must.equal(await nextText(reader), "half");
    destroy!();
    await mustRefuse(t, () => reader.read(), "closed the connection before it had answered GET /");
  });

  s.it("refuses what is no listener", (t) => {
    return mustRefuse(t, () => fromNode({} as never), "takes a (req, res) function");
  });
});
