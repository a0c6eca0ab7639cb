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

function resultsTable(specimen, rows) {
  const lines = rows.flatMap((row, n) => {
    const first = row.quantity !== rows[n - 1]?.quantity;
    const line = element("tr", { className: `${first ? "first" : ""} ${row.method === "shell" ? "shell" : ""}` },
      cell(spoken(row.quantity), first ? "" : "repeat"), methodCell(row.method),
      valueCell(row), cell(row.ratio?.toFixed(3), "number"),
      cell(STATUS[row.status], `name ${row.status}`), cell(row.note, "note"));
    return [line, ...interval(specimen, row)];
  });
  const headings = [["Quantity"], ["Method"], ["Value", "number"], ["Test/value", "number"], ["Status"], ["Note"]];
  return element("div", { className: "wide results" }, table(headings, lines));
}

// Historic and research formulas are folded away, unless they failed or no other formula applies.
function results(specimen) {
  const rows = specimen.rows.filter((row) => !isVariant(row) && !isInterval(row)), groupOf = (row) => METHODS.get(row.method).group;
  const folds = rows.some((row) => ["current", "own"].includes(groupOf(row)));
  const isFolded = (row) => folds && groupOf(row) === "variant" && row.status !== "failed", folded = rows.filter(isFolded);
  const more = element("details", { className: "variants" }, element("summary", {}, DATA.groups.variant), resultsTable(specimen, folded));
  return [element("h4", {}, "Results"), resultsTable(specimen, rows.filter((row) => !isFolded(row))), ...(folded.length ? [more] : [])];
}

// A check that failed is named, with its limit, in the note of the failed rows.
function basis({ assumed = [], shell, rows }) {
  const failed = rows.find((row) => row.method === "shell" && row.status === "failed" && !isVariant(row) && !isBand(row));
  const assumptions = [...new Set([...assumed, ...(shell?.assumptions ?? [])])];
  const health = (shell?.health ?? []).map(([name, value]) =>
    element("tr", {}, cell(name), cell(Number.isInteger(value) ? String(value) : figure(value), "number")));
  return [
    ...(assumptions.length ? [element("h4", {}, "Assumptions"), bullets(assumptions)] : []),
    ...(health.length ? [element("h4", {}, "Solver diagnostics"), element("table", { className: "health" }, health)] : []),
    ...(health.length && failed ? [element("p", { className: "failed" }, capital(failed.note))] : []),
  ];
}

// The load curve, with a dot at each frame and a ring on the one that the viewer shows. Moving the ring moves that.
function linkedCurve(specimen, frames) {
  let current = frames.length - 1, chart;
  const ring = () => ({ x: [frames[current]?.stroke ?? null], y: [frames[current]?.load ?? null] });
  const link = {
    shown(shape) {
      if (current === frames.indexOf(shape)) return;
      current = frames.indexOf(shape);
      if (chart) Plotly.restyle(chart, { x: [ring().x], y: [ring().y] }, chart.data.length - 1);
    },
  };
  const goTo = (index) => link.goTo?.(Math.max(0, Math.min(frames.length - 1, index)));

  // Until the reader chooses to zoom or pan, a press or a drag on the plot takes the nearest frame.
  function point({ type, pointerId, clientX, clientY, target }) {
    if (type === "pointerdown" && !chart.layout.dragmode && target.closest(".draglayer")) chart.setPointerCapture(pointerId);
    if (!chart.hasPointerCapture(pointerId)) return;
    const { left, top, width, height } = chart.querySelector(".nsewdrag").getBoundingClientRect();
    const along = (value, { range: [low, high] }) => (value - low) / (high - low), { xaxis, yaxis } = chart.layout;
    const misses = frames.map(({ stroke, load }) =>
      Math.hypot(left + width * along(stroke, xaxis) - clientX, top + height * (1 - along(load, yaxis)) - clientY));
    goTo(misses.indexOf(smallest(misses)));
  }

  function press(event) {
    const by = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity }[event.key];
    if (by && !event.altKey) event.preventDefault(), goTo(current + by);
  }

  const drawn = lazyChart(`${specimen.id} load`, async (node) => {
    await loadChart(node, specimen);
    const marks = { type: "scatter", mode: "markers", hoverinfo: "skip", cliponaxis: false };
    const { xaxis, yaxis } = node.layout, still = (side) => ({ ...side, autorange: false, range: [...side.range] });
    await Plotly.react(node, [...node.data,
      { ...marks, showlegend: false, x: frames.map(({ stroke }) => stroke), y: frames.map(({ load }) => load), marker: { color: BLUE, size: 5 } },
      { ...marks, name: "Frame shown", ...ring(), marker: { color: INK, symbol: "circle-open", size: 14, line: { width: 2 } } },
    ], { ...node.layout, xaxis: still(xaxis), yaxis: still(yaxis), dragmode: false });
    chart = Object.assign(node, { tabIndex: 0, onpointerdown: point, onpointermove: point, onkeydown: press });
  });
  return { link, panel: [drawn, element("p", { className: "aside hint" }, "Click or drag on the curve, or use the arrow keys, to choose a frame.")] };
}

// A member that has frames stands beside its curve.
function picturesPanel(specimen) {
  if (!specimen.shell?.curve) return shapesPanel(specimen);
  const heading = element("h4", {}, "Load curve"), frames = specimen.shell.scene ? framesOf(specimen.shell.scene) : [];
  if (!frames.length) return [...shapesPanel(specimen), heading, lazyChart(`${specimen.id} load`, (node) => loadChart(node, specimen))];
  const { link, panel } = linkedCurve(specimen, frames);
  return [element("div", { className: "pictures" }, element("div", {}, shapesPanel(specimen, link)), element("div", {}, heading, panel))];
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
