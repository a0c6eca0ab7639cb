// A tensile test's raw readings against its cleaned curve: near yield, and whole.
function couponChart(node, { name, raw, cleaned, E, fy }, nearYield) {
  const { name: unit, size } = DATA.stress, proof = 0.002 + fy / E;
  const trace = (name, points, style) => ({ type: "scatter", name, ...style,
    x: points.map(([strain]) => 100 * strain), y: points.map(([, stress]) => stress / size),
    hovertemplate: `%{x:.4~g} %<br>%{y:.4~g} ${unit}` });
  const traces = [
    trace("Raw readings", raw, { mode: "lines+markers", marker: { color: AMBER, size: 4 }, line: { width: 0.7 } }),
    trace("Cleaned curve", cleaned, { mode: "lines", line: { color: BLUE, width: 2 } }),
  ];
  if (nearYield) {
    const offset = { mode: "lines", line: { color: INK, width: 1, dash: "dash" } };
    traces.push(trace(`0.2 % offset: fy = ${figure(fy / size)} ${unit}`, [[0.002, 0], [proof, fy]], offset));
  }
  const start = Math.min(0, 100 * smallest(raw.map(([strain]) => strain)));
  return plot(node, traces, {
    xaxis: axis(`Strain (%), coupon ${literal(name)}`, nearYield ? { range: [start, Math.max(1.5, 300 * proof)] } : {}),
    yaxis: axis(`Stress (${unit})`, { rangemode: "tozero" }),
  });
}

function couponPanel(coupons) {
  const choice = element("select", { ariaLabel: "Coupon" }, coupons.map(({ name }) => element("option", {}, name)));
  const charts = [true, false].map((nearYield) => lazyChart(() => `${choice.value} coupon ${nearYield ? "near yield" : "whole"}`,
    (node) => couponChart(node, coupons[choice.selectedIndex], nearYield)));
  choice.onchange = () => charts.forEach((chart) => chart.draw());
  return [element("h3", {}, "Raw and cleaned: ", choice), element("div", { className: "charts" }, charts)];
}
