// A line for each row, across an upright axis for each objective.
// A drag along an axis keeps a range of it.

/** From 0 at the foot of an axis to 1 at its top. All axes have the same better end. */
function heightOn(k, place) {
  const share = clamped(shareOf(place, axes[k].range), -1000, 1000);
  return axes[k].isMaximized === data.isUpBetter ? share : 1 - share;
}

function placeAtHeight(k, height) {
  const [low, high] = axes[k].range;
  return low + (axes[k].isMaximized === data.isUpBetter ? height : 1 - height) * (high - low);
}

/** The names under the axes. Returns the height that they take up. */
function addAxisNames(xs, gap, every, height) {
  const isTurned = gap < 52,
    labels = [];
  axes.forEach(({ name, remark }, k) => {
    if (k % every) return;
    const letters = isTurned ? 16 : Math.floor(Math.min(gap, 2 * xs[k]) / 3.6) - remark.length;
    const text =
      shortened(name, Math.max(letters, 9)) + (isTurned ? remark.replace(" scale", "") : remark);
    const label = addLabel(
      text,
      "name",
      [xs[k], 0],
      isTurned ? [1, 0.5] : [0.5, 0],
      isTurned ? -90 : 0,
    );
    if (!isTurned)
      label.style.maxWidth = `${Math.min(gap - 8, 2 * xs[k], 2 * (plot.clientWidth - xs[k]))}px`;
    labels.push(label);
  });
  const room =
    4 + Math.max(...labels.map((label) => (isTurned ? label.offsetWidth : label.offsetHeight)));
  for (const label of labels) label.style.top = `${height - room + 2}px`;
  return room;
}

const tickWidth = (k) => widest(axes[k].innerTicks.map(([, text]) => text)) + 10;

/** Where the axes and the lines go, once the labels around them have their room. */
function layOutAxes(width, height) {
  const count = axes.length,
    tagLetters = width < 600 ? 9 : style.LONGEST_TAG;
  const tags = data.lineTags.map((tag) => ({
    ...tag,
    text: shortened(tag.text, tagLetters),
    row: numberedRows[tag.row],
  }));
  const leader = width < 600 ? 20 : 40,
    endWidth = widest(axes.flatMap((axis) => axis.ends)) + 6;
  const margin = Math.max(endWidth / 2, Math.min(70, width / count / 2));
  const left = Math.max(
    margin,
    22 + (width / count > 60 ? Math.max(tickWidth(0), endWidth / 2) : 8),
  );
  const right =
    width -
    Math.max(
      margin,
      tags.length
        ? leader +
            6 +
            widest(
              tags.map((tag) => tag.text),
              "bold 11px",
            )
        : 0,
    );
  const gap = (right - left) / Math.max(count - 1, 1),
    every = Math.ceil(16 / gap);
  const xs = count > 1 ? axes.map((_, k) => left + k * gap) : [(left + right) / 2];
  // On a single axis, a row is a short level line.
  const corners = count > 1 ? xs : [xs[0] - 40, xs[0] + 40];

  // Where the labels of the ends would meet, they stand upright.
  const endWidths = axes.map((axis) => widest(axis.ends) + 6);
  const areEndsTurned = endWidths.some(
    (own, k) => (own + (endWidths[k + every] ?? 0)) / 2 > gap * every,
  );
  const endRoom = 7 + (areEndsTurned ? endWidth : 13);
  const reached = axes.flatMap((axis, k) =>
    Object.values(axis.edges).map((place) => heightOn(k, place)),
  );
  const [lowest, highest] = [Math.min(...reached), Math.max(...reached)];
  // The room that is left for values off the scale holds the label of that end too.
  const beyond = (isUsed) => Math.max(8, endRoom - 24 * isUsed);
  const floor = height - addAxisNames(xs, gap, every, height) - beyond(lowest < 0),
    ceiling = beyond(highest > 1);
  const yOf = (share) => floor - (floor - ceiling) * shareOf(share, [lowest, highest]);
  const [foot, top] = [yOf(0), yOf(1)];
  const yAt = (row, k) => yOf(heightOn(Math.min(k, count - 1), row.at[Math.min(k, count - 1)]));
  const pathOf = (row) => corners.map((x, k) => [x, yAt(row, k)]);
  return {
    xs,
    corners,
    gap,
    every,
    areEndsTurned,
    floor,
    ceiling,
    foot,
    top,
    tags,
    leader,
    yOf,
    yAt,
    pathOf,
  };
}

