// The comparisons and the list of specimens. This script comes last, and starts the page.
const LINK = "#specimen=";
const DATA = JSON.parse(document.getElementById("data").textContent);
const SPECIMENS = DATA.specimens.map((specimen, index) => {
  const rows = specimen.rows.map((row) => named(DATA.rowFields, row));
  const find = (quantity, method) => rows.find((row) => row.quantity === quantity && row.method === method);
  return { ...specimen, index, rows, find, shell: DATA.cases[specimen.case] };
});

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
  const leaders = [SPECIMENS.some(({ find }) => find("mean_crush", "shell")) && "mean_crush", "peak", "buckling"];
  const rank = ([, methods]) => {
    const { quantity } = [...methods.values()][0][0].row;
    return [...leaders, quantity].indexOf(quantity);
  };
  return [...found.values()].flatMap((panels) => [...panels].sort((a, b) => rank(a) - rank(b)));
}

function comparisonPanel([title, methods]) {
  const options = [...methods].map(([value, { length }]) => element("option", { value }, `${value} (${length})`));
  const choice = element("select", { ariaLabel: "Prediction" }, options);
  const charts = Object.entries({ parity: parityChart, ratio: ratioChart }).map(([name, chart]) =>
    lazyChart(() => `${title} ${choice.value} ${name}`, async (node) => {
      await chart(node, methods.get(choice.value));
      onPoint(node, ({ customdata }) => visit(SPECIMENS[customdata]));
    }));
  if (methods.has("shell")) choice.value = "shell";
  choice.onchange = () => charts.forEach((node) => node.draw());
  return element("div", {}, element("h3", {}, `${title}, against `, choice), element("div", { className: "charts" }, charts));
}

const headline = (specimen) => specimen.rows.find((row) => row.method === "shell");

// The list gives test/shell, or where nothing was tested, the shell's result itself.
function listSpecimens() {
  const [compared, solved] = ["ratio", "status"].map((name) => SPECIMENS.some((specimen) => headline(specimen)?.[name]));
  for (const specimen of SPECIMENS) {
    const row = headline(specimen), open = () => choose(specimen);
    const outcome = ["failed", "no_peak"].includes(row?.status) ? cell(STATUS[row.status], `number ${row.status}`)
      : row && !compared ? valueCell(row) : cell(row?.ratio?.toFixed(2), "number");
    specimen.line = element("tr", { tabIndex: 0, onclick: open, onkeydown: ({ key }) => key === "Enter" && open() },
      cell([specimen.id, specimen.warnings.length > 0 && element("span", { className: "warned", title: "An input has a warning" }, " ⚠")]), cell(specimen.group || specimen.test), outcome);
  }
  const headings = [["Id"], ["Group"], [compared ? "Test/shell" : solved ? "Shell" : "", "number"]];
  document.getElementById("index").prepend(table(headings, SPECIMENS.map(({ line }) => line)));
}

function filterSpecimens({ target }) {
  const words = target.value.toLowerCase().split(/\s+/);
  for (const specimen of SPECIMENS) {
    const { id, series, group, test, section, warnings, rows } = specimen;
    specimen.words ??= [id, series, group, test, section, warnings.length ? "warning" : "", ...new Set(rows.flatMap(({ status }) => [status, STATUS[status]]))]
      .join(" ").toLowerCase();
    specimen.line.hidden = !words.every((word) => specimen.words.includes(word));
  }
  document.getElementById("unmatched").hidden = SPECIMENS.some(({ line }) => !line.hidden);
}

function replacePanel(nodes) {
  const article = document.getElementById("specimen");
  article.querySelectorAll("figure").forEach((node) => watcher.unobserve(node));
  article.querySelectorAll(".chart").forEach((node) => Plotly.purge(node));
  article.replaceChildren(...nodes);
  if (article.getBoundingClientRect().top < 0) article.scrollIntoView();
  document.querySelector("#index .open")?.classList.remove("open");
}

function openSpecimen(specimen) {
  replacePanel(specimenPanel(specimen));
  specimen.line.classList.add("open");
}

// The address names the specimen, so that a reader can point a colleague to it.
function choose(specimen) {
  openSpecimen(specimen);
  history.replaceState(null, "", LINK + encodeURIComponent(specimen.id));
}

function visit(specimen) {
  choose(specimen);
  document.getElementById("specimens").scrollIntoView();
}

function followLink() {
  const id = location.hash.startsWith(LINK) && new URLSearchParams(location.hash.slice(1).replaceAll("+", "%2B")).get("specimen");
  const specimen = SPECIMENS.find((one) => one.id === id);
  if (specimen) visit(specimen);
  else if (id) {
    const words = `This report has no specimen “${id}”. Choose one from the list.`;
    replacePanel([element("p", { className: "cautions", role: "alert" }, words)]);
    document.getElementById("specimens").scrollIntoView();
  }
  return Boolean(id);
}

document.querySelectorAll("table").forEach(sortable);
document.getElementById("comparisons")?.append(...comparisons().map(comparisonPanel));
document.getElementById("crushing-charts")?.append(...crushingPanels(JSON.parse(document.getElementById("crushing-data").textContent)));
document.getElementById("coupons")?.append(...couponPanel(DATA.coupons));
document.getElementById("filter").oninput = filterSpecimens;
listSpecimens();
window.addEventListener("hashchange", followLink);
// A link to the specimen that is open changes no address.
document.addEventListener("click", ({ target }) => target.hash === location.hash && followLink());
if (SPECIMENS.length && !followLink()) openSpecimen(SPECIMENS.find(({ shell }) => shell) ?? SPECIMENS[0]);
