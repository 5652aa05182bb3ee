// Saving the rows in view, whole and in the table's order. Each cell is as it was written.

const formulas = new Set(data.formulas);

/** Text is quoted, and gets an apostrophe where a spreadsheet would take it for a formula. */
function csvCell(cell, isNumeric) {
  const isBare =
    isNumeric && !formulas.has(cell) && /^[-+\w.]*$/.test(cell.replace(data.decimal, "."));
  return isBare || !cell ? cell : `"${formulas.has(cell) ? "'" : ""}${cell.replaceAll('"', '""')}"`;
}

function saveRows() {
  const delimiter = data.decimal === "," ? ";" : ",";
  const lines = [
    data.columns.map((name) => csvCell(name, false)),
    ...table.rows.map((row) =>
      row.cells.map((cell, column) => csvCell(cell, data.isNumeric[column])),
    ),
  ];
  const text = lines.map((cells) => `${cells.join(delimiter)}\n`).join("");
  // Without the mark, Excel would read it in a code page.
  const file = new Blob([/[^\0-\x7f]/.test(text) ? "\ufeff" : "", text], { type: "text/csv" });
  const link = Object.assign(element("a"), {
    href: URL.createObjectURL(file),
    download: "trade-offs.csv",
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}
