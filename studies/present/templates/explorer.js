// Any one method's predictions: two charts, and a table that can be sorted and filtered.
const REFERENCES = { test: "Test", shell: "Shell" };

// {specimen, row, reference, tested, ratio}. Only a shell result that passed its checks may stand for a test.
function pointsOf(specimens, method, quantity, reference) {
  return specimens.flatMap((specimen) => {
    const row = specimen.find(quantity, method), other = specimen.find(quantity, reference);
    if (!row) return [];
    const tested = other?.status === "ok" ? other.value : null;
    const usable = tested !== null && row.value > 0 && ["ok", "outside_limits"].includes(row.status);
    return [{ specimen, row, reference, tested, ratio: usable ? tested / row.value : null }];
  });
}

const matches = (text, filter) => filter.toLowerCase().split(/\s+/).every((word) => text.toLowerCase().includes(word));
const statusOf = (row) => STATUS[row.status] || (row.value <= 0 ? "not positive" : "ok");

function predictionLine({ specimen, row, reference, tested, ratio }) {
  const amount = (value, sign = "") => cell(value === null ? "–" : [sign + figure(value), element("small", {}, ` ${row.unit}`)], "number");
  return element("tr", {}, cell(specimenLink(specimen), "id"), cell(specimen.series, "roomy name"), cell(specimen.group, "roomy name"),
    reference && amount(tested), amount(row.value, row.status === "no_peak" ? "≥ " : ""),
    reference && cell(ratio?.toFixed(3) ?? "–", "number ratio"), cell(statusOf(row), `status ${row.status}`), cell(row.note, "roomy note"));
}

// The lowest ratios come first. Columns that are the same throughout are left out.
function predictionsTable(points, reference) {
  const headings = [["Id"], ["Series", "roomy"], ["Group", "roomy"], reference && [REFERENCES[reference], "number"], ["Prediction", "number"],
    reference && ["Ratio", "number"], ["Status"], ["Note", "roomy"]].filter(Boolean);
  const node = table(headings, points.map((point) => (point.line = predictionLine(point))));
  ["series", "group"].forEach((name, n) => {
    if (new Set(points.map(({ specimen }) => specimen[name])).size < 2) [...node.rows].forEach(({ cells }) => (cells[n + 1].hidden = true));
  });
  if (reference) node.tHead.rows[0].cells[5].firstChild.click();
  return node;
}

function tally(points, all) {
  const ratios = points.map(({ ratio }) => ratio).filter(Boolean), n = ratios.length, sum = (values) => values.reduce((a, b) => a + b, 0);
  const mean = sum(ratios) / n, cov = Math.sqrt(sum(ratios.map((ratio) => (ratio - mean) ** 2)) / (n - 1)) / mean;
  const shown = `${points.length < all.length ? `${points.length} of ` : ""}${all.length} specimen${all.length === 1 ? "" : "s"}`;
  return n ? `${shown}. Ratios: n ${n}, mean ${mean.toFixed(3)}${n > 1 ? `, CoV ${(100 * cov).toFixed(1)}%` : ""}.` : `${shown}.`;
}

// `show` takes any of {method, quantity, against, series, filter}, and `chosen` gives them all.
function explorer(section, onChange) {
  const fields = Object.fromEntries([...section.querySelectorAll("[name]")].map((field) => [field.name, field]));
  const [count, charts, list] = [".tally", ".charts", ".predictions"].map((name) => section.querySelector(name));
  const chosen = () => Object.fromEntries(Object.entries(fields).map(([name, { value }]) => [name, value]).filter(([, value]) => value));
  const option = ([value, text]) => element("option", { value }, text);
  let points = [], visible = [];

  // A choice is offered only if there is one to make.
  function offer(name, choices, wanted) {
    fields[name].replaceChildren(...choices.map(option));
    if (choices.some(([value]) => value === wanted)) fields[name].value = wanted;
    fields[name].parentElement.hidden = choices.length < 2;
    return fields[name].value;
  }

  const drawn = () => visible.filter(({ row, tested }) => tested !== null && row.value !== null);
  const figures = Object.entries({ parity: parityChart, ratio: ratioChart }).map(([name, chart]) =>
    lazyChart(() => ["series", "quantity", "against", "method"].map((key) => fields[key].value).concat(name).join(" ").trim(),
      (node) => drawn().length && chart(node, drawn())));

  function filter() {
    for (const { specimen, row, line } of points) {
      line.hidden = !matches([specimen.words, statusOf(row), row.note].join(" "), fields.filter.value);
    }
    visible = points.filter(({ line }) => !line.hidden);
    count.textContent = tally(visible, points);
    charts.hidden = !drawn().length;
    figures.filter((figure) => !figure.whenSeen).forEach((figure) => figure.draw());
  }

  function show(wanted) {
    if (METHODS.has(wanted.method)) fields.method.value = wanted.method;
    const method = fields.method.value, having = (quantity) => SPECIMENS.filter(({ find }) => find(quantity, method));
    const quantity = offer("quantity", Object.entries(DATA.quantities).filter(([name]) => having(name).length), wanted.quantity);
    const covered = having(quantity), names = [...new Set(covered.map(({ series }) => series))];
    const references = Object.entries(REFERENCES).filter(([name]) => name !== method && covered.some(({ find }) => find(quantity, name)));
    const reference = offer("against", references, wanted.against) || null;
    const series = offer("series", [["", "All"], ...(names.length > 1 ? names.map((name) => [name, name]) : [])], wanted.series);
    fields.filter.value = wanted.filter ?? "";
    points = pointsOf(covered.filter((specimen) => !series || specimen.series === series), method, quantity, reference);
    list.replaceChildren(predictionsTable(points, reference));
    list.scrollTop = 0;
    filter();
  }

  fields.method.append(...Object.entries(DATA.groups).flatMap(([group, label]) => {
    const own = DATA.methods.filter((method) => method.group === group && method.id !== "test");
    return own.length ? [element("optgroup", { label }, own.map(({ id }) => option([id, nameOf(id)])))] : [];
  }));
  charts.append(...figures);
  section.querySelectorAll("select").forEach((field) => (field.onchange = () => (show(chosen()), onChange())));
  fields.filter.oninput = filter;
  fields.filter.onchange = onChange;
  show({});
  return { show, chosen };
}
