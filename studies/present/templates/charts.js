// The report's charts.
const MARKS = {
  ok: { name: "Prediction", color: BLUE, symbol: "circle" },
  outside_limits: { name: "Outside limits", color: AMBER, symbol: "square" },
  inelastic: { name: "Inelastic: upper bound", color: GREEN, symbol: "diamond" },
  no_peak: { name: "No peak: lower bound", color: VERMILION, symbol: "triangle-right" },
};

// A formula goes by its title, with its id second.
const titleOf = (method) => METHODS.get(method)?.title ?? method;
const isFormula = (method) => METHODS.get(method)?.group !== "analysis" && titleOf(method) !== method;
const nameOf = (method) => (isFormula(method) ? `${titleOf(method)} (${method})` : titleOf(method));
const methodCell = (method) => cell([titleOf(method), isFormula(method) && element("small", {}, method)], "method");

// `points` are those of `pointsOf`.
function pointsTrace(points, x, y) {
  const text = points.map(({ specimen, row, reference, tested, ratio }) =>
    `<b>${literal(specimen.id)}</b><br>${literal(titleOf(row.method))}<br>${reference} ${figure(tested)} ${row.unit}<br>` +
    `prediction ${figure(row.value)} ${row.unit}<br>ratio ${figure(ratio)}${row.status === "ok" ? "" : `, ${STATUS[row.status]}`}`);
  return { type: "scatter", mode: "markers", text, hoverinfo: "text", x: points.map(x), y: points.map(y),
    customdata: points.map(({ specimen }) => specimen.index) };
}

// One trace for each kind of marker among the points.
function markerTraces(points, x, y) {
  return Object.entries(MARKS).flatMap(([kind, { name, color, symbol }]) => {
    const these = points.filter(({ row }) => (row.inelastic ? "inelastic" : row.status) === kind);
    const marker = { color, symbol, size: 7, opacity: 0.8, line: { color: "white", width: 0.5 } };
    return these.length ? [{ ...pointsTrace(these, x, y), name, marker }] : [];
  });
}

// A saved chart travels alone, so it is headed by its method. Plotly does not wrap a long title.
function headed(node, method) {
  const room = Math.floor(Math.min(node.clientWidth || 560, 560) / 7.2);
  const lines = nameOf(method).match(new RegExp(`\\S.{0,${room}}(?=\\s|$)|\\S+`, "g"));
  return { title: { text: lines.map(literal).join("<br>"), font: { size: 13 }, x: 0.01, y: 1, yanchor: "top", pad: { t: 16 } },
    margin: { l: 60, r: 14, t: 40 + 17 * lines.length, b: 48 } };
}

async function pointsPlot(node, traces, layout) {
  await plot(node, traces, layout);
  onPoint(node, ({ customdata }) => visit(SPECIMENS[customdata]));
}

// The reference against the prediction, on equal scales. They are logarithmic where the values span a wide range.
function parityPlot(node, traces, points, layout) {
  const [{ row, reference }] = points, quantity = capital(DATA.quantities[row.quantity]);
  const units = [...new Set(points.map(({ row }) => row.unit))].join(" or ");
  const values = points.flatMap(({ row, tested }) => [row.value, tested]), [low, high] = [smallest(values), largest(values)];
  const wide = low > 0 && high > 30 * low, ends = wide ? [low / 1.3, 1.3 * high] : [Math.min(0, 1.06 * low), 1.06 * high];
  const scale = () => (wide ? { type: "log", dtick: 1, range: ends.map(Math.log10) } : { range: [...ends] });
  return pointsPlot(node, traces, {
    xaxis: axis(`${quantity}, predicted (${units})`, scale()),
    yaxis: axis(`${quantity}, ${reference} (${units})`, scale()),
    shapes: [{ type: "line", layer: "between", x0: ends[0], y0: ends[0], x1: ends[1], y1: ends[1], line: { color: INK, width: 1 } }],
    ...layout,
  });
}

function parityChart(node, points) {
  const { method } = points[0].row, traces = markerTraces(points, ({ row }) => row.value, ({ tested }) => tested);
  return parityPlot(node, traces, points,
    { ...headed(node, method), showlegend: traces.some(({ name }) => name !== MARKS.ok.name) });
}

// The ratios in the study's own order: by series, or within one series by group.
function ratioChart(node, points) {
  const groups = new Map(), by = points.some(({ specimen }) => specimen.series !== points[0].specimen.series) ? "series" : "group";
  for (const point of points.filter(({ ratio }) => ratio !== null)) {
    const name = point.specimen[by];
    (groups.get(name) ?? groups.set(name, []).get(name)).push(point);
  }
  const placed = [...groups.values()].flatMap((members, place) =>
    members.map((point, n) => ({ ...point, x: place + 0.76 * ((n + 0.5) / members.length - 0.5) })));
  const names = [...groups.keys()], named = names.some(Boolean) && names.length <= 40;
  return pointsPlot(node, markerTraces(placed, ({ x }) => x, ({ ratio }) => ratio), {
    ...headed(node, points[0].row.method),
    xaxis: axis(named ? capital(by) : "Specimens in order", { showgrid: false, range: [-0.5, names.length - 0.5],
      tickvals: named ? names.map((_, place) => place) : [], ticktext: names.map(literal) }),
    yaxis: axis(`${REFERENCES[points[0].reference]} / prediction`),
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
