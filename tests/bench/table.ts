/** Prints rows as a Markdown table. The first is its head. */
export function printTable(rows: string[][]): void {
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  for (const row of rows.toSpliced(1, 0, widths.map((width) => "-".repeat(width)))) {
    console.log(`| ${row.map((cell, i) => cell.padEnd(widths[i])).join(" | ")} |`);
  }
}
