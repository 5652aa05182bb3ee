// Draws the data that page.py has put in the page. A cell or a name reaches the document only
// through `textContent`, and reaches Plotly, which reads some HTML, only through `escaped`.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const plot = document.getElementById("plot");
const tip = document.getElementById("tip");
const nObjectives = data.objectives.length;

const COLORS = ["#1f77b4", "#ff7f0e", "#2ca02c", "#9467bd", "#8c564b", "#e377c2", "#bcbd22",
  "#17becf", "#393b79", "#637939", "#e7ba52", "#7b4173"];
const GREYS = ["#c8c8c8", "#8f8f8f", "#dcd2c0"];
const PICKED_COLOR = "#d62728";
const MOST_LISTED_ROWS = 200;
const MOST_NAMED_POINTS = 40;
/** How near to a line, in pixels, the pointer must be. */
const HOVER_DISTANCE = 5;
const MOST_SVG_POINTS = 10000;

// ---- Text

function element(tag, text, className) {
  const node = document.createElement(tag);
  if (text !== undefined) node.textContent = text;
  if (className) node.className = className;
  return node;
}

function escaped(text) {
  // Text in space is drawn by WebGL, which knows no entities, so there the brackets are look-alikes.
  if (nObjectives === 3) return text.replace(/</g, "‹").replace(/>/g, "›");
  return text.replace(/[&<>]/g, (sign) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;" })[sign]);
}

/** Long names often differ only at one end, so the middle is what goes. */
function shortened(text, length) {
  const letters = [...text], half = Math.floor((length - 1) / 2);
  if (letters.length <= length) return text;
  return letters.slice(0, half).join("") + "…" + letters.slice(-half).join("");
}

/** The lines of an axis's title. */
function titleLines(objective, width) {
  const name = shortened(data.columns[data.objectives[objective]], 3 * width - 6);
  const remarks = [data.maximize[objective] && "max", data.isLog[objective] && "log scale"];
  const suffix = remarks.some(Boolean) ? ` (${remarks.filter(Boolean).join(", ")})` : "";
  const line = new RegExp(`.{1,${width}}$|.{${width >> 1},${width - 1}}[\\s_./-]|.{1,${width}}`, "gu");
  return (name.replace(/\s+/g, " ") + suffix).match(line).map((part) => escaped(part.trim()));
}

// ---- The series, and the range of each axis

function coloredFronts() {
  const own = data.fronts.length <= COLORS.length ? data.fronts.length : COLORS.length - 1;
  const fronts = data.fronts.map((front, n) => ({
    ...front, color: COLORS[Math.min(n, own)], isFront: true,
    entry: n < own ? front.name : `${data.fronts.length - own} other groups`,
  }));
  const greys = data.others.map((rows, n) => ({ ...rows, color: GREYS[n], entry: rows.name }));
  const picked = data.picked ? [{ ...data.picked, color: PICKED_COLOR, entry: data.picked.name, isPicked: true }] : [];
  return [...greys, ...fronts, ...picked];
}

const allSeries = coloredFronts();
const hiddenEntries = new Set();
const scaled = (value, objective) => (data.isLog[objective] ? Math.log10(value) : value);
const unscaled = (value, objective) => (data.isLog[objective] ? 10 ** value : value);

/** The range to show at first, on the axis's own scale. Far outliers among the grey rows are outside it. */
function axisOf(objective) {
  const sorted = (list) => list.flatMap((series) => series.points.map((point) => point[objective]))
    .filter(Number.isFinite).map((value) => scaled(value, objective)).sort((a, b) => a - b);
  const kept = sorted(data.fronts), grey = sorted(data.others);
  const [lower, upper] = [grey[grey.length >> 2], grey[(3 * grey.length) >> 2]];
  const reach = 3 * Math.max(upper - lower, kept.length ? kept.at(-1) - kept[0] : 0);
  const near = grey.filter((value) => lower - reach <= value && value <= upper + reach);
  const ends = [kept[0], kept.at(-1), near[0], near.at(-1)].filter(Number.isFinite);
  let [low, high] = ends.length ? [Math.min(...ends), Math.max(...ends)] : [0, 1];
  if (low === high) [low, high] = [low - (0.1 * Math.abs(low) || 1), high + (0.1 * Math.abs(high) || 1)];
  const has = (sign) => allSeries.some((series) => series.points.some((point) => point[objective] === sign));
  const step = 0.1 * (high - low), edges = { "-": low - step, "+": high + step };
  const range = [has("-") ? edges["-"] : low, has("+") ? edges["+"] : high];
  const margin = data.label === null ? step / 2 : step;
  return { edges, range, padded: [range[0] - margin, range[1] + margin] };
}

const axes = data.objectives.map((_, objective) => axisOf(objective));
const isOffScale = (point) => !point.every(Number.isFinite);

/** Where a value is drawn, in the user's units. */
function placeOf(point, objective) {
  const value = point[objective];
  return Number.isFinite(value) ? value : unscaled(axes[objective].edges[value], objective);
}

const column = (series, objective) => series.points.map((point) => placeOf(point, objective));

// ---- The three kinds of picture

/** The kept points that have room for their label. The others show it when they are pointed at. */
function namedPoints() {
  const room = nObjectives === 2 ? [0.09, 0.04] : [0.22, 0.22, 0.22], named = new Map();
  for (const point of data.label === null ? [] : data.fronts.flatMap((front) => front.points)) {
    if (named.size === MOST_NAMED_POINTS) break;
    const place = axes.map(({ range }, k) => scaled(placeOf(point, k), k) / (range[1] - range[0]));
    const isApart = (other) => place.some((value, k) => Math.abs(value - other[k]) >= room[k]);
    if ([...named.values()].every(isApart)) named.set(point, place);
  }
  return named;
}

const named = namedPoints();

function markers(series) {
  const isNamed = series.isFront && data.label !== null;
  const nKept = data.fronts.reduce((sum, front) => sum + front.points.length, 0);
  const size = series.isPicked ? 17 : series.isFront ? (nKept > 300 ? 5 : 9) : 5;
  // In space a symbol is a letter, and many fonts lack the one that Plotly takes for "x".
  const offScaleSymbol = nObjectives === 3 ? "cross" : "x";
  const symbols = series.points.map((point) => (isOffScale(point) ? offScaleSymbol : "circle"));
  return {
    mode: isNamed ? "markers+text" : "markers",
    name: escaped(series.name),
    text: isNamed ? series.cells.map((cells, n) => (named.has(series.points[n]) ? escaped(shortened(cells[data.label], 24)) : "")) : undefined,
    textposition: `${data.maximize[1] ? "top" : "bottom"} ${data.maximize[0] ? "right" : "left"}`,
    hoverinfo: series.isPicked ? "skip" : "none",
    meta: { series: allSeries.indexOf(series) },
    marker: {
      color: series.color,
      size: nObjectives === 3 ? size / 2 : size,
      symbol: series.isPicked ? "circle-open" : symbols,
      line: { width: series.isPicked ? 2.5 : 0 },
    },
  };
}

function axisLayout(objective, width) {
  return {
    title: { text: titleLines(objective, width).join("<br>") },
    type: data.isLog[objective] ? "log" : "linear",
    range: [...axes[objective].padded],
    exponentformat: "e", minorloglabels: "complete", zeroline: false, gridcolor: "#e8e8e8",
  };
}

function onALine(shown) {
  const traces = shown.map((series) => ({
    ...markers(series), type: "scatter", x: column(series, 0), y: series.points.map(() => 0),
  }));
  return [traces, { xaxis: axisLayout(0, 55), yaxis: { visible: false }, hovermode: "closest" }];
}

/** The boundary of what a front dominates. */
function staircase(series) {
  const sign = data.maximize[0] ? -1 : 1;
  const steps = series.points.map((point) => [placeOf(point, 0), placeOf(point, 1)]);
  steps.sort((a, b) => sign * (a[0] - b[0]));
  return {
    type: "scatter", mode: "lines", hoverinfo: "skip", opacity: 0.6,
    x: steps.map((step) => step[0]), y: steps.map((step) => step[1]),
    line: { shape: "hv", width: 1, color: series.color },
  };
}

function inThePlane(shown) {
  const points = shown.map((series) => ({
    ...markers(series), x: column(series, 0), y: column(series, 1), cliponaxis: true,
    type: series.points.length > MOST_SVG_POINTS ? "scattergl" : "scatter",
  }));
  const [xaxis, yaxis] = [0, 1].map((k) => ({ ...axisLayout(k, 55), automargin: true, showline: true }));
  const steps = shown.filter((series) => series.isFront).map(staircase);
  return [[...steps, ...points], { xaxis, yaxis, hovermode: "closest", margin: { t: 30, r: 30 } }];
}

function inSpace(shown) {
  const traces = shown.map((series) => ({
    ...markers(series), type: "scatter3d", textposition: "top center",
    x: column(series, 0), y: column(series, 1), z: column(series, 2),
  }));
  // From beside the best corner, no grey row hides the front.
  const [x, y] = data.maximize.map((isMaximized) => (isMaximized ? 1.5 : -1.5));
  const scene = { aspectmode: "cube", camera: { eye: { x: 1.15 * x, y, z: 0.6 }, center: { x: 0, y: 0, z: -0.15 } } };
  ["xaxis", "yaxis", "zaxis"].forEach((axis, k) => {
    // Titles in space cannot have several lines.
    const text = titleLines(k, 16).join(" ");
    scene[axis] = { ...axisLayout(k, 16), title: { text, font: { size: 12 } } };
  });
  return [traces, { scene, margin: { t: 0, r: 0, b: 0, l: 0 } }];
}

/** For each line of the parallel coordinates, its series and its row there. */
let lines = [];

function logTicks([low, high]) {
  const step = Math.max(1, Math.ceil((high - low) / 8)), values = [];
  for (let power = Math.floor(low); power <= high; power += step) {
    values.push(...(high - low < 3 ? [1, 2, 5] : [1]).map((factor) => power + Math.log10(factor)));
  }
  const inside = values.filter((value) => low <= value && value <= high);
  const tickvals = inside.length > 1 ? inside : [low, (low + high) / 2, high];
  return { tickvals, ticktext: tickvals.map((value) => String(Number((10 ** value).toPrecision(4)))) };
}

function inParallel(shown) {
  const isInView = (point) => axes.every(({ range: [low, high] }, k) =>
    !Number.isFinite(point[k]) || (low <= scaled(point[k], k) && scaled(point[k], k) <= high));
  lines = shown.flatMap((series) => series.points.flatMap((point, row) => (isInView(point) ? [{ series, row }] : [])));
  plot.style.minWidth = `${110 * nObjectives}px`;
  const letters = Math.max(12, Math.min(40, Math.floor(plot.clientWidth / nObjectives / 8)));
  const titles = axes.map((_, k) => titleLines(k, letters));
  const dimensions = axes.map(({ range }, k) => ({
    // The titles are annotations, as a label here has one line, and would run into the next.
    label: "", range, tickformat: "~g",
    values: lines.map(({ series, row }) => scaled(placeOf(series.points[row], k), k)),
    ...(data.isLog[k] ? logTicks(range) : {}),
  }));
  const annotations = titles.map((title, k) => ({
    text: title.join("<br>"), showarrow: false, xref: "paper", yref: "paper",
    x: k / (nObjectives - 1), xanchor: "center", y: 1, yanchor: "bottom", yshift: 22,
  }));
  // Each series takes one band of the colour scale. Plotly draws the higher ones on top.
  const colorscale = shown.flatMap((series, n) => [[n / shown.length, series.color], [(n + 1) / shown.length, series.color]]);
  const color = lines.map(({ series }) => shown.indexOf(series) + 0.5);
  const line = { color, colorscale, cmin: 0, cmax: shown.length };
  const trace = { type: "parcoords", dimensions, line, unselected: { line: { color: "#eee", opacity: 0.3 } } };
  const side = Math.max(60, 4 * letters), top = 50 + 16 * Math.max(...titles.map((title) => title.length));
  return [lines.length ? [trace] : [], { annotations, margin: { t: top, b: 35, l: side, r: side } }];
}

// ---- The row under the pointer, and the rows in view

let pointer = { x: 0, y: 0 };

function showTip(series, row) {
  const cells = series.cells[row], table = element("table");
  cells.forEach((cell, n) => {
    table.insertRow().append(element("th", shortened(data.columns[n], 80)), element("td", shortened(cell, 300)));
  });
  const heading = data.label === null ? series.name : `${shortened(cells[data.label], 80)} (${series.name})`;
  tip.replaceChildren(element("b", heading), table);
  tip.hidden = false;
  moveTip();
}

function moveTip() {
  const left = pointer.x + 16 + tip.offsetWidth > innerWidth ? pointer.x - 16 - tip.offsetWidth : pointer.x + 16;
  tip.style.left = `${Math.max(0, left)}px`;
  tip.style.top = `${Math.max(0, Math.min(pointer.y + 16, innerHeight - tip.offsetHeight - 4))}px`;
}

/** For each objective, the intervals on its scale that the zoom or the brushes leave. */
function intervalsInView() {
  if (nObjectives <= 2) return [[plot.layout.xaxis.range], [plot.layout.yaxis.range]].slice(0, nObjectives);
  return axes.map((_, k) => {
    const brush = plot.data[0]?.dimensions?.[k].constraintrange;
    if (!brush?.length) return [[-Infinity, Infinity]];
    return Array.isArray(brush[0]) ? brush : [brush];
  });
}

function isWithin(intervals, point) {
  return intervals.every((list, k) => {
    const value = scaled(placeOf(point, k), k);
    return list.some(([low, high]) => low <= value && value <= high);
  });
}

/** The brushed line nearest the pointer. Plotly's own search asks for the very pixel of a line. */
function lineAtPointer() {
  const box = plot.getBoundingClientRect(), { l, r, t, b } = plot.layout.margin;
  const across = ((pointer.x - box.left - l) / (box.width - l - r)) * (nObjectives - 1);
  const height = box.height - t - b, left = Math.floor(across), intervals = intervalsInView();
  if (left < 0 || left >= nObjectives - 1) return null;
  const heightOn = (point, k) => {
    const [low, high] = axes[k].range;
    return box.top + t + (height * (high - scaled(placeOf(point, k), k))) / (high - low);
  };
  let nearest = null, least = Infinity;
  for (const line of lines) {
    const point = line.series.points[line.row], share = across - left;
    const distance = Math.abs((1 - share) * heightOn(point, left) + share * heightOn(point, left + 1) - pointer.y);
    // A kept row wins over a grey one.
    const score = distance + (line.series.isFront ? 0 : HOVER_DISTANCE);
    if (distance <= HOVER_DISTANCE && score < least && isWithin(intervals, point)) [nearest, least] = [line, score];
  }
  return nearest;
}

function listRows() {
  const intervals = intervalsInView();
  const fronts = allSeries.filter((series) => series.isFront);
  const rows = fronts.filter((series) => !hiddenEntries.has(series.entry))
    .flatMap((series) => series.cells.filter((_, row) => isWithin(intervals, series.points[row])));
  const total = fronts.reduce((sum, series) => sum + series.cells.length, 0);
  const cut = rows.length > MOST_LISTED_ROWS ? `; the first ${MOST_LISTED_ROWS} are listed` : "";
  document.getElementById("count").textContent = `${rows.length} of ${total} kept rows are in view${cut}.`;
  const table = document.getElementById("rows");
  table.replaceChildren();
  [data.columns, ...rows.slice(0, MOST_LISTED_ROWS)].forEach((cells, row) => {
    const kindOf = (n) => (data.objectives.includes(n) ? "objective" : "");
    table.insertRow().append(...cells.map((cell, n) => element(row ? "td" : "th", shortened(cell, 300), kindOf(n))));
  });
}

// ---- Putting it together

const isParallel = nObjectives > 3;

async function draw() {
  const shown = allSeries.filter((series) => series.points.length && !hiddenEntries.has(series.entry));
  const [traces, layout] = ([onALine, inThePlane, inSpace][nObjectives - 1] ?? inParallel)(shown);
  const config = {
    responsive: true, displaylogo: false, scrollZoom: nObjectives === 3, doubleClick: "reset",
    modeBarButtonsToRemove: ["select2d", "lasso2d", "sendDataToCloud", "sendChartToCloud"],
    showSendToCloud: false,
  };
  await Plotly.react(plot, traces, { ...layout, showlegend: false, uirevision: "kept" }, config);
  listRows();
}

function addLegend() {
  const legend = document.getElementById("legend"), seen = new Set();
  for (const series of [...allSeries].sort((a, b) => Boolean(b.isFront) - Boolean(a.isFront))) {
    if (seen.has(series.entry)) continue;
    seen.add(series.entry);
    const box = Object.assign(element("input"), { type: "checkbox", checked: true });
    box.addEventListener("change", () => {
      hiddenEntries[box.checked ? "delete" : "add"](series.entry);
      draw();
    });
    const swatch = element("span", undefined, "swatch"), entry = element("label");
    swatch.style.background = series.color;
    entry.append(box, swatch, shortened(series.entry, 80));
    legend.append(entry);
  }
  if (allSeries.some((series) => series.points.some(isOffScale))) {
    legend.append(element("span", `${isParallel ? "at the end of an axis" : nObjectives === 3 ? "+" : "×"}: infinite or off the scale`));
  }
}

async function start() {
  document.title = document.getElementById("title").textContent = data.title;
  const action = isParallel ? "Drag along an axis to keep a range of it, and click it to undo that."
    : nObjectives <= 2 ? "Drag to zoom, and double-click to zoom out." : "Drag to turn, and scroll to zoom.";
  document.getElementById("help").textContent = `Point at a ${isParallel ? "line" : "dot"} to see its row. ${action}`;
  addLegend();
  await draw();
  document.addEventListener("mousemove", (event) => {
    pointer = { x: event.clientX, y: event.clientY };
    moveTip();
  }, true);
  if (isParallel) {
    plot.addEventListener("mousemove", (event) => {
      const line = event.buttons ? null : lineAtPointer();
      if (line) showTip(line.series, line.row);
      else tip.hidden = true;
    }, true);
  } else {
    plot.on("plotly_hover", ({ points: [point] }) => showTip(allSeries[point.data.meta.series], point.pointNumber));
    plot.on("plotly_unhover", () => { tip.hidden = true; });
  }
  plot.addEventListener("mouseleave", () => { tip.hidden = true; });
  plot.on("plotly_relayout", listRows);
  plot.on("plotly_restyle", listRows);
  document.body.dataset.ready = "true";
}

start();