function drawAxes(pen, { xs, gap, every, areEndsTurned, floor, ceiling, foot, top, yOf }) {
  axes.forEach((axis, k) => {
    stroke(
      pen,
      [
        [xs[k], foot],
        [xs[k], top],
      ],
      "#333",
    );
    if (state.ranges[k]) {
      const ends = state.ranges[k].map((place) => [
        xs[k],
        clamped(yOf(heightOn(k, place)), ceiling - 6, floor + 6),
      ]);
      stroke(pen, ends, "#33475b", 14, 0.4);
    }
    if (k % every || !listedRows.length) return;
    const [under, over] = heightOn(k, axis.range[0]) ? [...axis.ends].reverse() : axis.ends;
    addLabel(
      under,
      "end foot",
      [xs[k], foot + 6],
      ...(areEndsTurned ? [[1, 0.5], -90] : [[0.5, 0]]),
    );
    addLabel(over, "end top", [xs[k], top - 6], ...(areEndsTurned ? [[0, 0.5], -90] : [[0.5, 1]]));
    for (const [place, text] of tickWidth(k) + 12 < Math.min(gap, xs[k] - 8)
      ? axis.innerTicks
      : []) {
      const y = yOf(heightOn(k, place));
      stroke(
        pen,
        [
          [xs[k] - 3, y],
          [xs[k], y],
        ],
        "#333",
      );
      addLabel(text, "tick inner", [xs[k] - 4, y], [1, 0.5]);
    }
  });
  addLabel(
    data.isUpBetter ? "better →" : "← better",
    "better",
    [8, data.isUpBetter ? top : foot],
    [Number(data.isUpBetter), 0.5],
    -90,
  );
  // An arrowhead marks the better end of each axis.
  const [end, way] = data.isUpBetter ? [top, -1] : [foot, 1];
  pen.fillStyle = "#222";
  for (const x of xs) pen.fill(new Path2D(`M${x} ${end + 6 * way}l5 ${-9 * way}h-10z`));
}

function drawParallel(pen, width, height) {
  const layout = layOutAxes(width, height);
  const { xs, corners, gap, foot, top, tags, leader, yOf, yAt, pathOf } = layout;
  const evenly = (rows, most) => rows.filter((_, n) => n % Math.ceil(rows.length / most) === 0);
  const grey = greyLayers.flatMap((rows) => evenly(rows.filter(isInView), style.MOST_GREY_LINES));
  const shown = mixedRows.filter(isSwitchedOn),
    inView = shown.filter(isWithinRanges),
    kept = inView.slice(0, style.MOST_LINES);
  const picked = pickedRows.filter((row) => standsOut(row) && isInView(row));
  // Grey lines stop at the ends of the axes, short of the labels there.
  pen.save();
  pen.clip(new Path2D(`M0 ${top}H${width}V${foot}H0Z`));
  for (const row of grey) stroke(pen, pathOf(row), row.color, 0.6, style.GREY_LINE_OPACITY);
  pen.restore();
  const passedOver = shown.filter((row) => !isWithinRanges(row)).slice(0, style.MOST_GREY_LINES);
  for (const row of passedOver) stroke(pen, pathOf(row), PASSED_OVER_COLOR, 0.6, 0.4);
  const marks = keptMarks(inView.length);
  for (const row of kept) stroke(pen, pathOf(row), colorOf(row), marks.width, marks.opacity);
  drawAxes(pen, layout);
  for (const row of picked) stroke(pen, pathOf(row), "#fff", data.pickedMarks.width + 2, 0.85);
  for (const row of picked) stroke(pen, pathOf(row), row.lineColor, data.pickedMarks.width);
  for (const row of [...inView, ...picked].filter(isOffScale)) {
    row.point.forEach((value, k) => typeof value === "number" || cross(pen, [xs[k], yAt(row, k)]));
  }
  for (const { text, row, height: share } of tags) {
    if (!isInView(row) || (row.isPicked && !state.showsPicked)) continue;
    const place = [corners.at(-1) + leader, yOf(share)];
    stroke(pen, [pathOf(row).at(-1), place], row.lineColor ?? "#888", 0.8);
    addTag(text, row, place, [0, 0.5], row.lineColor);
  }

  const axisNear = (x) =>
    xs.findIndex((own) => Math.abs(own - x) <= Math.min(axes.length > 1 ? 24 : 60, gap / 2));
  return {
    help: "Drag along an axis to keep a range of it, and click the axis to undo that.",
    remark:
      kept.length < inView.length
        ? `${counted(kept.length)} of ${counted(inView.length)} kept lines are drawn`
        : "",
    placeOf: (row) => pathOf(row).at(-1),
    rowAt(x, y) {
      if (x < corners[0] - 2 || x > corners.at(-1) + 2) return null;
      const k = clamped(
        Math.floor((x - corners[0]) / (corners[1] - corners[0])),
        0,
        corners.length - 2,
      );
      const run = corners[k + 1] - corners[k];
      return nearest([picked, kept, top <= y && y <= foot ? grey : []], (row) => {
        const start = yAt(row, k),
          slope = (yAt(row, k + 1) - start) / run;
        return Math.abs(start + slope * (x - corners[k]) - y) / Math.hypot(1, slope);
      });
    },
    light(over, row) {
      stroke(over, pathOf(row), "#fff", 8);
      stroke(over, pathOf(row), standsOut(row) ? row.lineColor : "#111", 3.5);
      for (const place of pathOf(row)) dot(over, place, 4.5, "#111");
    },
    /** Returns whether there was a range to let go of. */
    click(x) {
      if (!state.ranges[axisNear(x)]) return false;
      state.ranges[axisNear(x)] = null;
      update();
      return true;
    },
    drag(from, to) {
      const k = axisNear(from[0]);
      if (k < 0) return;
      const range = [from[1], to[1]]
        .map((y) => placeAtHeight(k, (foot - y) / (foot - top)))
        .sort((a, b) => a - b);
      state.ranges[k] = range[0] < range[1] ? range : null;
      update();
    },
  };
}
