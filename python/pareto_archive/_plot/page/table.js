// The table of the rows in view. Only those that are scrolled to are in the document.

const listing = byId("listing"),
  tableBody = byId("rows").tBodies[0];
const ROW_HEIGHT = 24,
  ROWS_AT_ONCE = 60,
  SWATCH_WIDTH = 28,
  WIDEST_COLUMN = 280;
const collator = new Intl.Collator(undefined, { numeric: true });
const table = {
  rows: [],
  columns: [],
  lines: new Map(),
  sortBy: null,
  isDescending: false,
  page: 0,
};

/** NaN if the cell is no plain number. An objective has its value, however it was written. */
function numberIn(row, column) {
  const value = row.point[data.objectives.indexOf(column)];
  if (typeof value === "number") return value;
  const text = row.cells[column].replace(data.decimal, ".").replace(/inf(inity)?/i, "Infinity");
  const number = text ? Number(text) : NaN;
  return value && Number.isNaN(number) ? Number(`${value}Infinity`) : number;
}

/** For each column, the digits to show, and its largest size, which sets the notation. */
const formats = data.columns.map((_, column) => {
  const k = data.objectives.indexOf(column),
    rows = listedRows.filter((row) => typeof row.point[k] !== "string");
  const values = data.isNumeric[column]
    ? rows.map((row) => numberIn(row, column)).filter(Number.isFinite)
    : [];
  const [low, high] = [Math.min, Math.max].map((pick) =>
    values.reduce((a, b) => pick(a, b), values[0] ?? 0),
  );
  return { digits: digitsFor(low, high, 4), size: Math.min(Math.max(-low, high), 1) };
});

/** A long fraction is rounded. All else stays as written: a whole number may be an id or a seed. */
function shownText(row, column) {
  const cell = row.cells[column],
    value = numberIn(row, column),
    { digits, size } = formats[column];
  const [, whole, fraction] = /^[-+]?(\d*)[.,](\d+)(e[-+]?\d+)?$/i.exec(cell) ?? [];
  const isLong = fraction && (whole + fraction).replace(/^0+/, "").length > digits;
  if (byId("digits").checked || !data.isNumeric[column] || !isLong || !Number.isFinite(value))
    return shortened(cell, 300);
  return written([value, size], digits, true)[0]
    .replaceAll(",", "")
    .replace(".", data.decimal)
    .replace("−", "-");
}

function sorted(rows) {
  const column = table.sortBy,
    sign = table.isDescending ? -1 : 1;
  if (column === null) return rows;
  const isNumeric = data.isNumeric[column];
  const keyed = rows.map((row) => ({
    row,
    text: row.cells[column],
    value: isNumeric ? numberIn(row, column) : 0,
  }));
  // Empty cells come last either way. Whole numbers too long for a float go by their text.
  const isMissing = ({ text, value }) => !text || Number.isNaN(value);
  const byText = (a, b) =>
    a.text === b.text ? 0 : (a.value < 0 ? -1 : 1) * collator.compare(a.text, b.text);
  keyed.sort((a, b) => isMissing(a) - isMissing(b) || sign * (a.value - b.value || byText(a, b)));
  return keyed.map(({ row }) => row);
}

/** The columns in sets that each fit the window, and the width that each column needs. */
function columnPages(room) {
  const sample = listedRows.filter((_, n) => n < 30 || n % Math.ceil(listedRows.length / 60) === 0);
  const widths = data.columns.map((name, column) => {
    const cells = widest(
      sample.map((row) => shownText(row, column)),
      pickedRows.length ? "bold 13px" : "13px",
    );
    const heading = textWidth(shortened(name, 40), "bold 13px"),
      padding = data.isNumeric[column] ? 20 : 34;
    return Math.min(
      Math.max(cells, Math.min(heading, Math.max(80, heading / 2.5)) + 12) + padding,
      WIDEST_COLUMN,
      room / 2,
    );
  });
  const all = data.columns.map((_, column) => column),
    total = (columns) => columns.reduce((sum, column) => sum + widths[column], 0);
  if (total(all) <= room) return [[all], widths];
  // The column that names the rows stays on every page, and the objectives come next.
  const [first, ...rest] = new Set([data.label ?? 0, ...data.objectives, ...all]),
    pages = [[first]];
  for (const column of rest) {
    if (total([...pages.at(-1), column]) > room && pages.at(-1).length > 1) pages.push([first]);
    pages.at(-1).push(column);
  }
  return [pages, widths];
}

