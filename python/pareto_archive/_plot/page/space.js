// Three objectives in a box, whose best corner starts at the back of its floor. A drag turns it.

const eye = { azimuth: style.AZIMUTH, elevation: style.ELEVATION };

function drawSpace(pen, width, height) {
  const [turn, tilt] = [eye.azimuth, eye.elevation].map((degrees) => (degrees * Math.PI) / 180);
  const right = [-Math.sin(turn), Math.cos(turn), 0];
  const upward = [
    -Math.sin(tilt) * Math.cos(turn),
    -Math.sin(tilt) * Math.sin(turn),
    Math.cos(tilt),
  ];
  const towards = [
    Math.cos(tilt) * Math.cos(turn),
    Math.cos(tilt) * Math.sin(turn),
    Math.sin(tilt),
  ];
  const along = (way, shares) => way.reduce((sum, part, k) => sum + part * (shares[k] - 0.5), 0);
  const extent = (way) => way.reduce((sum, part) => sum + Math.abs(part), 0);
  const tickWidth = widest(axes.flatMap((axis) => axis.ticks.map(([, text]) => text)));
  const fullHigh = (height - 60) / extent(upward),
    fullWide = (width - 2 * tickWidth - 80) / Math.SQRT2;
  const [high, wide] = [Math.min(fullHigh, 1.3 * fullWide), Math.min(fullWide, 1.9 * fullHigh)];
  const centre = [width / 2, height / 2 - 24];
  const project = (shares) => [
    centre[0] + wide * along(right, shares),
    centre[1] - high * along(upward, shares),
  ];
  /** From 0 at the better end of an axis to 1 at the worse. */
  const shareOn = (k, place) =>
    axes[k].isMaximized ? 1 - shareOf(place, axes[k].limits) : shareOf(place, axes[k].limits);
  const sharesOf = (row) => row.at.map((place, k) => shareOn(k, place));
  const moved = (shares, k, share) => shares.map((old, n) => (n === k ? share : old));

  const back = towards.map((part) => Number(part < 0));
  const leftmost = [Number(right[0] < 0), Number(right[1] < 0), 0];
  const edges = [moved(back, 1, 1 - back[1]), moved(back, 0, 1 - back[0]), leftmost];
  axes.forEach((axis, k) => {
    const [one, other] = [0, 1, 2].filter((n) => n !== k);
    const walls = (share) =>
      [moved(back, one, 1 - back[one]), back, moved(back, other, 1 - back[other])].map((corner) =>
        project(moved(corner, k, share)),
      );
    for (const [place] of axis.ticks) stroke(pen, walls(shareOn(k, place)), GRID_COLOR);
    for (const end of [0, 1]) stroke(pen, walls(end), "#d5d5d5");

    const at = (share) => project(moved(edges[k], k, share)),
      [best, worst, middle] = [0, 1, 0.5].map(at);
    const length = Math.hypot(worst[0] - best[0], worst[1] - best[1]);
    stroke(pen, [best, worst], AXIS_COLOR);
    // An axis that points at the eye has no room for its labels.
    if (length < 50) return;
    let out = [(worst[1] - best[1]) / length, (best[0] - worst[0]) / length];
    if (out[0] * (middle[0] - centre[0]) + out[1] * (middle[1] - centre[1]) < 0)
      out = out.map((part) => -part);
    const beside = (place, distance) => place.map((part, n) => part + distance * out[n]);
    const own = widest(axis.ticks.map(([, text]) => text));
    let last = null;
    for (const [value, text] of axis.ticks) {
      const share = shareOn(k, value),
        place = at(share);
      stroke(pen, [place, beside(place, 4)], AXIS_COLOR);
      const isCrowded =
        last && Math.abs(place[0] - last[0]) < own + 6 && Math.abs(place[1] - last[1]) < 13;
      // At a corner, the labels of two axes would meet.
      if (isCrowded || Math.min(share, 1 - share) * length < 6) continue;
      addLabel(
        text,
        "tick",
        beside((last = place), 7),
        out.map((part) => 0.5 - clamped(part, -0.5, 0.5)),
      );
    }
    const isBestFirst = k === 2 ? best[1] > worst[1] : best[0] < worst[0],
      [start, end] = isBestFirst ? [best, worst] : [worst, best];
    const degrees = (Math.atan2(end[1] - start[1], end[0] - start[0]) * 180) / Math.PI;
    const name =
      shortened(axis.name, Math.max(12, length / 7.5 - axis.remark.length)) + axis.remark;
    const title = addLabel(
      name,
      "name",
      beside(middle, 28 + 10 * Math.abs(out[1]) + own * Math.abs(out[0])),
      undefined,
      degrees,
    );
    title.append(element("div", isBestFirst ? "← better" : "better →", "better"));
  });

  const placeOf = (row) => {
    const shares = sharesOf(row);
    return shares.every((share) => 0 <= share && share <= 1) ? project(shares) : null;
  };
  const frame = {
    left: centre[0] - (wide * extent(right)) / 2,
    right: width,
    top: 0,
    bottom: height - 56,
  };
  const start = { ...eye };
  return {
    ...drawDots(
      pen,
      placeOf,
      ([x, y]) => [x - centre[0], y - centre[1]],
      frame,
      (row) => along(towards, sharesOf(row)),
    ),
    help: "Drag to turn. The other two views narrow the rows down.",
    drag(from, to) {
      eye.azimuth = start.azimuth - 0.4 * (to[0] - from[0]);
      eye.elevation = clamped(start.elevation + 0.4 * (to[1] - from[1]), 0, 89);
      update();
    },
  };
}
