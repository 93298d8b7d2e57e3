// The scheduler waits for the real I/O that a test starts, with no `hold`.

import { AsyncResource } from "node:async_hooks";
import { Buffer } from "node:buffer";
import { exec, spawn } from "node:child_process";
import crypto, { scrypt } from "node:crypto";
import fs from "node:fs";
import fsPromises, { readFile } from "node:fs/promises";
import http from "node:http";
import net from "node:net";
import process from "node:process";
import timers from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import zlib from "node:zlib";
import { spec, virtualClock } from "@testcase/testcase";
import { jwtVerify, SignJWT } from "jose";
import { IS_OLD_DENO } from "./support.js";

const { Bun, Deno } = globalThis;
const FILE = fileURLToPath(import.meta.url);
const RUNS = Number(process.env.IO_RUNS ?? 5);
const KEY = new Uint8Array(32).fill(7);
const BYTES = crypto.randomBytes(65_536);
const WASM = new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0]);
const keptScrypt = promisify(scrypt);
const keptReadFile = promisify(fs.readFile);
const outsideTests = AsyncResource.bind((call) => call());
const realSetTimeout = setTimeout;

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const realSleep = (ms) => new Promise((resolve) => realSetTimeout(resolve, ms));
const within = (ms, work) =>
  Promise.race([sleep(ms).then(() => "late"), work().then(() => "done")]);
const listen = (server) =>
  new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(server.address().port)));

