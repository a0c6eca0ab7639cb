// Draws each map as it comes into view, and again when another slice is chosen.
function showMaps(sweep, number) {
  const slice = sweep.axes.slice(2).map((axis) => Math.floor(axis.values.length / 2));
  const charts = sweep.layers.map((layer) => lazyChart(`${sweep.name} ${layer.formula}`, (node) => {
    const { data, layout } = mapFigure(sweep, layer, slice);
    return Plotly.react(node, data, layout, { displayModeBar: false, responsive: true });
  }));
  document.querySelectorAll(`.maps[data-sweep="${number}"] .map`).forEach((node, n) => node.prepend(charts[n]));
  const choosers = sweep.axes.slice(2).map((axis, k) => {
    const select = element("select", {}, axis.values.map((value) => element("option", {}, figure(value / axis.size, 3))));
    select.selectedIndex = slice[k];
    select.onchange = () => {
      slice[k] = select.selectedIndex;
      charts.filter((chart) => !chart.whenSeen).forEach((chart) => chart.draw());
    };
    return element("label", {}, `Slice at ${axis.label} `, select);
  });
  document.getElementById(`map-controls-${number}`).append(...choosers);
}

JSON.parse(document.getElementById("map-data")?.textContent ?? "[]").forEach(showMaps);
