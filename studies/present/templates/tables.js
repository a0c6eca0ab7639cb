// Building elements, and sorting tables. Text only ever enters the page as text nodes.
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat().filter((child) => child !== null && child !== undefined && child !== false));
  return node;
}

const cell = (text, className = "") => element("td", { className }, text);
const button = (text, onclick) => element("button", { type: "button", onclick }, text);

function table(headings, rows) {
  const head = headings.map(([text, className = ""]) => element("th", { className }, text));
  return sortable(element("table", {}, element("thead", {}, element("tr", {}, head)), element("tbody", {}, rows)));
}

const NATURAL = new Intl.Collator("en", { numeric: true });

// A cell's number, whatever sign, bound or unit is written with it. NaN if it has none.
const numberIn = (text) => parseFloat(text.replace(/^[≥≤<>]\s*/, "").replace("−", "-"));

// Empty cells come last, whichever way the rest run.
function sorted(rows, column, numeric, way) {
  const keyed = rows.map((row) => {
    const text = row.cells[column]?.textContent.trim() ?? "", key = numeric ? numberIn(text) : text;
    return { row, key, empty: numeric ? Number.isNaN(key) : !text };
  });
  const compare = (a, b) => way * (numeric ? a.key - b.key : NATURAL.compare(a.key, b.key));
  return [...keyed.filter(({ empty }) => !empty).sort(compare), ...keyed.filter(({ empty }) => empty)].map(({ row }) => row);
}

// A heading sorts up, then down, and then puts the rows back in their first order.
function sortable(node) {
  const [body] = node.tBodies, headings = [...(node.tHead?.rows[0]?.cells ?? [])];
  if (!body || node.tHead?.rows.length !== 1 || node.querySelector("[colspan], [rowspan], th button")) return node;
  const rows = [...body.rows];
  headings.forEach((heading, column) => {
    if (!heading.textContent) return;
    const sort = () => {
      const order = { ascending: "descending", descending: null }[heading.getAttribute("aria-sort")];
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      node.classList.toggle("sorted", order !== null);
      if (order === null) return body.append(...rows);
      heading.setAttribute("aria-sort", order ?? "ascending");
      body.append(...sorted(rows, column, heading.classList.contains("number"), order ? -1 : 1));
    };
    heading.replaceChildren(element("button", { type: "button", title: "Sort", onclick: sort }, ...heading.childNodes));
  });
  return node;
}
