// The first screen's pictures: the specimens' shapes, and test against prediction for the leading methods.
const FAMILY_MARKS = {
  variant: { color: "#7a838c", symbol: "triangle-up" },
  current: { color: VERMILION, symbol: "diamond" },
  own: { color: GREEN, symbol: "square" },
  strip: { color: INK, symbol: "x-thin" },
  shell: { color: BLUE, symbol: "circle" },
};

// A tile keeps the drawing of its section if its shapes cannot be had.
async function drawTile(tile) {
  const specimen = BY_ID.get(tile.dataset.id), drawing = tile.querySelector("svg");
  const shape = specimen.shell.scene.shapes.find(({ name }) => name === tile.dataset.shape);
  const arrays = await loadShapes(specimen.shell.scene), { width, height } = drawing.getBoundingClientRect();
  const canvas = element("canvas", { width: 2 * width || 280, height: 2 * height || 200, ariaHidden: "true" });
  thumbnail(canvas, specimen, arrays, shape);
  drawing.replaceWith(canvas);
}

// Loads and moments may share the chart, since each point is judged only by its distance from the line.
function overviewChart(node, { reference, quantity, methods, apart }) {
  const isTested = (specimen) => specimen.find(quantity, "test");
  const specimens = reference === "test" ? SPECIMENS : SPECIMENS.filter((specimen) => !isTested(specimen));
  const uncounted = new Map(Object.entries(JSON.parse(apart)));
  const counted = (method) => specimens.filter(({ id }) => !uncounted.get(method)?.includes(id));
  const points = methods.split(" ").flatMap((method) => pointsOf(counted(method), method, quantity, reference)).filter(({ ratio }) => ratio);
  const familyOf = ({ row }) => (row.method in FAMILY_MARKS && METHODS.get(row.method).group === "analysis" ? row.method : METHODS.get(row.method).group);
  const traces = Object.entries(FAMILY_MARKS).flatMap(([family, { color, symbol }], n) => {
    const these = points.filter((point) => familyOf(point) === family), crowded = points.length > 200;
    const marker = { color, size: crowded ? 4 : 7, opacity: crowded ? 0.55 : 0.85, line: { color, width: family === "strip" ? 1 : 0 },
      symbol: these.map(({ row }) => (row.status === "ok" ? symbol : `${symbol}-open`)) };
    return these.length ? [{ ...pointsTrace(these, ({ row }) => row.value, ({ tested }) => tested), marker, legendrank: -n,
      name: DATA.groups[family] ?? capital(family) }] : [];
  });
  return points.length && parityPlot(node, traces, points, { showlegend: true });
}

function showOverview() {
  document.querySelectorAll(".tile:not([data-shape=''])").forEach((tile) => drawTile(tile).catch(({ message }) => (tile.title = message)));
  const place = document.getElementById("parity"), { reference, quantity } = place?.dataset ?? {};
  place?.append(lazyChart(`${reference} against prediction ${quantity}`, (node) => overviewChart(node, place.dataset)));
}
