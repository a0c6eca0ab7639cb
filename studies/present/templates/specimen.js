// One specimen's part of the page.
const STATUS = { ok: "", outside_limits: "outside limits", no_peak: "no peak", failed: "failed" };
const VARIANT = "peak_with_";

const bullets = (lines, className = "") => element("ul", { className }, lines.map((line) => element("li", {}, line)));
const isVariant = (row) => row.quantity.startsWith(VARIANT);
const isBand = (row) => ["peak_low", "peak_high"].includes(row.quantity);
const isInterval = (row) => row.method === "shell" && /_p(05|95)$/.test(row.quantity);
const valueCell = (row) => cell(row.value === null ? "–" : `${figure(row.value)} ${row.unit}`, "number");

// Each variant, with a bar for its change. The bars of one specimen share a scale.
function variants(specimen) {
  const rows = specimen.rows.filter(isVariant), own = specimen.find("peak", "shell");
  if (!rows.length) return [];
  const changes = rows.map((row) => (row.status === "ok" && own.status === "ok" ? 100 * (row.value / own.value - 1) : null));
  const reach = largest([1, ...changes.map(Math.abs)]);
  const percent = new Intl.NumberFormat("en", { minimumFractionDigits: 1, maximumFractionDigits: 1, signDisplay: "exceptZero" });
  const lines = rows.map((row, n) => {
    const change = changes[n], share = 50 * change / reach;
    const bar = element("div", { style: `margin-left: ${50 + Math.min(share, 0)}%; width: ${Math.abs(share)}%` });
    return element("tr", {}, cell(row.quantity.slice(VARIANT.length), "name"), valueCell(row),
      cell(change === null ? "" : `${percent.format(change)} %`, "number"), cell(bar, "bar"),
      cell(STATUS[row.status], `name ${row.status}`), cell(row.note, "note"));
  });
  const headings = [["With"], ["Peak", "number"], ["Change", "number"], [""], ["Status"], ["Note"]];
  return [element("h4", {}, "The shell's peak with one input changed"), element("div", { className: "wide" }, table(headings, lines))];
}

// The line under a shell strength, if it has an interval.
function interval(specimen, row) {
  const [low, high] = ["_p05", "_p95"].map((end) => row.method === "shell" && specimen.find(row.quantity + end, "shell"));
  if (!low || !high) return [];
  return [element("tr", {}, cell(spoken(row.quantity), "repeat"), cell("shell, 90 % interval", "name"),
    cell(`${figure(low.value)} to ${figure(high.value)} ${low.unit}`, "number"), cell(""), cell(""), cell(low.note, "note"))];
}

function results(specimen) {
  const rows = specimen.rows.filter((row) => !isVariant(row) && !isInterval(row));
  const lines = rows.flatMap((row, n) => {
    const first = row.quantity !== rows[n - 1]?.quantity;
    const line = element("tr", { className: `${first ? "first" : ""} ${row.method === "shell" ? "shell" : ""}` },
      cell(spoken(row.quantity), first ? "" : "repeat"), methodCell(row.method),
      valueCell(row), cell(row.ratio?.toFixed(3), "number"),
      cell(STATUS[row.status], `name ${row.status}`), cell(row.note, "note"));
    return [line, ...interval(specimen, row)];
  });
  const headings = [["Quantity"], ["Method"], ["Value", "number"], ["Test/value", "number"], ["Status"], ["Note"]];
  return [element("h4", {}, "Results"), element("div", { className: "wide results" }, table(headings, lines))];
}

// A check that failed is named, with its limit, in the note of the failed rows.
function basis({ assumed = [], shell, rows }) {
  const failed = rows.find((row) => row.method === "shell" && row.status === "failed" && !isVariant(row) && !isBand(row));
  const assumptions = [...new Set([...assumed, ...(shell?.assumptions ?? [])])];
  const health = (shell?.health ?? []).map(([name, value]) =>
    element("tr", {}, cell(name), cell(Number.isInteger(value) ? String(value) : figure(value), "number")));
  return [
    ...(assumptions.length ? [element("h4", {}, "Assumptions"), bullets(assumptions)] : []),
    ...(health.length ? [element("h4", {}, "Solver health"), element("table", { className: "health" }, health)] : []),
    ...(health.length && failed ? [element("p", { className: "failed" }, capital(failed.note))] : []),
  ];
}

function curvePanel(specimen) {
  if (!specimen.shell?.curve) return [];
  return [element("h4", {}, "Load curve"), lazyChart(`${specimen.id} load`, (node) => loadChart(node, specimen))];
}

// A crushing column stands beside its curve, on which a line follows the frame that is shown.
function picturesPanel(specimen) {
  const shapes = specimen.shell?.scene?.shapes, curve = curvePanel(specimen);
  if (!curve.length || !shapes?.some(({ kind }) => kind === "frame")) return [...shapesPanel(specimen), ...curve];
  const chart = curve[1].querySelector(".chart"), last = shapes.findLast(({ kind }) => kind === "frame");
  let marked = null;
  const mark = (shape) => {
    const x = shape === last ? null : shape.stroke;
    if (x === marked || !chart.data) return;
    marked = x;
    const line = { type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: { color: INK, width: 1 } };
    Plotly.relayout(chart, { shapes: x === null ? [] : [line] });
  };
  const panels = [shapesPanel(specimen, mark), curve];
  return [element("div", { className: "charts" }, panels.map((panel) => element("div", { className: "tall" }, panel)))];
}

function specimenPanel(specimen) {
  const kind = [specimen.section, specimen.test, specimen.series, specimen.group && `group ${specimen.group}`];
  const about = [kind.filter(Boolean).join(" · "), ...specimen.inputs, specimen.note].filter(Boolean);
  const lacking = specimen.rows.find((row) =>
    row.method === "shell" && !isVariant(row) && !isBand(row) && ["failed", "no_peak"].includes(row.status));
  return [
    element("h3", {}, specimen.id),
    ...about.map((line) => element("p", { className: "aside" }, line)),
    ...(specimen.warnings.length ? [bullets(specimen.warnings.map((line) => `Warning: ${line}`), "cautions")] : []),
    ...(lacking ? [element("p", { className: "cautions" },
      `${lacking.status === "no_peak" ? "No peak, so the shell load is a lower bound" : "No shell result"}: ${lacking.note}`)] : []),
    ...[picturesPanel, signaturePanel, results, variants, stepsPanel, basis].flatMap((panel) => panel(specimen)),
  ];
}
