// The legend, the controls and the pointer, and starting it all.

const VIEWS = {
  space: { name: "In space", draw: drawSpace, fits: axes.length === 3 },
  parallel: { name: "Parallel axes", draw: drawParallel, fits: true },
  plane: {
    name: axes.length === 2 ? "Scatter" : "Two at a time",
    draw: drawPlane,
    fits: axes.length > 1,
  },
};
const MOST_TIP_CELLS = 30;
const tip = byId("tip");
let picture = null,
  isDue = false,
  drawnSize = "";

function draw() {
  isDue = false;
  pointAt(null);
  byId("labels").replaceChildren();
  plot.className = state.view;
  plot.classList.toggle("crowded", plot.clientWidth < 75 * axes.length);
  picture = VIEWS[state.view].draw(clearedPen("marks"), plot.clientWidth, plot.clientHeight);
  drawnSize = `${plot.clientWidth} ${plot.clientHeight}`;
  for (const button of byId("views").children)
    button.setAttribute("aria-pressed", button.value === state.view);
  for (const label of document.querySelectorAll(".pair"))
    label.hidden = state.view !== "plane" || axes.length === 2;
  byId("help").textContent = picture.help;
  byId("remark").textContent = picture.remark;
  showColors();
  showRanges();
  listRows();
  document.body.dataset.ready = "true";
}

/** Draws once before the next frame, however many changes come until then. */
function update() {
  delete document.body.dataset.ready;
  if (!isDue) requestAnimationFrame(draw);
  isDue = true;
}

/** Lights up a row, or none, in both the picture and the table. */
function pointAt(row) {
  if (row === state.pointed) return;
  state.pointed = row;
  for (const [own, line] of table.lines) line.classList.toggle("lit", own === row);
  const pen = clearedPen("pointed");
  byId("labels").querySelector(".lit")?.remove();
  tip.hidden = true;
  if (!row) return;
  picture.light(pen, row);
  const place = picture.placeOf(row),
    name = shortened(nameOf(row), style.LONGEST_TAG);
  if (!place || !name) return;
  const isLeft = place[0] + textWidth(name) + 20 > plot.clientWidth;
  addLabel(name, "tag lit", [place[0] + (isLeft ? -13 : 13), place[1]], [Number(isLeft), 0.5]);
}

function showTip(row, { clientX: x, clientY: y }) {
  if (tip.hidden) {
    const cells = element("table"),
      all = data.columns.map((_, column) => column);
    const columns =
      all.length > MOST_TIP_CELLS
        ? [...new Set([...data.objectives, ...all])].slice(0, MOST_TIP_CELLS)
        : all;
    for (const n of columns) {
      cells
        .insertRow()
        .append(
          element("th", shortened(data.columns[n], 80)),
          element("td", shortened(row.cells[n], 300)),
        );
    }
    const kinds = [...new Set([row.isPicked && data.picked.name, row.kind])]
      .filter(Boolean)
      .join(", ");
    const heading =
      nameOf(row) && nameOf(row) !== data.picked?.name
        ? `${shortened(nameOf(row), 80)} (${kinds})`
        : kinds;
    const rest = all.length - columns.length;
    tip.replaceChildren(
      element("b", heading),
      cells,
      rest ? `and ${counted(rest)} more in the table` : "",
    );
    tip.hidden = false;
  }
  const room = document.documentElement.clientWidth;
  const left = x + 18 + tip.offsetWidth > room ? x - 18 - tip.offsetWidth : x + 18;
  tip.style.left = `${Math.max(0, left)}px`;
  tip.style.top = `${Math.max(0, Math.min(y + 18, innerHeight - tip.offsetHeight - 4))}px`;
}

function followPointer() {
  const placeOf = (event) => {
    const box = plot.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };
  const look = (event) => {
    const row = picture.rowAt(...placeOf(event));
    pointAt(row);
    if (!row) return;
    showTip(row, event);
    scrollToRow(row);
  };
  // A drag goes on with the picture in which it began, though that is drawn anew meanwhile.
  let press = null;
  plot.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    press = { from: placeOf(event), picture, isDrag: false };
    plot.setPointerCapture(event.pointerId);
  });
  plot.addEventListener("pointermove", (event) => {
    if (!press) return look(event);
    const to = placeOf(event);
    press.isDrag ||= Math.hypot(to[0] - press.from[0], to[1] - press.from[1]) > 4;
    if (!press.isDrag) return;
    pointAt(null);
    press.picture.drag(press.from, to, false);
  });
  plot.addEventListener("pointerup", (event) => {
    if (press?.isDrag) press.picture.drag(press.from, placeOf(event), true);
    else if (press && !picture.click?.(press.from[0])) look(event);
    press = null;
  });
  plot.addEventListener("pointercancel", () => {
    press = null;
  });
  plot.addEventListener("dblclick", () => {
    state.ranges.fill(null);
    Object.assign(eye, { azimuth: style.AZIMUTH, elevation: style.ELEVATION });
    update();
  });
  for (const area of [plot, listing]) {
    // A finger leaves as it lifts, and what it tapped must stay lit.
    area.addEventListener(
      "pointerleave",
      (event) => event.pointerType === "touch" || pointAt(null),
    );
  }
}

