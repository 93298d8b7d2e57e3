import childProcess from "node:child_process";
import { promisify } from "node:util";
import { spec, spy, stub } from "../../mod.ts";
import { untyped } from "../assert/support.ts";

spec("a spy under util.promisify", (s) => {
  s.it("records the call, and gives what the function's own form gives", async (t) => {
    const exec = stub(t, childProcess, "exec", childProcess.exec);
    t.must.equal(await promisify(childProcess.exec)("echo tea"), { stdout: "tea\n", stderr: "" });
    t.must.equal(exec.calls.map(({ args }) => args), [["echo tea"]]);
  });

  s.it("records one call if that form calls the spy itself", async (t) => {
    const api = { read: (key: string, done: (value: string) => void) => done(key) };
    untyped(api.read)[promisify.custom] = (key: string) => new Promise((ok) => api.read(key, ok));
    const read = stub(t, api, "read", api.read);
    t.must.equal(await untyped(promisify(api.read))("a"), "a");
    api.read("b", () => {});
    t.must.equal(read.calls.map(({ args }) => args[0]), ["a", "b"]);
  });

  s.it("never runs the real function in place of a stand-in", async (t) => {
    const fake = (_: string, done: (error: null, output: string) => void) => done(null, "fake");
    const exec = stub(t, childProcess, "exec", untyped(fake));
    t.must.equal(untyped(await promisify(childProcess.exec)("echo tea")), "fake");
    t.must.calledTimes(exec, 1);
  });
});

spec("a stubbed class", (s) => {
  const sdk = s.let(() => {
    class Base {
      static version = () => 1;
    }
    class Client extends Base {
      static #count = 0;
      static #next() {
        return ++this.#count;
      }
      static next() {
        return this.#next();
      }
      static twice() {
        return [this.next(), this.next()];
      }
      static create() {
        Client.#count++;
        return new this();
      }
      static get count() {
        return this.#count;
      }
      static set count(count) {
        this.#count = count;
      }
    }
    return { Client };
  });

  s.it("has static members that use its private fields", (t) => {
    const Real = sdk.get(t).Client;
    const Client = stub(t, sdk.get(t), "Client", Real);
    Client.count = 10;
    t.must.equal([Client.next(), Client.twice(), Client.count, Real.count], [11, [12, 13], 13, 13]);
    t.must.same(Client.next, Client.next);
  });

  s.it("records the instances that a static method makes with `new this`", (t) => {
    const Client = stub(t, sdk.get(t), "Client", sdk.get(t).Client);
    t.must.instanceOf(Client.create(), Client);
    t.must.calledTimes(Client, 1);
  });

  s.table(["before", "after"], (t, when) => {
    const watch = () => stub(t, sdk.get(t).Client, "next", sdk.get(t).Client.next);
    const early = when === "before" && watch();
    stub(t, sdk.get(t), "Client", sdk.get(t).Client);
    const next = early || watch();
    t.must.equal(sdk.get(t).Client.next(), 1);
    t.must.calledTimes(next, 1);
  });

  s.it("keeps the static members that its stand-in lacks, inherited ones too", (t) => {
    const Client = stub(t, sdk.get(t), "Client", untyped(class {}));
    t.must.equal([Client.next(), Client.version()], [1, 1]);
  });
});

spec("a stubbed function", (s) => {
  const http = s.let(() => ({
    request: Object.assign((): string => "real", { get: () => "got", retries: 1 }),
  }));

  s.it("keeps its own properties, unless the stand-in has them", (t) => {
    stub(t, http.get(t), "request", Object.assign(() => "fake", { retries: 2 }));
    const { request } = http.get(t);
    t.must.equal([request(), request.get(), request.retries], ["fake", "got", 2]);
    t.must.containsExactly(Object.keys(request), ["get", "retries"]);
  });

  s.it("keeps them if the stand-in is a spy already", (t) => {
    stub(t, http.get(t), "request", spy(t, () => "fake"));
    t.must.equal(http.get(t).request.get(), "got");
  });

  s.it("keeps an assignment to one of them from the real function", (t) => {
    const real = http.get(t).request;
    stub(t, http.get(t), "request", () => "fake").retries = 5;
    t.must.equal([http.get(t).request.retries, real.retries], [5, 1]);
  });
});
