// Draws each map and its slice as they come into view, and again when another slice is chosen.
function showMaps(sweep, number) {
  const slice = sweep.axes.slice(2).map((axis) => Math.floor(axis.values.length / 2));
  const charts = [], controls = document.getElementById(`map-controls-${number}`);
  let cut = sweep.axes.length > 1 ? firstCut(sweep, 0) : null;

  const figures = (axis) => axis.values.map((value) => String(figure(value / axis.size, 3)));
  const redraw = () => charts.filter((chart) => !chart.whenSeen).forEach((chart) => chart.draw());
  function chooser(label, options, chosen, choose) {
    const select = element("select", {}, options.map((text) => element("option", {}, text)));
    select.selectedIndex = chosen;
    select.onchange = () => (choose(select.selectedIndex), redraw());
    return element("label", {}, `${label} `, select);
  }

  const position = element("span");
  function moveCut(moved) {
    cut = moved;
    const held = sweep.axes[1 - cut.along];
    position.replaceChildren(chooser(`through ${held.label} =`, figures(held), cut.at, (at) => (cut = { ...cut, at })));
  }
  if (cut) {
    const labels = sweep.axes.slice(0, 2).map((axis) => axis.label);
    controls.append(chooser("Slice along", labels, 0, (along) => moveCut(firstCut(sweep, along))), position);
    moveCut(cut);
  }
  controls.append(...sweep.axes.slice(2).map((axis, k) => chooser(`Map at ${axis.label} =`, figures(axis), slice[k], (at) => (slice[k] = at))));

  // A click on a map moves the slice there.
  function sliceThrough(point) {
    const { values, size } = sweep.axes[1 - cut.along], wanted = size * (cut.along ? point.x : point.y);
    const distances = values.map((value) => Math.abs(value - wanted));
    moveCut({ ...cut, at: distances.indexOf(smallest(distances)) });
    redraw();
  }

  function chart(layer, kind, figureOf) {
    const frame = lazyChart(`${sweep.name} ${layer.formula} ${kind}`, async (node) => {
      const { data, layout, height } = figureOf(sweep, layer, slice, cut);
      node.style.height = `${height}px`;
      await Plotly.react(node, data, layout, { displayModeBar: false, responsive: true });
      if (cut && figureOf === mapFigure) onPoint(node, sliceThrough);
    });
    charts.push(frame);
    return frame;
  }
  document.querySelectorAll(`.maps[data-sweep="${number}"]`).forEach((node, n) => {
    node.append(chart(sweep.layers[n], "map", mapFigure), ...(cut ? [chart(sweep.layers[n], "slice", sliceFigure)] : []));
  });
}

JSON.parse(document.getElementById("map-data")?.textContent ?? "[]").forEach(showMaps);
