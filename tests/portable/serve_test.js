import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { httpSpec, spec } from "@testcase/testcase";
import { ask, ECHOES, onEachTransport, SANITIZED, UPGRADE } from "./support.js";

spec("a WebSocket", (s) => {
  const plain = httpSpec(s, () => createServer((_, response) => response.end("plain")));

  for (const [name, echoing] of Object.entries(ECHOES)) {
    const makeApp = () => echoing((text) => `echo ${text}`);
    s.describe(`of ${name}`, (s) => {
      const api = httpSpec(s, makeApp);

      s.it("talks through serve, and is closed with the test", async (t) => {
        t.defer(() => socket.closed); // Cleanups run last to first, so this follows the server's.
        const socket = ask(await api.serve(t), "hi");
        t.must.equal(await socket.answer, "echo hi");
      });

      onEachTransport(s, (s, transport) => {
        const api = httpSpec(s, makeApp, { transport });

        s.table({ whole: UPGRADE, bare: { upgrade: "websocket" } }, async (t, headers) => {
          t.must.contains((await t.must.rejects(api.send(t, { headers }))).message, "api.serve(t)");
        });

        if (name === "ws") return;
        s.it("may be declined through send", async (t) => {
          t.must.equal((await api.send(t, { path: "/denied", headers: UPGRADE })).status, 401);
        });
      });
    });
  }

  s.it("is an ordinary request to a server that takes none", async (t) => {
    t.must.equal(await plain.reply(t, { headers: UPGRADE }), "plain");
  });
});

spec("serve", SANITIZED, (s) => {
  const api = httpSpec(s, () => async (request, { remoteAddr }) => {
    return new Response(`${request.url} ${remoteAddr.hostname} ${await request.text()}`);
  });

  s.it("gives one loopback URL, which ends with the test", async (t) => {
    t.defer(() => t.must.rejects(fetch(url)));
    const url = await api.serve(t);
    t.must.matches(url, /^http:\/\/127\.0\.0\.1:\d+$/);
    t.must.equal(await api.serve(t), url);
    for (const body of ["one", "x".repeat(3_000_000)]) {
      const response = await fetch(`${url}/a?b`, { method: "PUT", body });
      t.must.startsWith(response.headers.get("content-type"), "text/plain");
      t.must.true(await response.text() === `${url}/a?b 127.0.0.1 ${body}`);
    }
  });

  s.it("states the length of a short body", async (t) => {
    api.handler.set(t, () => Response.json("tea"));
    const response = await fetch(await api.serve(t));
    t.must.equal([response.headers.get("content-length"), await response.json()], ["5", "tea"]);
  });

  s.it("gives the handler the info that the test states", async (t) => {
    api.info.set(t, { stage: "test" });
    api.handler.set(t, (_, info) => Response.json(info));
    t.must.equal(await (await fetch(await api.serve(t))).json(), { stage: "test" });
  });

  s.it("streams, and cancels an endless body with the test", async (t) => {
    let cancelled = false;
    t.defer(async () => {
      t.must.true(cancelled);
      await t.must.rejects(reader.read());
    });
    const start = (stream) => stream.enqueue(new TextEncoder().encode("first"));
    const cancel = () => void (cancelled = true);
    api.handler.set(t, () => new Response(new ReadableStream({ start, cancel })));
    const reader = (await fetch(await api.serve(t))).body.getReader();
    t.must.equal(new TextDecoder().decode((await reader.read()).value), "first");
  });

  s.it("closes while the client does not read a flood", async (t) => {
    t.defer(() => t.must.rejects(response.arrayBuffer()));
    const pull = (stream) => stream.enqueue(new Uint8Array(1_000_000));
    api.handler.set(t, () => new Response(new ReadableStream({ pull })));
    const response = await fetch(await api.serve(t));
    await sleep(100);
  });

  s.it("closes while the handler does not read an upload", async (t) => {
    t.defer(async () => t.must.equal(await response, "cut"));
    api.handler.set(t, () => new Promise(() => {}));
    const init = { method: "POST", body: new Uint8Array(30_000_000) };
    const response = fetch(await api.serve(t), init).catch(() => "cut");
    await sleep(100);
  });

  s.table({
    "does not wait for a handler that never answers": (called) => () => new Promise(called),
    "nor for a listener": (called) => createServer(called),
  }, async (t, makeApp) => {
    let response;
    t.defer(async () => t.must.equal(await response, "cut"));
    await new Promise((called) => {
      api.handler.set(t, makeApp(() => called()));
      response = api.serve(t).then(fetch).catch(() => "cut");
    });
  });
});
