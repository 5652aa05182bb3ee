// The rows, and what the reader has chosen to see of them. A cell or a name reaches the document
// only as `textContent` or as an attribute's value, so it is never read as markup.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { axes, style } = data;

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** Long names often differ only at one end, so the middle is what goes. */
function shortened(text, length) {
  const letters = [...text],
    half = Math.floor((length - 1) / 2);
  return letters.length <= length
    ? text
    : `${letters.slice(0, half).join("")}…${letters.slice(-half).join("")}`;
}

/** A name that may be broken into lines after a joining sign. */
function breakable(tag, name, className) {
  const node = element(tag, "", className);
  node.append(...name.split(/(?<=[_./])/).flatMap((part) => [part, element("wbr")]));
  return node;
}

const counted = (count) => count.toLocaleString("en-US");

/** `at` is a row's place on each axis. Off the scale, that is the edge, or infinity if grey. */
function rowsOf(layer, more) {
  return layer.points.map((point, n) => ({
    point,
    cells: layer.cells[n],
    kind: layer.name,
    entry: layer.entry ?? layer.name,
    color: layer.color,
    ...more,
    at: point.map((value, k) => {
      if (typeof value === "number") return axes[k].isLog ? Math.log10(value) : value;
      return more.isGrey ? Number(`${value}Infinity`) : axes[k].edges[value];
    }),
  }));
}

const keptRows = data.fronts.flatMap((front) => rowsOf(front, { isKept: true }));
const greyLayers = data.others.map((layer, n) =>
  rowsOf(layer, { isGrey: true, color: style.GREYS[n] }),
);

/** A picked row that is also kept is the same object, so that it is listed once. */
function findPicked() {
  if (!data.picked) return [];
  const key = (row) => JSON.stringify(row.cells),
    picked = rowsOf(data.picked, { color: style.GREYS[1] });
  const twins = new Map(picked.map((row) => [key(row), []]));
  for (const row of keptRows) twins.get(key(row))?.push(row);
  return picked.map((row, n) =>
    Object.assign(twins.get(key(row)).shift() ?? row, {
      isPicked: true,
      name: data.picked.names[n],
      lineColor: data.picked.colors[n],
    }),
  );
}

const pickedRows = findPicked();
/** The rows by the numbers that `data.tags` gives them. */
const numberedRows = [...keptRows, ...pickedRows];
const listedRows = [...pickedRows, ...keptRows.filter((row) => !row.isPicked)];
const mixedRows = data.order.map((n) => keptRows[n]);

const state = {
  view: axes.length === 2 ? "plane" : axes.length === 3 ? "space" : "parallel",
  pair: [0, 1],
  colorBy: data.colorBy,
  /** For each axis, null or the places between which a row is in view. */
  ranges: axes.map(() => null),
  /** The entries of the legend that are switched off. */
  hidden: new Set(),
  showsPicked: true,
  pointed: null,
};

const isOffScale = (row) => row.point.some((value) => typeof value !== "number");
const isWithinRanges = (row) =>
  state.ranges.every((range, k) => !range || (range[0] <= row.at[k] && row.at[k] <= range[1]));
const standsOut = (row) => row.isPicked && state.showsPicked;
const isSwitchedOn = (row) =>
  standsOut(row) || ((row.isKept || row.isGrey) && !state.hidden.has(row.entry));
const isInView = (row) => Boolean(isSwitchedOn(row)) && isWithinRanges(row);
const nameOf = (row) => row.name ?? (data.label === null ? "" : row.cells[data.label]);
const keptMarks = (count) =>
  data.keptMarks[Number(pickedRows.some((row) => standsOut(row) && isInView(row)))][
    Math.ceil(Math.log2(Math.max(count, 1)))
  ];
const shareOf = (place, [low, high]) => (place - low) / (high - low);

function colorOf(row) {
  if (state.colorBy === null || !row.isKept) return row.color;
  const { range, colorStops } = axes[state.colorBy],
    share = clamped(shareOf(row.at[state.colorBy], range), 0, 1);
  const next = Math.max(
    1,
    colorStops.findIndex(([stop]) => stop >= share),
  );
  const [[start, from], [end, to]] = colorStops.slice(next - 1),
    part = shareOf(share, [start, end]);
  const channel = (color, at) => parseInt(color.slice(at, at + 2), 16);
  const mixed = (at) => Math.round((1 - part) * channel(from, at) + part * channel(to, at));
  return `rgb(${[1, 3, 5].map(mixed).join(", ")})`;
}
