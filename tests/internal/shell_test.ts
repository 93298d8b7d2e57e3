import { spec } from "../../mod.ts";
import { quote, withEnvironment } from "../../internal/shell.ts";

spec("shell commands", (s) => {
  s.it("give the shell each word as it is", { runs: 10 }, async (t) => {
    const words = [
      "",
      "~",
      "a=b",
      "*",
      "'\\\n",
      ...t.random.array(20, () => t.random.awkwardString()),
    ]
      .map((word) => word.toWellFormed().replaceAll("\0", ""));
    const line = withEnvironment(["A=1"], ["printf", "%s\\0", ...words], false);
    t.must.notContains(line, "\n");
    const { stdout } = await new Deno.Command("bash", { args: ["-c", line] }).output();
    t.must.equal(new TextDecoder().decode(stdout).split("\0").slice(0, -1), words);
  });

  s.it("leave a plain path unquoted", (t) => t.must.equal(quote("./a/b_test.ts"), "./a/b_test.ts"));

  s.it("set variables through cmd on Windows", (t) => {
    t.must.equal(
      withEnvironment(["A=1"], ["bun", "a b.ts"], true),
      `cmd /c "set A=1&& bun "a b.ts""`,
    );
  });
});
