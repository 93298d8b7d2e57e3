import { Buffer } from "node:buffer";
import { createServer } from "node:http";
import { gzipSync } from "node:zlib";
import { fakeService, httpSpec, spec, stub, virtualClock } from "@testcase/testcase";
import { IS_OLD_DENO, SANITIZED } from "./support.js";

const SHOP = "https://shop.example.test";
const TYPE = { "content-type": "text/plain" };
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Status, headers and body. `cut` loses the connection, and `stall` never ends the body. */
const answers = {
  text: () => [201, { ...TYPE, "x-tea": "green" }, "tea"],
  empty: () => [204, {}, null],
  error: () => [503, TYPE, "down"],
  gzip: () => [200, { ...TYPE, "content-encoding": "gzip" }, gzipSync("packed")],
  cookies: () => [200, [["set-cookie", "a=1"], ["set-cookie", "b=2"]], null],
  echo: ({ method, body, type }) => [200, TYPE, `${method} ${type} ${body}`],
  seeOther: () => [303, { location: "/echo" }, null],
  temporary: () => [307, { location: "/echo" }, null],
  loop: () => [302, { location: "/loop" }, null],
  cut: () => "cut",
  stall: () => "stall",
};

function fakeAnswer({ method, params, headers, body = "" }) {
  const answer = answers[params.name]({ method, body, type: headers.get("content-type") });
  if (answer === "cut") return Response.error();
  if (answer !== "stall") return new Response(answer[2], { status: answer[0], headers: answer[1] });
  return new Response(new ReadableStream({ start: (stream) => stream.enqueue(Buffer.from("a")) }));
}

async function realAnswer(request, response) {
  const { method, url, headers } = request;
  let body = "";
  await new Promise((resolve) => request.on("data", (chunk) => body += chunk).on("end", resolve));
  const answer = answers[url.slice(1)]({ method, body, type: headers["content-type"] ?? null });
  if (answer === "cut") return request.socket.destroy();
  if (answer === "stall") return response.write("a");
  const given = new Headers(answer[1]);
  for (const [name, value] of given) response.setHeader(name, value);
  response.setHeader("set-cookie", given.getSetCookie());
  response.writeHead(answer[0]).end(answer[2] ?? undefined);
}

/** All that a client can tell, but for the headers that a server adds. */
async function observe(origin, path, { abort, ...init }) {
  const controller = new AbortController();
  const seen = {};
  try {
    if (abort === "before") controller.abort();
    const response = await fetch(origin + path, { ...init, signal: controller.signal });
    const { status, ok, redirected, url, headers } = response;
    Object.assign(seen, { status, ok, redirected, path: url.replace(origin, "") });
    seen.headers = [headers.get("x-tea"), headers.get("location"), headers.getSetCookie()];
    const text = response.text();
    if (abort === "in the body") controller.abort();
    seen.text = await text;
  } catch (error) {
    seen.error = error.name === "AbortError" ? "aborted" : error instanceof Error;
  }
  return seen;
}

spec("a fake service looks like a real server", (s) => {
  const shop = fakeService(s, SHOP);
  for (const method of ["GET", "HEAD", "POST"]) {
    shop.route(`${method} /:name`).answer.let(s, () => fakeAnswer);
  }
  const real = httpSpec(s, () => createServer(realAnswer));
  const post = { method: "POST", headers: TYPE, body: "two" };

  s.table({
    "a text": ["/text", {}],
    "HEAD": ["/text", { method: "HEAD" }],
    "no content": ["/empty", {}],
    "an error status": ["/error", {}],
    "a compressed body": ["/gzip", {}],
    "two cookies": ["/cookies", {}],
    "a posted body": ["/echo", post],
    "a 303": ["/seeOther", post],
    "a 307": ["/temporary", post],
    "a manual redirect": ["/seeOther", { redirect: "manual" }],
    "a refused redirect": ["/seeOther", { redirect: "error" }],
    "a loop of redirects": ["/loop", {}],
    "a lost connection": ["/cut", {}],
    "an abort before the call": ["/text", { abort: "before" }],
    "an abort in the body": ["/stall", { abort: "in the body" }],
  }, async (t, [path, init]) => {
    if (IS_OLD_DENO && path === "/cut") t.skip("its node:http cannot cut a connection");
    t.must.equal(await observe(SHOP, path, init), await observe(await real.serve(t), path, init));
  });
});

spec("200 tests at once", { ...SANITIZED, timeout: 30_000 }, (s) => {
  s.parallel({ limit: 201 });
  const realRandom = Math.random;
  const server = httpSpec(s, () => () => new Response("real"));

  s.it("leave a test beside them alone", async (t) => {
    await sleep(20);
    t.must.equal([Math.random, Date.now() > 1e12], [realRandom, true]);
    t.must.equal(await (await fetch(await server.serve(t))).text(), "real");
  });

  s.describe("have their own time, stubs and answers", (s) => {
    virtualClock(s, { auto: true, now: (t) => new Date(t.name * 1e6) });
    const ask = fakeService(s, SHOP).route("POST /ask").json();
    ask.answer.let(s, (t) => () => sleep(+t.name + 1).then(() => [t.name, Date.now()]));

    s.table(Array(200).fill(), async (t) => {
      stub(t, Math, "random", () => +t.name);
      await sleep(1000);
      const response = await fetch(`${SHOP}/ask`, { method: "POST", body: `${Math.random()}` });
      t.must.equal(await response.json(), [t.name, t.name * 1e6 + 1001 + +t.name]);
      t.must.equal(ask.received(t).map(({ body }) => body), [+t.name]);
    });
  });
});
