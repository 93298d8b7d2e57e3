import { fileURLToPath } from "node:url";
import config from "../../deno.json" with { type: "json" };
import { spec } from "../../spec/mod.ts";
import { run, succeed } from "../runtimes/harness/command.ts";

const ROOT = new URL("../../", import.meta.url);
const ENTRY_POINTS = Object.values(config.exports);
const here = { cwd: fileURLToPath(ROOT) };

interface Module {
  specifier: string;
}

spec("the published package", { timeout: 120_000 }, (s) => {
  const dryRun = s.shared(() =>
    run([Deno.execPath(), "publish", "--dry-run", "--allow-dirty"], here)
  );
  /** Every module that an entry point reaches, relative to the root if it is ours. */
  const reached = s.shared(async () => {
    const all = new Set<string>();
    for (const entry of ENTRY_POINTS) {
      const info = await succeed([Deno.execPath(), "info", "--json", "--quiet", entry], here);
      for (const { specifier } of JSON.parse(info).modules as Module[]) {
        all.add(specifier.replace(ROOT.href, ""));
      }
    }
    return [...all];
  });

  s.it("passes a dry run with no warning", async (t) => {
    const { code, output } = await dryRun.get(t);
    t.log(output);
    t.must.equal(code, 0);
    t.must.notMatches(output, /^\s*warning/im);
  });

  s.it("holds the library, the README and the licence, and nothing else", async (t) => {
    const { output } = await dryRun.get(t);
    const files = [...output.matchAll(/^ +(file:\S+) \(/gm)]
      .map(([, url]) => url.replace(ROOT.href, ""));
    t.must.containsExactly(files, [...await reached.get(t), "LICENSE", "README.md", "deno.json"]);
  });

  s.it("imports nothing but its own files", async (t) => {
    t.must.empty((await reached.get(t)).filter((specifier) => specifier.includes(":")));
  });

  s.describe("has JSDoc", (s) => {
    s.table(config.exports, async (t, entry) => {
      t.must.matches(await Deno.readTextFile(new URL(entry, ROOT)), /^\/\*\*[^]*?@module\b/);
    });

    // Together, as JSR shows them, since a type of one entry point links to those of another.
    s.it("on every export, with no type that readers cannot follow", async (t) => {
      const { output } = await run([Deno.execPath(), "doc", "--lint", ...ENTRY_POINTS], here);
      t.must.equal(output.trim(), `Checked ${ENTRY_POINTS.length} files`);
    });
  });
});
