// What the three kinds of picture share. Marks go on a canvas, and all text lies over it.
//
// A kind of picture is a function that draws itself, and returns what the pointer needs:
// `rowAt(x, y)`, `light(pen, row)`, `drag(from, to, isDone)`, and a `remark` for the legend.

const plot = byId("plot");
const AXIS_COLOR = "#555",
  GRID_COLOR = "#eee",
  PASSED_OVER_COLOR = "#d3dae3";
/** How near to a mark, in pixels, the pointer must be. */
const REACH = 7;

/** A canvas, emptied, and as sharp as the screen. */
function clearedPen(id) {
  const canvas = byId(id),
    pen = canvas.getContext("2d");
  canvas.width = plot.clientWidth * devicePixelRatio;
  canvas.height = plot.clientHeight * devicePixelRatio;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.lineJoin = "round";
  return pen;
}

const ruler = document.createElement("canvas").getContext("2d");

function textWidth(text, font = "11px") {
  ruler.font = `${font} system-ui, sans-serif`;
  return ruler.measureText(text).width;
}

const widest = (texts, font) =>
  texts.reduce((most, text) => Math.max(most, textWidth(text, font)), 0);

/** `anchor` is the point of the label, in shares of its size, that lies at the place. */
function addLabel(text, className, [x, y], anchor = [0.5, 0.5], degrees = 0) {
  const label = (className === "name" ? breakable : element)("div", text, className);
  const [across, down] = anchor.map((share) => -100 * share);
  Object.assign(label.style, {
    left: `${x}px`,
    top: `${y}px`,
    transformOrigin: "0 0",
    transform: `rotate(${degrees}deg) translate(${across}%, ${down}%)`,
  });
  return byId("labels").appendChild(label);
}

function stroke(pen, path, color, width = 1, opacity = 1) {
  Object.assign(pen, { strokeStyle: color, lineWidth: width, globalAlpha: opacity });
  pen.beginPath();
  for (const [x, y] of path) pen.lineTo(x, y);
  pen.stroke();
  pen.globalAlpha = 1;
}

