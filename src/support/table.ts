/** Rows of text in columns, for a terminal. Those from `firstNumber` on are aligned to the right. */
export function formatTable(rows: readonly (readonly string[])[], firstNumber = Number.POSITIVE_INFINITY): string {
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0),
  );
  const pad = (cell: string, column: number) =>
    column < firstNumber ? cell.padEnd(widths[column] ?? 0) : cell.padStart(widths[column] ?? 0);
  return rows.map((cells) => `${cells.map(pad).join("  ").trimEnd()}\n`).join("");
}
