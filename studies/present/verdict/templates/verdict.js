// Each rule's ratio against each parameter. Colours are Okabe and Ito's, and each also has its own marker.
const RULES = {
  present: { color: "#e69f00", symbol: "square-open", size: 7 },
  proposed: { color: "#0072b2", symbol: "circle", size: 6 },
};
const HIGHEST = 4; // a formula near zero strength gives ratios that would flatten all the others

// Plotly reads some tags and entities in its labels.
const literal = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");

function axis(title, more) {
  return { title: { text: literal(title), standoff: 6 }, gridcolor: "#e8ebee", linecolor: "#1d2329",
    ticks: "outside", zeroline: false, automargin: true, exponentformat: "none", ...more };
}

function trace(body, along, rule) {
  const ratios = body[rule];
  const symbol = ratios.map((ratio) => (ratio > HIGHEST ? "triangle-up-open" : RULES[rule].symbol));
  return { name: rule, mode: "markers", marker: { ...RULES[rule], symbol }, x: along.values,
    y: ratios.map((ratio) => (ratio === null ? null : Math.min(ratio, HIGHEST))),
    text: body.ids.map((id, n) => `${literal(id)}: ${ratios[n]}`), hovertemplate: "%{text}" };
}

function draw(node, body, along) {
  const unity = { type: "line", xref: "paper", x0: 0, x1: 1, y0: 1, y1: 1, line: { width: 1 }, layer: "below" };
  const layout = { margin: { l: 50, r: 8, t: 28, b: 44 }, hovermode: "closest", shapes: [unity],
    font: { family: "system-ui, Helvetica, Arial, sans-serif", size: 12, color: "#1d2329" },
    legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom" },
    xaxis: axis(along.title, along.log ? { type: "log", dtick: 1 } : {}), yaxis: axis(body.ratio) };
  const config = { responsive: true, displaylogo: false, modeBarButtons: [["toImage", "resetScale2d"]],
    toImageButtonOptions: { format: "svg", filename: "ratios", width: 560, height: 400 } };
  Plotly.newPlot(node, Object.keys(RULES).map((rule) => trace(body, along, rule)), layout, config);
}

const bodies = JSON.parse(document.getElementById("charts").textContent);
for (const grid of document.querySelectorAll(".charts")) {
  const body = bodies[grid.dataset.body];
  [...grid.children].forEach((node, n) => draw(node, body, body.axes[n]));
}
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((each) => (each.open = true)));
