import config from "../../deno.json" with { type: "json" };
import manifest from "../../package.json" with { type: "json" };
import { spec } from "../../spec/mod.ts";
import { DENO } from "../runtimes/harness/runtimes.ts";

spec("package.json", (s) => {
  s.it("has the name, version and licence of deno.json", (t) => {
    const { name, version, license } = config;
    t.must.contains(manifest, { name, version, license });
  });

  s.it("exports the built form of each entry point", (t) => {
    const built = Object.entries(config.exports)
      .map(([name, source]) => [name, source.replace(/^\.\/(.*)\.ts$/, "./dist/$1.js")]);
    t.must.equal(Object.entries(manifest.exports), built);
  });

  s.it("has no dependencies, which Deno would install for everyone", (t) => {
    t.must.empty(Object.keys(manifest).filter((key) => /dependencies$/i.test(key)));
  });

  s.it("builds with the Deno that the conformance suite pins", (t) => {
    t.must.contains(manifest.scripts.prepare, `deno@${DENO.version} `);
  });
});
