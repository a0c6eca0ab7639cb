// The report's charts.
const MARKS = {
  ok: { name: "Prediction", color: BLUE, symbol: "circle" },
  outside_limits: { name: "Outside the formula's limits", color: AMBER, symbol: "square" },
  inelastic: { name: "Inelastic: the elastic load is an upper bound", color: GREEN, symbol: "diamond" },
  no_peak: { name: "No peak: a lower bound", color: VERMILION, symbol: "triangle-right" },
};

// A formula goes by its title, with its id second.
const titleOf = (method) => DATA.methods[method]?.title ?? method;
const methodCell = (method) =>
  cell([titleOf(method), titleOf(method) !== method && element("small", {}, method)], "method");

// `points` are {specimen, row, tested}. One trace for each kind of marker among them.
function markerTraces(points, x, y, more = {}) {
  return Object.entries(MARKS).flatMap(([kind, { name, color, symbol }]) => {
    const these = points.filter(({ row }) => (row.inelastic ? "inelastic" : row.status) === kind);
    const text = these.map(({ specimen, row, tested }) =>
      `<b>${literal(specimen.id)}</b><br>test ${figure(tested)} ${row.unit}<br>` +
      `${literal(row.method)} ${figure(row.value)} ${row.unit}<br>ratio ${figure(row.ratio)}`);
    const marker = { color, symbol, size: 7, opacity: 0.8, line: { color: "white", width: 0.5 } };
    return these.length ? [{ type: "scatter", mode: "markers", name, marker, text, hoverinfo: "text",
      x: these.map(x), y: these.map(y), customdata: these.map(({ specimen }) => specimen.index), ...more }] : [];
  });
}

function parityChart(node, points) {
  const { quantity, unit, method } = points[0].row;
  const values = points.flatMap(({ row, tested }) => [row.value, tested]);
  const range = [Math.min(0, 1.06 * smallest(values)), 1.06 * largest(values)];
  const traces = markerTraces(points, ({ row }) => row.value, ({ tested }) => tested);
  return plot(node, traces, {
    xaxis: axis(`Predicted ${spoken(quantity)} (${unit}), by ${literal(method)}`, { range: [...range] }),
    yaxis: axis(`Tested ${spoken(quantity)} (${unit})`, { range: [...range] }),
    showlegend: traces.some(({ name }) => name !== MARKS.ok.name),
    shapes: [{ type: "line", layer: "below", x0: 0, y0: 0, x1: range[1], y1: range[1], line: { color: INK, width: 1 } }],
  });
}

// The ratios in the study's own order, with each group's together.
function ratioChart(node, points) {
  const groups = new Map();
  for (const point of points.filter(({ row }) => row.ratio !== null)) {
    const name = point.specimen.group;
    (groups.get(name) ?? groups.set(name, []).get(name)).push(point);
  }
  const placed = [...groups.values()].flatMap((members, place) =>
    members.map((point, n) => ({ ...point, x: place + 0.76 * ((n + 0.5) / members.length - 0.5) })));
  const names = [...groups.keys()], named = names.some(Boolean) && names.length <= 40;
  return plot(node, markerTraces(placed, ({ x }) => x, ({ row }) => row.ratio), {
    xaxis: axis(named ? "Group" : "Specimens in order", { showgrid: false, range: [-0.5, names.length - 0.5],
      tickvals: named ? names.map((_, place) => place) : [], ticktext: names.map(literal) }),
    yaxis: axis(`Test / ${literal(points[0].row.method)}`),
    showlegend: false,
    shapes: [UNITY],
  });
}

function curveTrace(name, [x, y], length, unit) {
  return { type: "scatter", mode: "lines", name, x, y, line: { color: BLUE, width: 2 },
    hovertemplate: `%{x:.4~g} ${length}<br>%{y:.4~g} ${unit}<extra></extra>` };
}

const capital = (text) => text.replace(/^./, (letter) => letter.toUpperCase());
const loadName = (specimen) => `${specimen.loadName} (${specimen.unit})`;

// A chart or a picture travels without its table, and so must mark a run that gave no result.
const hasFailed = (specimen) => specimen.find("peak", "shell")?.status === "failed";

function loadChart(node, specimen) {
  const length = DATA.length.name, { curve } = specimen.shell, end = largest(curve[0]);
  const level = (name, value, color, dash) => ({ type: "scatter", mode: "lines", x: [0, end], y: [value, value],
    name: `${name}, ${figure(value)} ${specimen.unit}`, line: { color, dash, width: 1.5 }, hoverinfo: "name" });
  const traces = [curveTrace(hasFailed(specimen) ? "Shell (FAILED RUN)" : "Shell", curve, length, specimen.unit)];
  const tested = specimen.find("peak", "test"), elastic = specimen.find("buckling", "shell");
  if (tested) traces.push(level("Tested peak", tested.value, VERMILION, "dash"));
  const [mean, testedMean] = ["shell", "test"].map((method) => specimen.find("mean_crush", method));
  if (mean?.value) traces.push(level("Shell mean", mean.value, INK, "dot"));
  if (mean && testedMean) traces.push(level("Tested mean", testedMean.value, AMBER, "dashdot"));
  const [low, high] = ["peak_low", "peak_high"].map((quantity) => specimen.find(quantity, "shell"));
  if (low?.value && high?.value) {
    const top = `${high.status === "no_peak" ? "at least " : ""}${figure(high.value)} ${specimen.unit}`;
    traces.unshift({ type: "scatter", mode: "none", fill: "toself", fillcolor: "rgba(0, 114, 178, 0.14)", hoverinfo: "skip",
      name: `Band, ${figure(low.value)} to ${top}`, x: [0, end, end, 0], y: [low.value, low.value, high.value, high.value] });
  }
  // A stocky member's elastic load is far above its peak, and would flatten the curve.
  if (elastic?.value && elastic.value < 1.3 * largest(curve[1])) {
    traces.push(level("Elastic buckling", elastic.value, GREEN, "dot"));
  }
  return plot(node, traces, {
    xaxis: axis(`${capital(specimen.strokeName)} (${length})`, { rangemode: "tozero" }),
    yaxis: axis(capital(loadName(specimen)), { rangemode: "tozero" }),
    showlegend: true,
    // A crushing load may wander anywhere, so its legend stays outside.
    ...(mean ? {} : { legend: { x: 1, y: 0.02, xanchor: "right", yanchor: "bottom", bgcolor: "rgba(255, 255, 255, 0.8)" } }),
  });
}
