// The list of specimens, and the page's addresses. This script comes last, and starts the page.
const DATA = JSON.parse(document.getElementById("data").textContent);
const METHODS = new Map(DATA.methods.map((method) => [method.id, method]));
const SPECIMENS = DATA.specimens.map((specimen, index) => {
  const rows = specimen.rows.map((row) => named(DATA.rowFields, row));
  const find = (quantity, method) => rows.find((row) => row.quantity === quantity && row.method === method);
  const { id, series, group, test, section, warnings } = specimen, words = [id, series, group, test, section, warnings.length ? "warning" : ""].join(" ");
  return { ...specimen, index, rows, find, words, shell: DATA.cases[specimen.case] };
});
const BY_ID = new Map(SPECIMENS.map((specimen) => [specimen.id, specimen]));
let openId = null;

const addressOf = (names) => `#${Object.entries(names).map(([name, text]) => `${name}=${encodeURIComponent(text)}`).join("&")}`;
const specimenLink = ({ id }) => element("a", { href: addressOf({ specimen: id }) }, id);
const headline = (specimen) => specimen.rows.find((row) => row.method === "shell");

// The list gives test/shell, or where nothing was tested, the shell's result itself.
function listSpecimens() {
  const [compared, solved] = ["ratio", "status"].map((name) => SPECIMENS.some((specimen) => headline(specimen)?.[name]));
  for (const specimen of SPECIMENS) {
    const row = headline(specimen), open = () => choose(specimen);
    const outcome = ["failed", "no_peak"].includes(row?.status) ? cell(STATUS[row.status], `number ${row.status}`)
      : row && !compared ? valueCell(row) : cell(row?.ratio?.toFixed(2), "number");
    const warned = specimen.warnings.length > 0 && element("span", { className: "warned", title: "An input has a warning" }, " ⚠");
    specimen.line = element("tr", { tabIndex: 0, onclick: open, onkeydown: ({ key }) => key === "Enter" && open() },
      cell([specimen.id, warned]), cell(specimen.group || specimen.test), outcome);
  }
  const headings = [["Id"], ["Group"], [compared ? "Test/shell" : solved ? "Shell" : "", "number"]];
  document.getElementById("index").prepend(table(headings, SPECIMENS.map(({ line }) => line)));
}

function filterSpecimens({ target }) {
  for (const { line, words, rows } of SPECIMENS) {
    line.hidden = !matches([words, ...new Set(rows.flatMap(({ status }) => [status, STATUS[status]]))].join(" "), target.value);
  }
  document.getElementById("unmatched").hidden = SPECIMENS.some(({ line }) => !line.hidden);
}

function openSpecimen(id) {
  if (id === openId) return;
  openId = id;
  const article = document.getElementById("specimen"), index = document.getElementById("index"), specimen = BY_ID.get(id);
  article.querySelectorAll("figure").forEach((node) => watcher.unobserve(node));
  article.querySelectorAll(".chart").forEach((node) => Plotly.purge(node));
  article.replaceChildren(...(specimen ? specimenPanel(specimen) : [unknown(`specimen “${id}”`)]));
  index.querySelector(".open")?.classList.remove("open");
  if (!specimen) return;
  specimen.line.classList.add("open");
  const place = specimen.line.getBoundingClientRect().top - index.getBoundingClientRect().top;
  if (place < 0 || place > index.clientHeight - 20) index.scrollTop += place - index.clientHeight / 2;
}

const unknown = (what) =>
  element("p", { className: "cautions unknown", role: "alert" }, `This report has no ${what}. Choose one from the list.`);

// Each entry of the browser's history keeps what was chosen in it. The browser itself restores the scrolling.
const remember = (address) => history.replaceState({ chosen: EXPLORER?.chosen(), openId }, "", address);

function restore({ chosen, openId }) {
  if (chosen && JSON.stringify(chosen) !== JSON.stringify(EXPLORER.chosen())) EXPLORER.show(chosen);
  if (openId !== null) openSpecimen(openId);
}

// The address names a specimen or a method, so that a reader can point a colleague to it.
function follow() {
  const wanted = Object.fromEntries(new URLSearchParams(location.hash.slice(1).replaceAll("+", "%2B")));
  const section = document.getElementById(wanted.specimen ? "specimens" : wanted.method && "comparisons");
  document.querySelector("#comparisons .unknown")?.remove();
  if (wanted.specimen) openSpecimen(wanted.specimen);
  else if (section && METHODS.has(wanted.method)) EXPLORER.show(wanted);
  else section?.firstElementChild.after(unknown(`method “${wanted.method}”`));
  section?.scrollIntoView();
  remember();
}

function go(address) {
  remember();
  history.pushState(null, "", address);
  follow();
}

const visit = ({ id }) => go(addressOf({ specimen: id }));

// Stepping through the list adds nothing to the history, so that one Back returns to the chart.
function choose({ id }) {
  const article = document.getElementById("specimen");
  if (!location.hash.startsWith("#specimen=")) remember(), history.pushState(null, "");
  openSpecimen(id);
  if (article.getBoundingClientRect().top < 0) article.scrollIntoView();
  remember(addressOf({ specimen: id }));
}

document.querySelectorAll("table:not([data-fixed-order])").forEach(sortable);
showOverview();
const COMPARISONS = document.getElementById("comparisons");
const EXPLORER = COMPARISONS && explorer(COMPARISONS, () => remember(addressOf(EXPLORER.chosen())));
document.getElementById("crushing-charts")?.append(...crushingPanels(JSON.parse(document.getElementById("crushing-data").textContent)));
document.getElementById("coupons")?.append(...couponPanel(DATA.coupons));
document.getElementById("filter").oninput = filterSpecimens;
listSpecimens();
addEventListener("popstate", ({ state }) => (state ? restore(state) : follow()));
document.addEventListener("click", (event) => {
  const address = event.target.closest("a")?.getAttribute("href");
  if (!/^#\w+=/.test(address) || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  go(address);
});
follow();
if (SPECIMENS.length && openId === null) openSpecimen((SPECIMENS.find(({ shell }) => shell) ?? SPECIMENS[0]).id);