/** The first column names a picked row that has no label, and warns of one that is not kept. */
const markOf = (row) =>
  [row.isPicked && !row.cells.includes(row.name) && row.name, !row.isKept && "not kept"]
    .filter(Boolean)
    .join(", ");

function drawHeadings() {
  const markWidth = SWATCH_WIDTH + 8 + widest(pickedRows.map(markOf), "bold 13px"),
    room = listing.clientWidth - markWidth;
  const [pages, widths] = columnPages(room);
  table.page %= pages.length;
  table.columns = pages[table.page];
  Object.assign(byId("more-columns"), {
    hidden: pages.length < 2,
    textContent: `More columns (${table.page + 1} of ${pages.length})`,
  });
  const stretch = room / table.columns.reduce((sum, column) => sum + widths[column], 0);
  const line = element("tr");
  line.appendChild(element("th")).style.width = `${markWidth}px`;
  for (const column of table.columns) {
    const heading = line.appendChild(element("th", "", data.isNumeric[column] ? "number" : ""));
    const button = heading.appendChild(breakable("button", shortened(data.columns[column], 40)));
    heading.style.width = `${Math.floor(widths[column] * stretch)}px`;
    button.title = `Sort by ${data.columns[column]}`;
    button.addEventListener("click", () => {
      // An objective starts with its best.
      const isMaximized = Boolean(axes[data.objectives.indexOf(column)]?.isMaximized);
      table.isDescending = table.sortBy === column ? !table.isDescending : isMaximized;
      table.sortBy = column;
      listRows();
    });
  }
  byId("rows").tHead.replaceChildren(line);
}

function drawLines() {
  const first = clamped(
    Math.floor(listing.scrollTop / ROW_HEIGHT) - 10,
    0,
    Math.max(0, table.rows.length - ROWS_AT_ONCE),
  );
  const rows = table.rows.slice(first, first + ROWS_AT_ONCE);
  table.lines = new Map(
    rows.map((row) => {
      const line = element("tr", "", standsOut(row) ? "row picked" : "row"),
        swatch = element("span", "", "swatch");
      const ownColor = state.view === "parallel" ? row.lineColor : style.PICKED_COLORS[0];
      swatch.style.background = standsOut(row) ? ownColor : colorOf(row);
      line.appendChild(element("td")).append(swatch, markOf(row));
      for (const column of table.columns) {
        const cell = element("td", shownText(row, column), data.isNumeric[column] ? "number" : "");
        line.appendChild(cell).title = row.cells[column];
      }
      line.classList.toggle("lit", row === state.pointed);
      line.addEventListener("pointermove", () => pointAt(row));
      return [row, line];
    }),
  );
  const spacer = (count) => {
    const line = element("tr");
    line.style.height = `${count * ROW_HEIGHT}px`;
    return line;
  };
  tableBody.replaceChildren(
    spacer(first),
    ...table.lines.values(),
    spacer(table.rows.length - first - rows.length),
  );
}

function listRows() {
  table.rows = sorted(listedRows.filter(isInView));
  [...byId("rows").tHead.rows[0].cells].slice(1).forEach((heading, n) => {
    const way = table.isDescending ? "descending" : "ascending";
    heading.setAttribute("aria-sort", table.columns[n] === table.sortBy ? way : "none");
  });
  const nKept = table.rows.filter((row) => row.isKept).length,
    nOthers = table.rows.length - nKept;
  const others = nOthers
    ? `, and ${counted(nOthers)} ${data.picked.name} that ${nOthers === 1 ? "is" : "are"} not kept`
    : "";
  byId("count").textContent =
    `${counted(nKept)} of ${counted(keptRows.length)} kept rows in view${others}`;
  byId("save").disabled = !table.rows.length;
  listing.scrollTop = 0;
  drawLines();
}

function scrollToRow(row) {
  const place = table.rows.indexOf(row) * ROW_HEIGHT,
    room = listing.clientHeight - byId("rows").tHead.offsetHeight;
  if (place < 0 || (listing.scrollTop <= place && place + ROW_HEIGHT <= listing.scrollTop + room))
    return;
  listing.scrollTop = place - (room - ROW_HEIGHT) / 2;
  drawLines();
}
