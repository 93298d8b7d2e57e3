import http from "node:http";
import type { AddressInfo } from "node:net";
import { fakeService, remote, type Spec, spec, type TestCase, virtualClock } from "../../mod.ts";
import { sandbox, type SandboxOptions } from "../support/sandbox.ts";

const ORIGIN = "https://stock.example.test";

interface Counter {
  read(): Promise<number>;
  write(count: number): Promise<unknown>;
}

type DeclareCounter = (s: Spec) => (t: TestCase) => Counter;

const COUNTERS: Record<string, DeclareCounter> = {
  "a fake service"(s) {
    const [service, row] = [fakeService(s, ORIGIN), s.letValue({ count: 0 })];
    service.route("GET /count").answer.let(s, (t) => () => row.get(t));
    service.route("PUT /count/:to").answer.let(s, (t) => ({ params }) => {
      row.get(t).count = Number(params.to);
      return {};
    });
    return () => ({
      read: async () => (await (await fetch(`${ORIGIN}/count`)).json()).count,
      write: async (count) => (await fetch(`${ORIGIN}/count/${count}`, { method: "PUT" })).text(),
    });
  },
  "a remote": () => (t) => {
    let stored = 0;
    return remote(t, "db", {
      read: () => Promise.resolve(stored),
      write: (count: number) => Promise.resolve(stored = count),
    }, ["read", "write"]);
  },
};

/** Sends requests that each add 1 to a counter, through a server that is older than the test. */
function addThroughServer(declare: DeclareCounter, requests: number, options: SandboxOptions) {
  return sandbox((s) => {
    virtualClock(s, { auto: true });
    const newCounter = declare(s);
    let [counter, url] = [undefined as Counter | undefined, ""];
    const server = http.createServer((_, response) => {
      counter!.read().then((count) => counter!.write(count + 1))
        .then(() => response.end("added"), () => response.end("failed"));
    });
    s.beforeAll(async () => {
      await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
      url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    });
    s.afterAll(() => new Promise((resolve) => server.close(resolve).closeAllConnections()));
    s.it("adds", async (t) => {
      counter = newCounter(t);
      const start = Date.now();
      const add = async () => await (await fetch(url)).text();
      await Promise.all(Array.from({ length: requests }, add));
      t.faults.stop();
      t.must.equal(await counter.read(), requests);
      t.must.less(Date.now() - start, 1_000);
    });
  }, { timeout: 0, ...options });
}

spec("the handler of a server from before the test", { timeout: 60_000 }, (s) => {
  s.describe("is not waited for while it is parked in a call to", (s) => {
    s.table(COUNTERS, async (t, declare) => {
      const { report } = await addThroughServer(declare, 3, { races: true });
      t.must.matches(report, /expected: 3\s+actual: +[12]/);
      t.must.notContains(report, "Overtaken");
    });
  });

  s.describe("is not waited for while it gets a slow reply from", (s) => {
    s.table(COUNTERS, async (t, declare) => {
      const { report } = await addThroughServer(declare, 1, { faults: { kinds: ["slow"] } });
      t.must.contains(report, "took ten minutes");
      t.must.notContains(report, "Overtaken");
    });
  });
});
