// Test, shell and crush formulas against aspect ratio and strain rate. crushing.py chooses the families.
const ABSCISSAE = {
  aspect: { words: "aspect ratio", title: "Aspect ratio (depth / width)", style: {} },
  rate: { words: "strain rate", title: "Strain rate (1/s)", style: { type: "log", minorloglabels: "complete" } },
};
const OWN_MARKS = { test: [INK, "circle", "solid"], shell: [BLUE, "square", "solid"] };
const FORMULA_COLOURS = [VERMILION, AMBER, GREEN, "#56b4e9", "#cc79a7", "#7a838c"];
const FORMULA_SYMBOLS = ["diamond", "triangle-up", "triangle-down", "cross", "x", "star", "pentagon"];
const FORMULA_DASHES = ["dash", "dot", "dashdot", "longdash"];

const meanLoad = (specimen, method) => {
  const row = specimen.find("mean_crush", method);
  return row?.value > 0 && ["ok", "outside_limits"].includes(row.status) ? row : null;
};

// One method over some columns, which are {specimen, aspect, rate}. `height` gives a row's place, or null.
function methodTrace(method, formulas, columns, across, height, joined) {
  const n = formulas.indexOf(method), cycled = (list) => list[n % list.length];
  const [color, symbol, dash] = n < 0 ? OWN_MARKS[method] : [FORMULA_COLOURS, FORMULA_SYMBOLS, FORMULA_DASHES].map(cycled);
  const points = columns.map((column) => ({ ...column, row: meanLoad(column.specimen, method) }))
    .filter((point) => point.row && point[across] && height(point));
  const text = points.map(({ specimen, row, aspect, rate }) =>
    `<b>${literal(specimen.id)}</b><br>${literal(nameOf(method))}<br>${figure(row.value)} ${row.unit}` +
    `${row.status === "ok" ? "" : ", outside its limits"}${row.ratio ? `<br>test/prediction ${figure(row.ratio, 3)}` : ""}` +
    `<br>aspect ratio ${figure(aspect, 3)}, ${rate ? `${figure(rate, 3)}/s` : "static"}`);
  return { type: "scatter", mode: joined ? "lines+markers" : "markers", name: literal(n < 0 ? method : titleOf(method)), text, hoverinfo: "text",
    x: points.map((point) => point[across]), y: points.map(height), customdata: points.map(({ specimen }) => specimen.index),
    line: { color, dash, width: n < 0 ? 2 : 1 }, legendrank: n < 0 ? Number(method === "shell") : 2 + n,
    marker: { color, size: 8, opacity: joined ? 1 : 0.65, symbol: points.map(({ row }) => (row.status === "ok" ? symbol : `${symbol}-open`)) } };
}

// The first traces are drawn last, on top.
async function crushingChart(node, across, traces, yaxis, more = {}) {
  const { title, style } = ABSCISSAE[across], legend = { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", font: { size: 11.5 } };
  const xs = traces.flatMap(({ x }) => x), ticks = style.type && largest(xs) > 100 * smallest(xs) ? { dtick: 1 } : {};
  await plot(node, traces.filter(({ x }) => x.length).reverse(), { xaxis: axis(title, { ...style, ...ticks }), yaxis, showlegend: true, legend, ...more });
  onPoint(node, ({ customdata }) => visit(SPECIMENS[customdata]));
}

// The loads themselves, for one family of columns at a time.
function loadsPanel(across, families, methods, formulas, columns) {
  const choices = [...families, { label: "All specimens" }], { words } = ABSCISSAE[across];
  const choice = element("select", { ariaLabel: `Columns to show against ${words}` }, choices.map(({ label }) => element("option", {}, label)));
  const chart = lazyChart(`mean crushing load against ${words}`, (node) => {
    const { ids } = choices[choice.selectedIndex], shown = ids?.map((id) => columns.get(id)) ?? [...columns.values()];
    const traces = methods.map((method) => methodTrace(method, formulas, shown, across, ({ row }) => row.value, Boolean(ids)));
    return crushingChart(node, across, traces, axis(`Mean crushing load (${shown[0].specimen.unit})`));
  });
  choice.onchange = () => chart.draw();
  return element("div", { className: "tall" }, element("h3", {}, `Against ${words}`), choice, chart);
}

// Every specimen's test, or else its shell model, over the other predictions.
function ratiosPanel(abscissae, methods, formulas, columns) {
  const [reference] = methods, beside = methods.slice(1).filter((method) => method === "shell");
  if (methods.length < 2) return [];
  const choice = element("select", { ariaLabel: "Formula" }, formulas.map((value) => element("option", { value }, nameOf(value))));
  const ratio = ({ specimen, row }) => meanLoad(specimen, reference)?.value / row.value;
  const name = reference === "test" ? "Test" : "Shell";
  const charts = abscissae.map((across) => lazyChart(() => `${reference} over ${[...beside, choice.value].join(" ")} against ${ABSCISSAE[across].words}`, (node) => {
    const traces = [...beside, choice.value].filter(Boolean).map((method) => methodTrace(method, formulas, [...columns.values()], across, ratio));
    return crushingChart(node, across, traces, axis(`${name} / prediction (ratio)`), { shapes: [UNITY] });
  }));
  choice.onchange = () => charts.forEach((chart) => chart.draw());
  const heading = [`${name} over `, beside.length ? `shell${formulas.length ? ", and over " : ""}` : "", formulas.length > 0 && choice];
  return [element("h3", {}, heading), element("div", { className: "charts" }, charts)];
}

function crushingPanels(data) {
  const byId = new Map(SPECIMENS.map((specimen) => [specimen.id, specimen])), { methods, places } = data;
  const columns = new Map(places.map((place) => [place.id, { ...place, specimen: byId.get(place.id) }]));
  const formulas = methods.filter((method) => !["test", "shell"].includes(method));
  const abscissae = Object.keys(ABSCISSAE).filter((across) => places.some((place) => place[across]));
  const loads = abscissae.map((across) => loadsPanel(across, data[across], methods, formulas, columns));
  return [element("div", { className: "charts" }, loads), ...ratiosPanel(abscissae, methods, formulas, columns)];
}
