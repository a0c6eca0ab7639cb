// What every page's charts share. Colours are Okabe and Ito's, and every colour also has its own marker or dash.
const BLUE = "#0072b2", AMBER = "#e69f00", VERMILION = "#d55e00", GREEN = "#009e73", INK = "#1d2329";
const FONT = "system-ui, Helvetica, Arial, sans-serif";

const UNITY = { type: "line", layer: "between", xref: "paper", x0: 0, x1: 1, y0: 1, y1: 1, line: { color: INK, width: 1 } };

// Plotly reads some tags and entities in its labels.
const literal = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
const spoken = (quantity) => quantity.replaceAll("_", " ");
const figure = (value, digits = 4) => (value === null ? "–" : String(Number(value.toPrecision(digits))));
const fileName = (text) => text.replace(/[^\p{L}\p{N}]+/gu, "-");
const named = (names, values) => Object.fromEntries(names.map((name, n) => [name, values[n]]));
const largest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const smallest = (values) => -largest(values.map((value) => -value));

function axis(title, more = {}) {
  return { title: { text: title, standoff: 8 }, gridcolor: "#e8ebee", linecolor: INK, ticks: "outside",
    zeroline: false, automargin: true, exponentformat: "none", ...more };
}

function plot(node, traces, layout) {
  const common = { margin: { l: 60, r: 14, t: 34, b: 48 }, hovermode: "closest",
    font: { family: FONT, size: 12.5, color: INK },
    legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom" } };
  const config = { responsive: true, displaylogo: false, modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]] };
  return Plotly.react(node, traces, { ...common, ...layout }, config);
}

// Charts and 3D views cost nothing until they are about to be seen.
function reveal(node) {
  const action = node.whenSeen;
  watcher.unobserve(Object.assign(node, { whenSeen: null }));
  action?.();
}
const watcher = new IntersectionObserver((entries) =>
  entries.forEach(({ isIntersecting, target }) => isIntersecting && reveal(target)), { rootMargin: "300px" });
const whenSeen = (node, action) => watcher.observe(Object.assign(node, { whenSeen: action }));

// Paper cannot be scrolled or unfolded, so all that was waiting is drawn and opened.
addEventListener("beforeprint", () => {
  document.querySelectorAll("details").forEach((each) => (each.open = true));
  document.querySelectorAll("figure").forEach(reveal);
});

// A chart with its button. `name`, or a function that gives it, is for the saved file.
function lazyChart(name, draw) {
  const node = element("div", { className: "chart" });
  const save = button("Save as SVG", () =>
    Plotly.downloadImage(node, { format: "svg", filename: fileName(name.call ? name() : name), width: 560, height: node.clientHeight + 20 }));
  const frame = element("figure", { className: "saved", draw: () => draw(node) }, node, save);
  whenSeen(frame, frame.draw);
  return frame;
}

function onPoint(node, action) {
  node.removeAllListeners("plotly_click");
  node.on("plotly_click", ({ points }) => action(points[0]));
}
