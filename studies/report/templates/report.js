// The comparisons and the specimen browser. Text only ever enters the page as text nodes.
const LISTED = 500;
const ROW_FIELDS = ["quantity", "method", "value", "unit", "status", "note", "ratio", "inelastic"];
const STATUS = { ok: "", outside_limits: "outside limits", no_peak: "no peak", failed: "failed" };
const VARIANT = "peak_with_";
const DATA = JSON.parse(document.getElementById("data").textContent);
const SPECIMENS = DATA.specimens.map((specimen, index) => {
  const rows = specimen.rows.map((row) => Object.fromEntries(ROW_FIELDS.map((name, n) => [name, row[n]])));
  const find = (quantity, method) => rows.find((row) => row.quantity === quantity && row.method === method);
  return { ...specimen, index, rows, find };
});
let opened = 0;

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat().filter((child) => child !== null && child !== undefined && child !== false));
  return node;
}

const cell = (text, className = "") => element("td", { className }, text);
const bullets = (lines) => element("ul", {}, lines.map((line) => element("li", {}, line)));

function table(headings, rows) {
  const head = headings.map(([text, className = ""]) => element("th", { className }, text));
  return element("table", {}, element("thead", {}, element("tr", {}, head)), element("tbody", {}, rows));
}

// A chart costs nothing until it is about to be seen.
const watcher = new IntersectionObserver((entries) => {
  for (const { isIntersecting, target } of entries) {
    if (isIntersecting) {
      watcher.unobserve(target);
      target.draw();
    }
  }
}, { rootMargin: "300px" });

function lazyChart(draw) {
  const node = element("div", { className: "chart" });
  node.draw = () => draw(node);
  watcher.observe(node);
  return node;
}

// Title -> method -> points, with a title for each series, quantity and unit.
function comparisons() {
  const found = new Map();
  const within = (map, key, empty) => map.get(key) ?? map.set(key, empty).get(key);
  for (const specimen of SPECIMENS) {
    for (const row of specimen.rows) {
      const test = specimen.find(row.quantity, "test");
      if (!test || row === test || row.value === null) continue;
      const panels = within(found, specimen.series, new Map());
      const methods = within(panels, `${specimen.series}: ${spoken(row.quantity)} (${row.unit})`, new Map());
      within(methods, row.method, []).push({ specimen, row, tested: test.value });
    }
  }
  const rank = ([, methods]) => ({ peak: 0, buckling: 1 })[[...methods.values()][0][0].row.quantity] ?? 2;
  return [...found.values()].flatMap((panels) => [...panels].sort((a, b) => rank(a) - rank(b)));
}

function comparisonPanel([title, methods]) {
  const options = [...methods].map(([value, { length }]) => element("option", { value }, `${value} (${length})`));
  const choice = element("select", { ariaLabel: "Prediction" }, options);
  const charts = [parityChart, ratioChart].map((chart) => lazyChart(async (node) => {
    await chart(node, methods.get(choice.value));
    node.removeAllListeners("plotly_click");
    node.on("plotly_click", ({ points }) => {
      openSpecimen(points[0].customdata);
      document.getElementById("specimens").scrollIntoView();
    });
  }));
  if (methods.has("shell")) choice.value = "shell";
  choice.onchange = () => charts.forEach((node) => node.draw());
  return element("div", {}, element("h3", {}, `${title}, against `, choice), element("div", { className: "charts" }, charts));
}

// The index shows the shell's result if there is one, and otherwise the test or the first prediction.
function headline(specimen) {
  return specimen.rows.find((row) => row.method === "shell") ?? specimen.rows[0];
}

function listSpecimens() {
  const words = document.getElementById("filter").value.toLowerCase().split(/\s+/);
  const matches = SPECIMENS.filter(({ id, series, group, test, section, rows }) => {
    const text = [id, series, group, test, section, ...rows.map((row) => `${row.status} ${STATUS[row.status]}`)];
    const all = text.join(" ").toLowerCase();
    return words.every((word) => all.includes(word));
  });
  const compared = SPECIMENS.some((specimen) => headline(specimen)?.method === "shell" && headline(specimen).ratio);
  const rows = matches.slice(0, LISTED).map((specimen) => {
    const row = headline(specimen), trouble = ["failed", "no_peak"].includes(row?.status);
    const ratio = row?.method === "shell" ? row.ratio?.toFixed(2) : "";
    const open = () => openSpecimen(specimen.index);
    const line = element("tr", { tabIndex: 0, onclick: open, onkeydown: ({ key }) => key === "Enter" && open() },
      cell(specimen.id), cell(specimen.group || specimen.test),
      trouble ? cell(STATUS[row.status], `number ${row.status}`) : cell(ratio, "number"));
    line.dataset.index = specimen.index;
    return line;
  });
  const rest = matches.length > LISTED ? `${matches.length - LISTED} more: filter to reach them.` : "";
  document.getElementById("index").replaceChildren(
    table([["Id"], ["Group"], [compared ? "Test/shell" : "", "number"]], rows),
    element("p", { className: "aside" }, matches.length ? rest : "No specimen matches."));
  markOpened();
}