/** A button for each range that is kept, which lets go of it. */
function showRanges() {
  byId("ranges").replaceChildren(
    ...state.ranges.flatMap((range, k) => {
      if (!range) return [];
      const ends = range.map((place) => (axes[k].isLog ? 10 ** place : place));
      const [low, high] = ends.map((end) => written([end], digitsFor(...ends, 3))[0]);
      const button = element("button", `${shortened(axes[k].name, 24)}: ${low} to ${high} ×`);
      button.addEventListener("click", () => {
        state.ranges[k] = null;
        update();
      });
      return [button];
    }),
  );
}

function showColors() {
  const axis = axes[state.colorBy],
    bar = element("span", "", "swatch ramp");
  for (const swatch of document.querySelectorAll("#legend .front")) swatch.hidden = Boolean(axis);
  byId("scale").hidden = !axis || !keptRows.length;
  if (!axis) return;
  const stops = axis.colorStops.map(([stop, color]) => `${color} ${100 * stop}%`);
  bar.style.background = `linear-gradient(to right, ${stops.join()})`;
  byId("scale").replaceChildren(`${shortened(axis.name, 24)}: ${axis.ends[0]}`, bar, axis.ends[1]);
}

function addLegend() {
  const legend = byId("legend"),
    note = (id) => Object.assign(element("span"), { id });
  const addEntry = (name, color, className, change) => {
    const box = Object.assign(element("input"), { type: "checkbox", checked: true });
    const swatch = element("span", "", `swatch ${className}`);
    swatch.style.background = color;
    box.addEventListener("change", () => {
      change(box.checked);
      update();
    });
    legend.appendChild(element("label")).append(box, swatch, shortened(name, 60));
  };
  const switchOf = (entry) => (isOn) => state.hidden[isOn ? "delete" : "add"](entry);
  for (const [entry, color] of new Map(data.fronts.map((front) => [front.entry, front.color]))) {
    addEntry(entry, color, "front", switchOf(entry));
  }
  legend.append(note("scale"));
  if (data.picked)
    addEntry(data.picked.name, style.PICKED_COLORS[0], "", (isOn) => {
      state.showsPicked = isOn;
    });
  data.others.forEach(({ name }, n) => addEntry(name, style.GREYS[n], "", switchOf(name)));
  if (listedRows.some(isOffScale)) legend.append(element("span", `× ${style.OFF_SCALE}`));
  legend.appendChild(note("remark")).className = "remark";
}

function addControls() {
  const views = Object.entries(VIEWS).filter(([, view]) => view.fits);
  for (const [value, { name }] of views.sort(
    ([a], [b]) => (b === state.view) - (a === state.view),
  )) {
    byId("views")
      .appendChild(Object.assign(element("button", name), { value }))
      .addEventListener("click", () => {
        state.view = value;
        update();
      });
  }
  byId("views").hidden = views.length < 2;
  const addChoice = (id, chosen, change, first = []) => {
    byId(id).append(...first, ...axes.map((axis, k) => new Option(axis.name, k)));
    byId(id).value = chosen ?? "";
    byId(id).addEventListener("change", ({ target: { value } }) => {
      change(value ? Number(value) : null);
      update();
    });
  };
  ["across", "up"].forEach((id, n) =>
    addChoice(id, state.pair[n], (k) => {
      state.pair[n] = k;
    }),
  );
  addChoice(
    "color",
    state.colorBy,
    (k) => {
      state.colorBy = k;
    },
    [new Option(data.fronts.length > 1 ? "group" : "nothing", "")],
  );

  const layOutTable = () => {
    drawHeadings();
    listRows();
  };
  byId("digits").addEventListener("change", layOutTable);
  byId("more-columns").addEventListener("click", () => {
    table.page += 1;
    layOutTable();
  });
  byId("save").addEventListener("click", saveRows);
  listing.addEventListener("scroll", drawLines);
}

function fitWindow() {
  // In a notebook's hidden tab there is no size yet.
  if (!plot.clientWidth || drawnSize === `${plot.clientWidth} ${plot.clientHeight}`) return;
  drawHeadings();
  draw();
}

document.title = byId("title").textContent = data.title;
addLegend();
addControls();
followPointer();
fitWindow();
new ResizeObserver(() => requestAnimationFrame(fitWindow)).observe(plot);
