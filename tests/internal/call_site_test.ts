import config from "../../deno.json" with { type: "json" };
import { spec } from "../../mod.ts";
import { parseFrame, toPath, userFrames } from "../../internal/call_site.ts";

spec("stack frames", (s) => {
  s.table({
    "    at file:///a/b.ts:3:9": "file:///a/b.ts",
    "    at async file:///a/b.ts:3:9": "file:///a/b.ts",
    "    at async Object.fn [as x] (/a (copy)/b.ts:3:9)": "/a (copy)/b.ts",
    "    at /a (copy)/b.ts:3:9": "/a (copy)/b.ts",
    "    at <anonymous> (C:\\a\\b.ts:3:9)": "C:\\a\\b.ts",
  }, (t, file) => t.must.equal(parseFrame(t.name), { file, line: 3, column: 9 }));

  s.it("are the user's unless they are ours or the runtime's", (t) => {
    const ours = new URL("../../spec/spec.ts", import.meta.url).href;
    const files = [ours, toPath(ours), "ext:cli/40_test.js", "node:internal/a", import.meta.url];
    const frames = userFrames(files.map((file) => `    at f (${file}:1:1)`).join("\n"));
    t.must.equal(frames.map(({ place }) => place.file), [import.meta.url]);
  });

  s.it("are ours in every folder that ships", (t) => {
    const stack = config.publish.include.filter((path) => path.endsWith("/"))
      .map((folder) => `    at f (${new URL(`../../${folder}a.ts`, import.meta.url)}:1:1)`);
    t.must.notEmpty(stack);
    t.must.equal(userFrames(stack.join("\n")), []);
  });

  s.describe("name files by path", (s) => {
    s.table({
      "file:///a%20b/100%.ts": "/a b/100%.ts",
      "file:///C:/a.ts": "C:/a.ts",
      "file://server/share/a.ts": "//server/share/a.ts",
      "file:///%C3%A9/p%2541/%ff.ts": "/é/p%41/%ff.ts",
      "file:///c#/why?/a#b.ts": "/c#/why?/a#b.ts",
      "file:///next.js#2/a.ts": "/next.js#2/a.ts",
      "file:///c%23/a.ts?again=1": "/c#/a.ts",
      "file:///a.mjs#again": "/a.mjs",
      "/p%41/a.ts": "/p%41/a.ts",
    }, (t, path) => t.must.equal(toPath(t.name), path));
  });

  s.it("keep a percent sign that Deno has decoded", (t) => {
    t.must.equal(toPath(parseFrame("    at file:///p%41/a.ts:1:1")!.file), "/p%41/a.ts");
  });
});
