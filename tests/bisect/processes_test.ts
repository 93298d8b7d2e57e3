import { spec, type TestCase } from "../../spec/mod.ts";
import { BISECT, DENO_TEST, isAlive, Suspects } from "./support.ts";

spec("the processes that bisect starts", { timeout: 120_000 }, (s) => {
  s.parallel({ limit: 2 });
  const project = s.let("project", (t) => t.use(new Suspects("")));
  const pidsOf = (t: TestCase) => project.get(t).read("pids").trim().split(" ").map(Number);

  s.describe("end when it is interrupted, even those that resist or leave the group", (s) => {
    s.table({ SIGINT: 130, SIGTERM: 143, SIGHUP: 129 }, async (t, exitCode) => {
      const { folder, temporary } = project.get(t);
      project.get(t).spec(
        "a_test.ts",
        `spec("a", { timeout: 60_000 }, (s) => s.it("hangs", () => {
          Deno.addSignalListener("SIGTERM", () => Deno.writeTextFileSync("asked", "first"));
          const args = ["-c", "trap '' TERM; sleep 60"];
          const children = [false, true].map((detached) => new Deno.Command("sh", { args, detached }).spawn());
          Deno.writeTextFileSync("pids", [Deno, ...children].map(({ pid }) => pid).join(" "));
          return new Promise(() => {});
        }));`,
      );
      const bisect = new Deno.Command(Deno.execPath(), {
        args: ["run", "-A", BISECT, "--seed=1", ...DENO_TEST, "-A"],
        cwd: folder,
        env: { TMPDIR: temporary },
        stderr: "piped",
        signal: t.signal,
      }).spawn();
      await t.eventually((t) => t.must.length(pidsOf(t), 3), {
        waitTimeout: 60_000,
        waitDuration: 20,
      });
      t.must.equal(pidsOf(t).filter(isAlive), pidsOf(t));
      t.must.length(project.get(t).leftovers, 1);

      bisect.kill(t.path.at(-1) as Deno.Signal);

      t.must.equal((await bisect.output()).code, exitCode);
      t.must.equal(project.get(t).read("asked"), "first");
      t.must.empty(project.get(t).leftovers);
      await t.eventually((t) => t.must.empty(pidsOf(t).filter(isAlive)));
    });
  });

  s.it("do not outlast their run", async (t) => {
    const { code } = await project.get(t).bisect(["sh", "-c", "sleep 60 & echo $! > pids"]);
    t.must.equal(code, 2);
    await t.eventually((t) => t.must.empty(pidsOf(t).filter(isAlive)));
  });
});