function markOpened() {
  for (const line of document.querySelectorAll("#index tbody tr")) {
    line.classList.toggle("open", Number(line.dataset.index) === opened);
  }
}

function picture(source, caption) {
  const absent = () => element("div", { className: "absent" }, source
    ? "No picture: this page needs the folder “pictures” beside it."
    : "No picture was drawn. “cfsverify report” draws it, or says what it lacks.");
  const image = source ? element("img", { src: source, alt: caption, onerror: () => image.replaceWith(absent()) }) : absent();
  const node = element("figure", {}, image, element("figcaption", {}, caption));
  if (source) image.onclick = () => node.classList.toggle("enlarged");
  return node;
}

function shapes({ shell, unit }) {
  const figures = (shell?.modes ?? []).map((mode, n) => picture(mode.picture, modeLabel(mode, n, unit, DATA.length)));
  if (shell?.curve) figures.unshift(picture(shell.picture,
    `The end of the curve, to true scale. Red is plastic strain, up to ${(100 * shell.plasticStrain).toPrecision(2)} %`));
  return figures.length ? [element("h4", {}, shell.curve ? "Collapsed shape and elastic buckling modes" : "Elastic buckling modes"),
    element("div", { className: "pictures" }, figures),
    element("p", { className: "aside" },
      "Each is seen from the side that deforms most. Modes are exaggerated, and blue where they move. Click to enlarge.")] : [];
}

const isVariant = (row) => row.quantity.startsWith(VARIANT);
const isBand = (row) => ["peak_low", "peak_high"].includes(row.quantity);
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

function results(specimen) {
  const rows = specimen.rows.filter((row) => !isVariant(row));
  const lines = rows.map((row, n) => {
    const first = row.quantity !== rows[n - 1]?.quantity;
    return element("tr", { className: `${first ? "first" : ""} ${row.method === "shell" ? "shell" : ""}` },
      cell(first ? spoken(row.quantity) : ""), cell(row.method, "name"),
      valueCell(row), cell(row.ratio?.toFixed(3), "number"),
      cell(STATUS[row.status], `name ${row.status}`), cell(row.note, "note"));
  });
  const headings = [["Quantity"], ["Method"], ["Value", "number"], ["Test/value", "number"], ["Status"], ["Note"]];
  return [element("h4", {}, "Results"), element("div", { className: "wide" }, table(headings, lines))];
}

function basis({ assumed = [], shell }) {
  const assumptions = [...new Set([...assumed, ...(shell?.assumptions ?? [])])];
  const health = (shell?.health ?? []).map(([name, value]) =>
    element("tr", {}, cell(name), cell(Number.isInteger(value) ? String(value) : figure(value), "number")));
  return [
    ...(assumptions.length ? [element("h4", {}, "Assumptions"), bullets(assumptions)] : []),
    ...(health.length ? [element("h4", {}, "Solver health"), element("table", {}, health)] : []),
  ];
}

function openSpecimen(index) {
  const specimen = SPECIMENS[index], article = document.getElementById("specimen");
  for (const node of article.querySelectorAll(".chart")) {
    watcher.unobserve(node);
    Plotly.purge(node);
  }
  const charts = [specimen.shell?.curve && loadChart, specimen.signature && signatureChart].filter(Boolean);
  const kind = [specimen.section, specimen.test, specimen.series, specimen.group && `group ${specimen.group}`];
  const about = [kind.filter(Boolean).join(" · "), ...specimen.inputs, specimen.note].filter(Boolean);
  const lacking = specimen.rows.find((row) =>
    row.method === "shell" && !isVariant(row) && !isBand(row) && ["failed", "no_peak"].includes(row.status));
  article.replaceChildren(
    element("h3", {}, specimen.id),
    ...about.map((line) => element("p", { className: "aside" }, line)),
    ...(lacking ? [element("p", { className: "cautions" },
      `${lacking.status === "no_peak" ? "No peak, so the shell load is a lower bound" : "No shell result"}: ${lacking.note}`)] : []),
    element("div", { className: "charts" }, charts.map((chart) => lazyChart((node) => chart(node, specimen, DATA.length)))),
    ...shapes(specimen), ...results(specimen), ...variants(specimen), ...basis(specimen));
  opened = index;
  if (article.getBoundingClientRect().top < 0) article.scrollIntoView();
  markOpened();
}

document.getElementById("comparisons")?.append(...comparisons().map(comparisonPanel));
document.getElementById("filter").oninput = listSpecimens;
listSpecimens();
if (SPECIMENS.length) openSpecimen(Math.max(0, SPECIMENS.findIndex(({ shell }) => shell)));
