// Draws each map as it comes into view, and again when another slice is chosen.
document.addEventListener("DOMContentLoaded", () => {
  const sweeps = JSON.parse(document.getElementById("map-data").textContent);
  const slices = sweeps.map((sweep) => sweep.axes.slice(2).map((axis) => Math.floor(axis.values.length / 2)));
  const charts = [...document.querySelectorAll(".map-chart")];

  function draw(chart) {
    const sweep = sweeps[chart.dataset.sweep];
    const { data, layout } = mapFigure(sweep, sweep.layers[chart.dataset.layer], slices[chart.dataset.sweep]);
    return Plotly.react(chart, data, layout, { displayModeBar: false, responsive: true });
  }

  function chooser(number, axis, k) {
    const label = document.createElement("label"), select = document.createElement("select");
    axis.values.forEach((value) => select.add(new Option(Number((value / axis.size).toPrecision(3)))));
    select.selectedIndex = slices[number][k];
    select.addEventListener("change", () => {
      slices[number][k] = select.selectedIndex;
      charts.filter((chart) => Number(chart.dataset.sweep) === number && chart.data).forEach(draw);
    });
    label.append(`Slice at ${axis.label} `, select);
    return label;
  }

  sweeps.forEach((sweep, number) => {
    const choosers = sweep.axes.slice(2).map((axis, k) => chooser(number, axis, k));
    document.getElementById(`map-controls-${number}`).append(...choosers);
  });

  const watcher = new IntersectionObserver((entries) => {
    entries.filter((entry) => entry.isIntersecting && !entry.target.data).forEach((entry) => draw(entry.target));
  }, { rootMargin: "600px" });
  window.addEventListener("beforeprint", () => charts.filter((chart) => !chart.data).forEach(draw));

  for (const chart of charts) {
    watcher.observe(chart);
    chart.parentElement.querySelector(".map-save").addEventListener("click", async () => {
      const sweep = sweeps[chart.dataset.sweep];
      await draw(chart);
      const filename = `${sweep.name}-${sweep.layers[chart.dataset.layer].formula}`;
      Plotly.downloadImage(chart, { format: "svg", width: 600, height: 480, filename });
    });
  }
});
