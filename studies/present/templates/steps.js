// A specimen's formulas, step by step. They are packed HTML, whose text was escaped when the page was made.
async function loadSteps({ packed, name, file }) {
  if (!packed && !window.STEPS?.[name]) await loadScript(file);
  const text = packed ?? window.STEPS?.[name];
  if (!text) throw new Error(`The steps need the file ${file} beside this page. Send the folder “steps” with the page. ` +
    "If the file is damaged, delete it: “cfsverify report” on the result folder writes it again.");
  return new TextDecoder().decode(await inflated(text));
}

function stepsPanel({ id, steps, rows }) {
  if (!rows.some(({ method }) => !["test", "shell", "strip"].includes(method))) return [];
  const heading = element("h4", {}, "The formulas, step by step");
  if (!steps) return [heading, element("p", { className: "aside" }, "They are not in this page. ",
    element("code", {}, `cfsverify explain STUDY --only "${id}"`), " shows them, and ", element("code", {}, "cfsverify report"),
    ` on the result folder adds them for up to ${DATA.mostSteps} specimens, if the folder holds their inputs.`)];
  const node = element("div", {});
  loadSteps(steps).then((html) => { node.innerHTML = html; },
    (error) => node.append(element("p", { className: "cautions" }, error.message)));
  return [heading, node];
}