async function readAll(stream) {
  const chunks = [];
  for await (const chunk of stream) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** A database that answers each line after a real delay, and a driver with one connection to it. */
async function openDatabase(owner, answer) {
  const server = net.createServer((socket) => {
    socket.setNoDelay(true).on("error", () => {});
    socket.on("data", (query) => answer(socket, String(query).trim()));
  });
  const port = await listen(server);
  const socket = net.connect(port, "127.0.0.1").setNoDelay(true);
  const queue = [];
  let text = "";
  socket.on("data", (chunk) => {
    if (!(text += chunk).endsWith("\n")) return;
    queue.shift().resolve(text.trim());
    text = "";
    if (queue.length > 0) socket.write(`${queue[0].sql}\n`);
  });
  owner.defer(() => (socket.destroy(), server.close()));
  const query = (sql) =>
    new Promise((resolve) => queue.push({ sql, resolve }) === 1 && socket.write(`${sql}\n`));
  return { port, query };
}

async function slowAnswer(socket, query) {
  if (query === "lock") return;
  await realSleep(query === "slow" ? 30 : 2);
  if (query === "large") socket.write("x".repeat(8192));
  if (query === "large") await realSleep(30);
  socket.write(`${query}\n`);
}

const finite = {
  "WebCrypto": () => crypto.webcrypto.subtle.digest("SHA-512", BYTES),
  "jose": async () =>
    jwtVerify(await new SignJWT({}).setProtectedHeader({ alg: "HS256" }).sign(KEY), KEY),
  "pbkdf2": () => promisify(crypto.pbkdf2)("a", "b", 5_000, 32, "sha256"),
  "gzip": () => promisify(zlib.gzip)(BYTES),
  "a brotli stream": () => readAll(zlib.createBrotliCompress().end(BYTES)),
  "CompressionStream": () =>
    readAll(new Blob([BYTES]).stream().pipeThrough(new CompressionStream("gzip"))),
  "fs/promises": () => fsPromises.readFile(FILE),
  "a named import": () => readFile(FILE),
  "a callback": () => new Promise((resolve) => fs.stat(FILE, resolve)),
  "a missing file": () => fsPromises.readFile(`${FILE}.missing`).catch(() => {}),
  "a file handle": async () => {
    const handle = await fsPromises.open(FILE);
    await handle.read(Buffer.alloc(9), 0, 9, 0);
    await handle.close();
  },
  "WebAssembly": () => WebAssembly.compile(WASM),
  "immediates": async () => {
    for (let i = 0; i < 20; i++) await timers.setImmediate();
    for (let i = 0; i < 20; i++) await new Promise((resolve) => setImmediate(resolve));
    for (let i = 0; i < 20 && !IS_OLD_DENO; i++) await timers.scheduler.yield();
  },
  // Deno 2.5 closes the file too late for its own check for leaks.
  ...!IS_OLD_DENO && { "a read stream": () => readAll(fs.createReadStream(FILE)) },
  ...!Bun && {
    "scrypt, kept at load": () => keptScrypt("a", "b", 32, { N: 1024 }),
    "readFile, kept at load": () => keptReadFile(FILE),
  },
  ...Deno && {
    "Deno.readTextFile": () => Deno.readTextFile(FILE),
    "Deno.readDir": () => Array.fromAsync(Deno.readDir(new URL(".", import.meta.url))),
    "a stream of Deno.open": async () => new Response((await Deno.open(FILE)).readable).text(),
  },
  ...Bun && {
    "Bun.file": () => Bun.file(FILE).text(),
    "a stream of Bun.file": () => readAll(Bun.file(FILE).stream()),
    "Bun.password": () => Bun.password.hash("a", { algorithm: "bcrypt", cost: 4 }),
  },
};

const children = {
  exec: () => promisify(exec)("sleep 0.01"),
  ...Deno && {
    "Deno.Command#output": () => new Deno.Command("true").output(),
    "Deno.Command#spawn": () => new Deno.Command("true").spawn().status,
  },
  ...Bun && {
    "Bun.spawn": () => new Response(Bun.spawn(["echo", "a"]).stdout).text(),
    "Bun.$": async () => await Bun.$`sleep 0.01`.text(),
  },
};

spec("under an automatic clock", { timeout: 30_000 }, (s) => {
  const clock = virtualClock(s, { auto: true });
  const database = s.shared((g) => openDatabase(g, slowAnswer));

  s.describe("correct code never sees its deadline", { runs: RUNS }, (s) => {
    s.parallel();
    s.table(finite, async (t, work) => t.must.equal(await within(50, work), "done"));
    s.table(children, async (t, work) => t.must.equal(await within(2000, work), "done"));

    s.describe("in a query over a shared connection", (s) => {
      s.sequential();
      s.table({ one: ["a"], queued: ["a", "slow"], "in two parts": ["large"] }, async (t, sqls) => {
        const ask = async () => Promise.all(sqls.map((await database.get(t)).query));
        t.must.equal(await within(2000, ask), "done");
      });

      if (!Deno) return;
      s.it("of Deno's", async (t) => {
        const { port } = await database.get(t);
        const ask = async () => {
          const socket = t.use(await Deno.connect({ hostname: "127.0.0.1", port }));
          await socket.write(new TextEncoder().encode("a\n"));
          await socket.read(new Uint8Array(9));
        };
        t.must.equal(await within(2000, ask), "done");
      });
    });

    s.describe("in a request to a shared server that takes real time", (s) => {
      const url = s.shared(async (g) => {
        const server = http.createServer(async (_, response) => {
          await realSleep(5);
          response.write("a");
          await realSleep(5);
          response.end("b");
        });
        g.defer(() => (server.close(), server.closeAllConnections()));
        return `http://127.0.0.1:${await listen(server)}`;
      });
      s.it("by fetch", async (t) => {
        const ask = async () => (await fetch(await url.get(t))).text();
        t.must.equal(await within(2000, ask), "done");
      });
    });
  });

  s.describe("a loop that polls until a timer fires ends", (s) => {
    s.table({
      stat: () => fsPromises.stat(FILE),
      setImmediate: () => new Promise((resolve) => setImmediate(resolve)),
    }, async (t, poll) => {
      let [isDone, polls] = [false, 0];
      setTimeout(() => isDone = true, 60_000);
      while (!isDone) await poll(polls++);
      t.must.true(polls > 1000 && polls < 2000);
    });
  });

  s.describe("the test's own server may sleep in virtual time", (s) => {
    const answer = () => sleep(60_000).then(() => new Response("tea"));
    const onNode = async (t) => {
      const server = http.createServer((_, response) =>
        sleep(60_000).then(() => response.end("tea"))
      );
      t.defer(() => (server.close(), server.closeAllConnections()));
      return await listen(server);
    };
    const byFetch = async (port) => await (await fetch(`http://127.0.0.1:${port}`)).text();
    const byGet = (port) =>
      new Promise((resolve) => http.get({ host: "127.0.0.1", port }, (r) => resolve(readAll(r))));
    const native = (t) => {
      const options = { hostname: "127.0.0.1", port: 0, onListen() {}, fetch: answer };
      const server = Deno ? Deno.serve(options, answer) : Bun.serve(options);
      t.defer(() => Deno ? server.shutdown() : server.stop(true));
      return server.port ?? server.addr.port;
    };
    const overTcp = async (t) =>
      (await openDatabase(t, (socket) => sleep(60_000).then(() => socket.write("tea\n")))).query;

    s.table(
      {
        "node:http and fetch": [onNode, byFetch],
        ...!IS_OLD_DENO && {
          "node:http and get": [onNode, byGet],
          "node:net": [overTcp, (query) => query("a")],
        },
        ...(Deno || Bun) && { "the runtime's server": [native, byFetch] },
      },
      { timeout: 8000 },
      async (t, [start, ask]) => {
        const server = await start(t);
        const deadline = setTimeout(() => t.fail("The deadline passed."), 13 * 60_000);
        for (let i = 0; i < 12; i++) t.must.equal(String(await ask(server)), "tea");
        clearTimeout(deadline);
        t.must.equal(clock.get(t).elapsed(), 12 * 60_000);
      },
    );
  });

  s.describe("what may never answer", (s) => {
    s.parallel();
    s.it("misses a deadline that it would miss in real time", async (t) => {
      const child = spawn("sleep", ["0.5"]);
      const closed = new Promise((resolve) => child.on("close", resolve));
      t.must.equal(await within(100, () => closed), "late");
      await clock.get(t).hold(closed);
    });

    s.it("is overtaken after a second, and then no longer waited for", async (t) => {
      const shared = await database.get(t);
      const socket = net.connect(shared.port, "127.0.0.1");
      t.defer(() => socket.destroy());
      socket.write("lock\n");
      for (let i = 0; i < 100; i++) await sleep(3_600_000);
      t.must.equal(clock.get(t).elapsed(), 360_000_000);
    });

    s.it("includes a named pipe", async (t) => {
      if (IS_OLD_DENO) t.skip("it opens a pipe on the main thread, which blocks for good");
      const pipe = `${t.tempDir()}/pipe`;
      await promisify(exec)(`mkfifo ${pipe}`);
      const read = fsPromises.readFile(pipe, "utf8");
      await sleep(200);
      await fsPromises.writeFile(pipe, "tea");
      t.must.equal(await read, "tea");
    });
  });

  s.describe("one test's I/O does not hold up another's clock", { order: "defined" }, (s) => {
    s.parallel();
    let isHashing = true;
    let onStart;
    const started = new Promise((resolve) => onStart = resolve);
    s.it("hashes until the other has slept", async (t) => {
      onStart();
      let rounds = 0;
      for (; isHashing; rounds++) await promisify(scrypt)("a", "b", 32);
      t.must.less(rounds, 100);
    });
    s.it("sleeps", async (t) => {
      await started;
      await sleep(1000);
      isHashing = false;
      t.must.equal(clock.get(t).elapsed(), 1000);
    });
  });

  s.it("a hold lets its work yield", async (t) => {
    t.must.equal(await within(1, () => clock.get(t).hold(t.yield().then(() => t.yield()))), "done");
  });

  if (!Bun) return;
  s.it("Bun.sleep is virtual", async (t) => {
    await Bun.sleep(60_000);
    await Bun.sleep(new Date(Date.now() + 60_000));
    t.must.equal(clock.get(t).elapsed(), 120_000);
  });
});

/** It is started outside every test, so its handler has the clock of a test that runs alone. */
const serveOutside = async (g) => {
  const server = http.createServer((_, response) => sleep(60_000).then(() => response.end("tea")));
  g.defer(() => (server.close(), server.closeAllConnections()));
  return await outsideTests(() => listen(server));
};

spec("a server from before the test", { timeout: 8000 }, (s) => {
  const clock = virtualClock(s, { auto: true });
  const port = s.shared(serveOutside);
  s.beforeAll((g) => port.get(g));

  s.it("may sleep in virtual time", async (t) => {
    const url = `http://127.0.0.1:${await port.get(t)}`;
    for (let i = 0; i < 12; i++) t.must.equal(await (await fetch(url)).text(), "tea");
    t.must.equal(clock.get(t).elapsed(), 12 * 60_000);
  });
});

spec("clock.advance", { timeout: 30_000 }, (s) => {
  const clock = virtualClock(s);
  const database = s.shared((g) => openDatabase(g, slowAnswer));

  s.table(
    {
      "saves a file": (path) => fsPromises.writeFile(path, "a"),
      "makes a query": (_, { query }) => query("a"),
    },
    { name: (_, what) => `runs a job that ${what} and sleeps a second five times` },
    async (t, job) => {
      const [path, store] = [`${t.tempDir()}/a`, await database.get(t)];
      let runs = 0;
      setTimeout(async () => {
        for (; runs < 9; await sleep(1000)) runs += await job(path, store).then(() => 1);
      });
      await clock.get(t).advance(4999);
      t.must.equal(runs, 5);
    },
  );

  s.it("does not wait for a child that was started before it", async (t) => {
    const child = spawn("sleep", ["0.9"]);
    const closed = new Promise((resolve) => child.on("close", resolve));
    const outcome = within(60_000, () => closed);
    await clock.get(t).advance(60_000);
    t.must.equal(await outcome, "late");
    child.kill();
    await closed;
  });
});

spec("t.yield", { runs: RUNS, timeout: 30_000 }, (s) => {
  const database = s.shared((g) => openDatabase(g, slowAnswer));

  s.table(
    {
      "a file": () => readFile(FILE),
      "a query": ({ query }) => query("a"),
    },
    { name: (_, what) => `lets nobody go on while another task waits for ${what}` },
    async (t, io) => {
      const [store, order] = [await database.get(t), []];
      await Promise.all([
        io(store).then(() => order.push("I/O")),
        t.yield().then(() => order.push("parked")),
      ]);
      t.must.equal(order, ["I/O", "parked"]);
    },
  );
});