function dot(pen, [x, y], radius, color) {
  pen.fillStyle = color;
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

function cross(pen, [x, y]) {
  for (const slope of [4, -4])
    stroke(
      pen,
      [
        [x - 4, y - slope],
        [x + 4, y + slope],
      ],
      "#222",
      1.6,
    );
}

/** The row at the least distance within reach. The earlier list of rows wins. */
function nearest(lists, distanceOf) {
  for (const rows of lists) {
    let found = null,
      least = REACH;
    for (const row of rows) {
      const distance = distanceOf(row);
      if (distance < least) [found, least] = [row, distance];
    }
    if (found) return found;
  }
  return null;
}

function addTag(text, row, place, anchor, color) {
  const label = addLabel(text, row.isPicked ? "tag picked" : "tag", place, anchor);
  if (row.isPicked) label.style.color = color;
}

/** The names that have room. `sideOf` gives the direction in which one is tried first. */
function drawTags(pen, kept, picked, places, sideOf, frame) {
  let tags = data.tags.map(({ text, row }) => [text, numberedRows[row]]);
  if (kept.length < keptRows.length && kept.length <= style.MOST_TAGS) {
    tags = [...new Set([...picked, ...kept])].map((row) => [
      shortened(nameOf(row), style.LONGEST_TAG),
      row,
    ]);
  }
  const dots = kept.slice(0, style.MOST_LINES).map((row) => [...places.get(row), 2, 2]);
  // Each box is a centre and half a size.
  const taken = picked.map((row) => [...places.get(row), 6, 6]);
  const meet = (a, b) => Math.abs(a[0] - b[0]) < a[2] + b[2] && Math.abs(a[1] - b[1]) < a[3] + b[3];
  for (const [text, row] of tags) {
    if (!text || !places.has(row) || !isInView(row) || (row.isPicked && !state.showsPicked))
      continue;
    const [x, y] = places.get(row),
      [across, down] = sideOf([x, y]);
    const half = [textWidth(text, row.isPicked ? "bold 11px" : "11px") / 2 + 3, 7.5];
    const tries = style.TAG_DISTANCES.slice(0, row.isPicked ? undefined : 1).flatMap((distance) =>
      style.TAG_TURNS.map((turn) => {
        const angle = Math.atan2(down, across) - (turn * Math.PI) / 180,
          way = [Math.cos(angle), Math.sin(angle)];
        const near = [x + distance * way[0], y + distance * way[1]];
        return {
          near,
          box: [...near.map((place, k) => place + half[k] * clamped(2 * way[k], -1, 1)), ...half],
        };
      }),
    );
    let best = null,
      least = Infinity;
    tries.forEach(({ near, box }, n) => {
      const isInside =
        frame.left <= box[0] - half[0] &&
        box[0] + half[0] <= frame.right &&
        frame.top <= box[1] - half[1] &&
        box[1] + half[1] <= frame.bottom;
      if (n >= least || !isInside || taken.some((other) => meet(box, other))) return;
      const hides = dots.some((other) => meet(box, other)),
        cost = n + style.TAG_COST_OF_HIDING * hides;
      if (cost < least && (row.isPicked || !hides)) [best, least] = [{ near, box }, cost];
    });
    if (!best) continue;
    taken.push(best.box);
    if (row.isPicked) stroke(pen, [[x, y], best.near], style.PICKED_COLORS[0], 0.8);
    addTag(text, row, best.box, undefined, style.PICKED_COLORS[0]);
  }
}

/** Grey rows at the back, and picked ones in front. `placeOf` is null for a row out of view. */
function drawDots(pen, placeOf, sideOf, frame, depthOf) {
  const places = new Map(),
    allGrey = greyLayers.flat().filter(isSwitchedOn);
  const placed = (rows) =>
    rows.filter((row) => {
      const place = placeOf(row);
      return place && places.set(row, place);
    });
  const grey = placed(allGrey.filter(isWithinRanges)),
    shown = placed(mixedRows.filter(isSwitchedOn));
  const kept = shown.filter(isWithinRanges),
    picked = placed(pickedRows.filter((row) => standsOut(row) && isInView(row)));
  const { radius } = keptMarks(kept.length);
  for (const row of grey) dot(pen, places.get(row), 2, row.color);
  for (const row of shown)
    if (!isWithinRanges(row)) dot(pen, places.get(row), 2, PASSED_OVER_COLOR);
  for (const row of depthOf ? [...kept].sort((a, b) => depthOf(a) - depthOf(b)) : kept) {
    if (!isOffScale(row)) dot(pen, places.get(row), radius, colorOf(row));
  }
  for (const row of picked) {
    dot(pen, places.get(row), data.pickedMarks.radius + 1, "#fff");
    dot(pen, places.get(row), data.pickedMarks.radius - 0.5, style.PICKED_COLORS[0]);
  }
  for (const row of [...kept, ...picked]) if (isOffScale(row)) cross(pen, places.get(row));
  drawTags(pen, kept, picked, places, sideOf, frame);
  const nOutside = allGrey.length - grey.length;
  return {
    placeOf: (row) => places.get(row),
    remark: nOutside
      ? `${counted(nOutside)} grey ${nOutside === 1 ? "row is" : "rows are"} out of view`
      : "",
    rowAt: (x, y) =>
      nearest([picked, kept, grey], (row) =>
        Math.hypot(places.get(row)[0] - x, places.get(row)[1] - y),
      ),
    light(top, row) {
      if (!places.has(row)) return;
      const color = standsOut(row) ? style.PICKED_COLORS[0] : colorOf(row);
      for (const [size, fill] of [
        [10, "#111"],
        [8, "#fff"],
        [5.5, color],
      ])
        dot(top, places.get(row), size, fill);
    },
  };
}
