// Two objectives against each other. A drag zooms.

/** The boundary of what each front dominates. It means that only if there is no third objective. */
function drawStaircases(pen, placeOf, frame) {
  const [across, up] = state.pair,
    sign = axes[across].isMaximized ? -1 : 1;
  const worst = [
    sign > 0 ? frame.right : frame.left,
    axes[up].isMaximized ? frame.bottom : frame.top,
  ];
  let end = 0;
  for (const front of data.fronts.slice(0, style.MOST_STAIRCASES)) {
    const rows = keptRows.slice(end, (end += front.points.length));
    if (!rows.length || state.hidden.has(front.entry)) continue;
    // Each step is upright or level, so it keeps its course when its ends are drawn into the frame.
    const steps = rows
      .sort((a, b) => sign * (a.at[across] - b.at[across]))
      .map(placeOf)
      .map(([x, y]) => [clamped(x, frame.left, frame.right), clamped(y, frame.top, frame.bottom)]);
    const path = steps.flatMap(([x, y], n) => [
      [x, n ? steps[n - 1][1] : worst[1]],
      [x, y],
    ]);
    pen.save();
    pen.beginPath();
    pen.rect(
      frame.left + 1,
      frame.top + 1,
      frame.right - frame.left - 2,
      frame.bottom - frame.top - 2,
    );
    pen.clip();
    stroke(pen, [...path, [worst[0], steps.at(-1)[1]]], front.color, 1, 0.55);
    pen.restore();
  }
}

function drawPlane(pen, width, height) {
  const [across, up] = state.pair,
    limits = state.pair.map((k) => state.ranges[k] ?? axes[k].limits);
  const [xTicks, yTicks] = state.pair.map((k, n) =>
    state.ranges[k] ? ticks(...limits[n], axes[k].isLog) : axes[k].ticks,
  );
  const xWidth = widest(xTicks.map(([, text]) => text));
  const frame = {
    left: 46 + widest(yTicks.map(([, text]) => text)),
    right: width - 4 - xWidth / 2,
    top: 8,
    bottom: height - 56,
  };
  const [wide, high] = [frame.right - frame.left, frame.bottom - frame.top];
  const xOf = (place) => frame.left + wide * shareOf(place, limits[0]);
  const yOf = (place) => frame.bottom - high * shareOf(place, limits[1]);

  let free = -Infinity;
  for (const [place, text] of xTicks) {
    stroke(
      pen,
      [
        [xOf(place), frame.top],
        [xOf(place), frame.bottom],
      ],
      GRID_COLOR,
    );
    if (xOf(place) < free) continue;
    addLabel(text, "tick", [xOf(place), frame.bottom + 5], [0.5, 0]);
    free = xOf(place) + xWidth + 8;
  }
  for (const [place, text] of yTicks) {
    stroke(
      pen,
      [
        [frame.left, yOf(place)],
        [frame.right, yOf(place)],
      ],
      GRID_COLOR,
    );
    addLabel(text, "tick", [frame.left - 6, yOf(place)], [1, 0.5]);
  }
  stroke(
    pen,
    [
      [frame.left, frame.top],
      [frame.left, frame.bottom],
      [frame.right, frame.bottom],
    ],
    AXIS_COLOR,
  );
  const titleLines = [
    [across, wide, (share) => [frame.left + share * wide, frame.bottom + 38], 0],
    [up, high, (share) => [17, frame.bottom - share * high], -90],
  ];
  for (const [k, length, along, degrees] of titleLines) {
    const { name, remark, isMaximized } = axes[k],
      end = Number(isMaximized),
      room = length - 130;
    const title = addLabel(
      shortened(name, Math.max(9, room / 5 - remark.length)) + remark,
      "name",
      along(0.5),
      undefined,
      degrees,
    );
    title.style.maxWidth = `${room}px`;
    addLabel(isMaximized ? "better →" : "← better", "better", along(end), [end, 0.5], degrees);
  }

  const placeOf = (row) => [xOf(row.at[across]), yOf(row.at[up])];
  const isInside = (row) =>
    state.pair.every((k, n) => limits[n][0] <= row.at[k] && row.at[k] <= limits[n][1]);
  if (axes.length === 2 && across !== up) drawStaircases(pen, placeOf, frame);
  const betterSide = [axes[across].isMaximized ? 1 : -1, axes[up].isMaximized ? -1 : 1];
  return {
    ...drawDots(
      pen,
      (row) => (isInside(row) ? placeOf(row) : null),
      () => betterSide,
      frame,
    ),
    help: "Drag to zoom, and double-click to zoom out.",
    drag(from, to, isDone) {
      const xs = [from[0], to[0]]
        .map((x) => clamped(x, frame.left, frame.right))
        .sort((a, b) => a - b);
      const ys = [from[1], to[1]]
        .map((y) => clamped(y, frame.top, frame.bottom))
        .sort((a, b) => b - a);
      const top = Object.assign(clearedPen("pointed"), { fillStyle: "#33475b22" });
      if (!isDone) return top.fillRect(xs[0], ys[1], xs[1] - xs[0], ys[0] - ys[1]);
      [xs.map((x) => (x - frame.left) / wide), ys.map((y) => (frame.bottom - y) / high)].forEach(
        (shares, n) => {
          const [low, end] = limits[n],
            range = shares.map((share) => low + share * (end - low));
          // A level drag zooms one axis, and none zooms past the digits of its values.
          const isWide =
            shares[1] - shares[0] > 0.015 && range[1] - range[0] > 1e-12 * Math.abs(range[0]);
          if (isWide) state.ranges[state.pair[n]] = range;
        },
      );
      update();
    },
  };
}
