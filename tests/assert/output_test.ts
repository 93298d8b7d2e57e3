import assert from "node:assert/strict";

Deno.test("Deno prints a failure once, from the user's line, and without colour in a pipe", async () => {
  const folder = await Deno.makeTempDir();
  try {
    await Deno.writeTextFile(
      `${folder}/user_test.js`,
      `import { must } from "${new URL("../../assert/mod.ts", import.meta.url)}";
      Deno.test("sync", () => must.equal([1], [2]));
      Deno.test("async", () => must.rejects(Promise.resolve(), Error, "First\\nSecond"));`,
    );
    const { stdout } = await new Deno.Command(Deno.execPath(), {
      args: ["test", "--no-config", "--no-check", folder],
      env: { NO_COLOR: "" },
    }).output();
    const output = new TextDecoder().decode(stdout);
    assert.equal(output.match(/\n- {3}\[0\] 2\n\+ {3}\[0\] 1\n/g)?.length, 1);
    assert.equal(output.match(/Second\n/g)?.length, 1);
    assert.match(output, /\n {2}\]\n(.*\n.*\^.*\n)? +at .*user_test\.js/);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});
