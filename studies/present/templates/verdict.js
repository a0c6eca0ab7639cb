// Each rule's ratio against each parameter.
const RULES = {
  present: { color: AMBER, symbol: "square-open", size: 7 },
  proposed: { color: BLUE, symbol: "circle", size: 6 },
};
const HIGHEST = 4; // a formula near zero strength gives ratios that would flatten all the others

function trace(body, along, rule) {
  const ratios = body[rule];
  const symbol = ratios.map((ratio) => (ratio > HIGHEST ? "triangle-up-open" : RULES[rule].symbol));
  return { name: rule, mode: "markers", marker: { ...RULES[rule], symbol }, x: along.values,
    y: ratios.map((ratio) => (ratio === null ? null : Math.min(ratio, HIGHEST))),
    text: body.ids.map((id, n) => `${literal(id)}: ${ratios[n]}`), hovertemplate: "%{text}" };
}

function draw(node, body, along) {
  const xaxis = axis(literal(along.title), along.log ? { type: "log", dtick: 1 } : {});
  const traces = Object.keys(RULES).map((rule) => trace(body, along, rule));
  return plot(node, traces, { xaxis, yaxis: axis(literal(body.ratio)), shapes: [UNITY] });
}

const bodies = JSON.parse(document.getElementById("charts").textContent);
for (const grid of document.querySelectorAll(".charts")) {
  const body = bodies[grid.dataset.body];
  grid.append(...body.axes.map((along) => lazyChart(`${body.ratio} against ${along.title}`, (node) => draw(node, body, along))));
}
