import { spec, type TestCase } from "../../mod.ts";
import { commandLine } from "../../internal/shell.ts";

const awkwardWords = (t: TestCase) =>
  ["", "~", "a=b", "*", "'\\\n", ...t.random.array(20, () => t.random.awkwardString())]
    .map((word) => word.toWellFormed().replaceAll("\0", ""));

spec("a command line", (s) => {
  s.describe("for a POSIX shell", (s) => {
    s.it("gives the program each word and variable as it is", { runs: 10 }, async (t) => {
      const words = awkwardWords(t);
      const env = { A: t.random.pick(words) };
      const print = ["bash", "-c", `printf '%s\\0' "$A" "$@"`, "bash"];
      const line = commandLine({ env, words: [...print, ...words] }, false);
      t.must.notContains(line, "\n");
      const { stdout } = await new Deno.Command("bash", { args: ["-c", line] }).output();
      t.must.equal(new TextDecoder("utf-8", { ignoreBOM: true }).decode(stdout).split("\0"), [
        env.A,
        ...words,
        "",
      ]);
    });

    s.it("leaves plain words unquoted, and unset variables out", (t) => {
      const command = { env: { A: 0, B: undefined }, words: ["bun", "./a/b_test.ts", "C=d,e"] };
      t.must.equal(commandLine(command, false), "A=0 bun ./a/b_test.ts C=d,e");
    });
  });

  s.describe("for PowerShell", (s) => {
    const LEGACY = "$PSNativeCommandArgumentPassing = 'Legacy';";

    s.table({
      "leaves plain words bare": [
        ["deno", "test", "-A", "--allow-net=127.0.0.1", "./a.ts", "C:\\a\\b.ts", "A=1"],
        "deno test -A --allow-net=127.0.0.1 ./a.ts C:\\a\\b.ts A=1",
      ],
      "keeps dashes and commas": [["deno", "--", "ID=a,b", "-r.js"], "deno '--' 'ID=a,b' '-r.js'"],
      "keeps numbers as text": [["a", "1e3", "007", "1kb"], "a '1e3' '007' '1kb'"],
      "expands nothing": [["a", "$b `c", "@d", "#e", "(f);&"], "a '$b `c' '@d' '#e' '(f);&'"],
      "doubles each kind of single quote": [["a", "it's ‘b’"], "a 'it''s ‘‘b’’'"],
      "spells out a line break": [["a", "b\nc"], "a ('b' + [char]10 + 'c')"],
      "calls a quoted program": [["C:\\a b\\node.exe", "c"], "& 'C:\\a b\\node.exe' c"],
      "protects double quotes": [["a", `say "b c"`], `& { ${LEGACY} a '"say ""b c"""' }`],
      "protects an empty word": [["a", ""], `& { ${LEGACY} a '""' }`],
      "protects a last backslash": [["a", "b c\\"], `& { ${LEGACY} a '"b c\\\\"' }`],
    } as Record<string, [string[], string]>, (t, [words, line]) => {
      t.must.equal(commandLine({ words }, true), line);
    });

    s.it("puts the variables back, even after Ctrl-C", (t) => {
      t.must.equal(
        commandLine({ env: { A: 1, B: `"it's"`, C: undefined }, words: ["bun", "a b.ts"] }, true),
        `& { $old = $env:A, $env:B; try { $env:A, $env:B = '1', '"it''s"'; bun 'a b.ts' } ` +
          `finally { $env:A, $env:B = $old } }`,
      );
    });

    s.it("keeps the name of a variable from being code", (t) => {
      t.must.contains(
        commandLine({ env: { "A;}b": 1 }, words: ["c"] }, true),
        "${env:A;`}b} = '1'",
      );
    });

    s.it("is one line, with every quote closed", { runs: 20 }, (t) => {
      const line = commandLine({ words: ["a", ...awkwardWords(t)] }, true);
      t.must.notMatches(line, /\p{Cc}/u);
      t.must.matches(line.replace(/['‘-‛][^'‘-‛]*['‘-‛]/g, ""), /^[\w\s&{}$=;()[\]+./\\:-]*$/);
    });
  });
});
