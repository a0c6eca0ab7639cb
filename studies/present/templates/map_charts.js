// One formula on one sweep, as a Plotly figure. A sweep of one axis is a curve, and any other a shaded slice.
const mapFigure = (() => {
  // Okabe and Ito's colours, by the letters of map_file.py. A capital is a firm verdict.
  const SHADES = {
    H: ["#4fbfa0", "holds, firmly"], h: ["#b7e4d6", "holds"],
    C: ["#5a9bd0", "conservative, firmly"], c: ["#c5dbf2", "conservative"],
    U: ["#e2792e", "unsafe, firmly"], u: ["#f7cda6", "unsafe"],
    d: ["#f3e9a9", "unknown: low, unconfirmed"], "?": ["#d9d9d9", "unknown"], x: ["#595959", "hole: no result"], n: ["#cc79a7", "zero or negative strength"],
    ".": ["#ffffff", "impossible or not covered"],
  };
  const INKS = { h: GREEN, c: BLUE, u: VERMILION, d: "#f0e442", "?": "#ffffff" };
  const GAPS = {
    failed: ["x", "failed run"], no_peak: ["triangle-up", "no peak"], impossible: ["line-ew-open", "impossible"],
  };

  // The letters of all the objections to a low ratio share one shade.
  const shade = (sweep, letter) => (letter in sweep.doubts ? "d" : letter);
  const folded = (text) => literal(text).replace(/(.{50,}?) /g, "$1<br>");
  const figure = (value) => Number(value.toPrecision(3));
  const place = (sweep, point) => sweep.axes.map((a, i) => `${a.label} = ${figure(point[i] / a.size)}`).join(", ");
  const nearest = (values, value) =>
    values.reduce((best, each, i) => (Math.abs(each - value) < Math.abs(values[best] - value) ? i : best), 0);

  // The borders of the cells around an axis's nodes, in the reader's units.
  function borders(axis) {
    const v = axis.values.map((value) => value / axis.size);
    const between = v.slice(1).map((next, i) => (axis.log ? Math.sqrt(v[i] * next) : (v[i] + next) / 2));
    return [v[0], ...between, v.at(-1)];
  }

  function scale(axis) {
    const [low, high] = [axis.values[0], axis.values.at(-1)].map((v) => v / axis.size);
    const [from, to] = axis.log ? [Math.log10(low), Math.log10(high)] : [low, high];
    const steps = to - from > 2.5 ? [1] : to - from > 1.2 ? [1, 2, 5] : [1, 1.5, 2, 3, 4, 6, 8];
    const powers = Array.from({ length: 25 }, (_, i) => 10 ** (i - 12));
    const ticks = powers.flatMap((p) => steps.map((s) => figure(s * p))).filter((v) => v >= low && v <= high);
    return {
      ...frame(axis.label), type: axis.log ? "log" : "linear", range: [from - (to - from) / 40, to + (to - from) / 40],
      ...(axis.log && ticks.length > 1 ? { tickvals: ticks, ticktext: ticks.map(String) } : {}),
    };
  }

  const frame = (text) => ({
    title: { text, standoff: 6 }, showgrid: false, zeroline: false, showline: true, mirror: true, ticks: "outside",
    linecolor: INK, automargin: true,
  });

  // The cells that pass a test, as one filled trace, each column's runs merged.
  function region(xs, ys, passes, style) {
    const x = [], y = [];
    for (let i = 0; i < xs.length - 1; i++) {
      for (let j = 0; j < ys.length - 1; j++) {
        if (!passes(i, j)) continue;
        const start = j;
        while (j < ys.length - 2 && passes(i, j + 1)) j++;
        x.push(xs[i], xs[i + 1], xs[i + 1], xs[i], xs[i], null);
        y.push(ys[start], ys[start], ys[j + 1], ys[j + 1], ys[start], null);
      }
    }
    return { x, y, mode: "lines", fill: "toself", line: { width: 0 }, hoverinfo: "skip", ...style };
  }

  // The borders between cells that pass a test and cells that do not.
  function outline(xs, ys, passes) {
    const x = [], y = [];
    for (let i = 0; i < xs.length - 1; i++) {
      for (let j = 0; j < ys.length - 1; j++) {
        if (i && passes(i, j) !== passes(i - 1, j)) x.push(xs[i], xs[i], null), y.push(ys[j], ys[j + 1], null);
        if (j && passes(i, j) !== passes(i, j - 1)) x.push(xs[i], xs[i + 1], null), y.push(ys[j], ys[j], null);
      }
    }
    return { x, y, mode: "lines", line: { color: INK, width: 1.5 }, hoverinfo: "skip", showlegend: false };
  }

  const patterned = (name, shape, size, solidity) => ({
    name, fillcolor: "rgba(0,0,0,0)", fillpattern: { shape, size, solidity, fgcolor: INK, fgopacity: 0.6, bgcolor: "rgba(0,0,0,0)" },
  });

  function shading(sweep, layer, xs, ys, node) {
    const letter = (i, j) => shade(sweep, layer.verdicts[node(i, j)]);
    const traces = Object.entries(SHADES).map(([key, [colour, name]]) =>
      region(xs, ys, (i, j) => letter(i, j) === key, { name, fillcolor: colour, line: { color: colour, width: 0.6 } }));
    const outside = (i, j) => layer.outside[node(i, j)] === "1";
    traces.push(region(xs, ys, outside, patterned("outside stated limits", "/", 9, 0.1)), outline(xs, ys, outside));
    return traces;
  }

  // Dots over all but the tests' range, which a slice beyond that range does not have.
  function beyondTests(sweep, xs, ys, slice) {
    const box = sweep.tested_range, drawn = [xs, ys];
    const met = box && slice.every((at, k) => {
      const { values } = sweep.axes[k + 2];
      return nearest(values, box[k + 2][0]) <= at && at <= nearest(values, box[k + 2][1]);
    });
    const [x, y] = drawn.map((all, k) => {
      const [low, high] = [all[0], all.at(-1)], clipped = (v) => Math.min(Math.max(v / sweep.axes[k].size, low), high);
      return [low, ...(!met ? [low, low] : box[k] ? box[k].map(clipped) : [low, high]), high];
    });
    const beyond = (i, j) => i !== 1 || j !== 1;
    const edge = { ...outline(x, y, beyond), line: { color: INK, width: 1, dash: "dot" } };
    return [region(x, y, beyond, patterned("beyond tested range", ".", 6, 0.045)), ...(met ? [edge] : [])];
  }

  function described(sweep, item, judged, ratioName) {
    const verdict = judged.ratio === null ? "no ratio" : `${ratioName} = ${judged.ratio.toFixed(3)}`;
    const more = [sweep.doubts[judged.verdict], item.series, item.note, judged.breaches].filter(Boolean).map(folded);
    return [`<b>${literal(item.id)}</b>`, place(sweep, item.point), literal(verdict), ...more].join("<br>");
  }

  // Cases and tests, each on the slice nearest to it. `height` gives a mark's second coordinate.
  function marks(sweep, layer, slice, height) {
    const onSlice = (point) => slice.every((at, k) => nearest(sweep.axes[k + 2].values, point[k + 2]) === at);
    const trace = (items, judged, keep, name, ratioName, marker) => {
      const kept = items.map((item, i) => [item, judged[i]]).filter(([item]) => keep(item) && onSlice(item.point));
      const color = kept.map(([, one]) => INKS[shade(sweep, one.verdict)]);
      return {
        name, mode: "markers", hoverinfo: "text", legendgroup: name, showlegend: false,
        x: kept.map(([item]) => item.point[0] / sweep.axes[0].size),
        y: kept.map(([item, one]) => height(item, one)),
        text: kept.map(([item, one]) => described(sweep, item, one, ratioName)),
        marker: { color, line: { color: INK, width: 1 }, ...marker },
      };
    };
    const having = (status) => (item) => item.status === status;
    const traces = [
      trace(sweep.tests, layer.tests, () => true, "physical test", "test / formula", { symbol: "diamond", size: 8 }),
      trace(sweep.cases, layer.cases, (item) => item.status === "ok" && item.peak_kind !== "limit", sweep.exact ? "case" : `shell case${sweep.stored ? ", stored" : ""}`,
        sweep.ratio, { size: sweep.exact ? 5 : 9 }),
      trace(sweep.cases, layer.cases, (item) => item.peak_kind === "limit", "at a deformation limit", sweep.ratio, { symbol: "square", size: 8 }),
      ...Object.entries(GAPS).map(([status, [symbol, name]]) => trace(sweep.cases, layer.cases, having(status), name,
        `${sweep.ratio}, at least`, { symbol, size: 11, color: status === "impossible" ? INK : "#ffffff" })),
    ].filter((each) => each.y.some((y) => y !== null));
    // A mark takes the colour of its own verdict, so the legend has a plain one.
    const keys = traces.map(({ name, marker }) => ({
      name, legendgroup: name, x: [null], y: [null], mode: "markers",
      marker: { ...marker, color: marker.color === INK ? INK : "#ffffff" },
    }));
    const next = trace(sweep.next_tests.map(({ point }) => ({ id: "", point })), sweep.next_tests.map(() => ({ ratio: null })),
      () => true, "test here next", "", { symbol: "star", size: 18, color: INK, line: { color: "#ffffff", width: 1 } });
    const y = next.y.map((value) => value ?? 1);
    return [{ ...next, y, showlegend: true, hoverinfo: "skip" }, ...traces, ...keys];
  }

  function reading(sweep, layer, index, point) {
    const ratio = layer.ratios[index], letter = layer.verdicts[index], interval = sweep.intervals[index];
    const lines = [place(sweep, point), `<b>${SHADES[shade(sweep, letter)][1]}</b>`];
    if (letter in sweep.doubts) lines.push(folded(sweep.doubts[letter]));
    if (ratio !== null) {
      const error = sweep.exact ? "" : ` ± ${(100 * layer.deviations[index]).toFixed(1)} % by interpolation`;
      lines.push(literal(`${sweep.ratio} = ${ratio.toFixed(3)}${error}`));
    }
    if (ratio !== null && interval) {
      const reach = Math.exp(Math.hypot(1.645 * layer.deviations[index], Math.log(interval[1] / interval[0]) / 2));
      const middle = (ratio * Math.sqrt(interval[0] * interval[1])) / sweep.bias;
      lines.push(`nine tests in ten would give ${(middle / reach).toFixed(2)} to ${(middle * reach).toFixed(2)}`);
    }
    return [...lines, ...(layer.outside[index] === "1" ? ["outside the stated limits"] : [])].join("<br>");
  }

  function shaded(sweep, layer, slice) {
    const [across, up, ...others] = sweep.axes, xs = borders(across), ys = borders(up);
    const node = (i, j) => slice.reduce((at, k, n) => at * others[n].values.length + k, i * up.values.length + j);
    const held = slice.map((at, k) => others[k].values[at]);
    const text = up.values.map((y, j) => across.values.map((x, i) => reading(sweep, layer, node(i, j), [x, y, ...held])));
    const hover = { type: "heatmap", x: xs, y: ys, z: text.map((row) => row.map(() => 0)), text, hoverinfo: "text", opacity: 0, showscale: false };
    const traces = [...shading(sweep, layer, xs, ys, node), ...(sweep.exact ? [] : beyondTests(sweep, xs, ys, slice))];
    return [[hover, ...traces, ...marks(sweep, layer, slice, (item) => item.point[1] / up.size)], scale(up)];
  }

  function curve(sweep, layer) {
    const [axis] = sweep.axes, xs = borders(axis), { tolerance } = sweep;
    const all = [...layer.ratios, ...[...layer.cases, ...layer.tests].map((one) => one.ratio)].filter((v) => v !== null);
    const low = Math.min(1 - tolerance, ...all), high = Math.min(Math.max(1 + tolerance, ...all), 10);
    const ys = [low - (high - low) / 10, high + (high - low) / 10];
    const line = {
      x: axis.values.map((v) => v / axis.size), y: layer.ratios, mode: "lines", line: { color: INK, width: 2.5 },
      text: axis.values.map((v, i) => reading(sweep, layer, i, [v])), hoverinfo: "text", showlegend: false,
    };
    const band = {
      x: [xs[0], xs.at(-1), null, xs[0], xs.at(-1)], y: [1 - tolerance, 1 - tolerance, null, 1 + tolerance, 1 + tolerance],
      name: "tolerance", mode: "lines", line: { color: INK, width: 1, dash: "dash" }, hoverinfo: "skip",
    };
    const traces = [...shading(sweep, layer, xs, ys, (i) => i), ...(sweep.exact ? [] : beyondTests(sweep, xs, ys, []))];
    const height = (item, one) => one.ratio ?? (item.status && item.status !== "ok" ? 1 : null);
    return [[...traces, band, line, ...marks(sweep, layer, [], height)], { ...frame(literal(sweep.ratio)), range: ys }];
  }

  // `slice` has the index of a node on each axis after the second.
  return (sweep, layer, slice) => {
    const [traces, yaxis] = sweep.axes.length === 1 ? curve(sweep, layer) : shaded(sweep, layer, slice);
    const held = sweep.axes.slice(2).map((axis, k) => `, ${axis.label} = ${figure(axis.values[slice[k]] / axis.size)}`);
    const title = `<b>${literal(layer.formula)}</b><br>${literal(sweep.name)}${held.join("")}, ±${figure(100 * sweep.tolerance)} %`;
    return {
      data: traces.filter((trace) => trace.x.length),
      layout: {
        title: { text: title, x: 0.5, font: { size: 13 } }, xaxis: scale(sweep.axes[0]), yaxis,
        font: { family: FONT, size: 12, color: INK },
        margin: { l: 55, r: 12, t: 46, b: 115 }, hovermode: "closest", hoverdistance: 6, showlegend: true,
        hoverlabel: { bgcolor: "#ffffff", font: { color: INK } },
        legend: { orientation: "h", x: 0, y: -0.16, yanchor: "top", font: { size: 11 }, tracegroupgap: 0, traceorder: "normal" },
      },
    };
  };
})();
