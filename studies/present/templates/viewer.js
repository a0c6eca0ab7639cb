// The 3D view of a case. scene.py chooses its shapes, colour bars and first camera.
const FIELD_PARTS = ["name", "title", "unit", "ramp", "size", "top", "most"];
const BAR_HEIGHT = 54, SWING_MS = 1600, FRAME_MS = 140, SLOW_MS = 40;
const LARGEST_SCALE = { mode: 4, collapsed: 20 };
const fieldsOf = (shape) => shape.fields.map((field) => named(FIELD_PARTS, field));

// Where the member is seen from. The rows of `axes` point right, up and at the viewer.
class Camera {
  // A mode may lie on the far side. The camera goes there, unless the reader has moved it.
  aim(start) {
    this.home = start;
    if (!this.steered) this.reset();
  }

  reset() {
    Object.assign(this, { start: this.home, axes: this.home.axes.map((row) => [...row]), zoom: 1, shift: [0, 0], steered: false });
  }

  // By angles about the screen's vertical and horizontal.
  rotate(...angles) {
    angles.forEach((angle, n) => {
      const side = this.axes[n], out = this.axes[2], c = Math.cos(angle), s = Math.sin(angle);
      this.axes[n] = side.map((value, i) => c * value + s * out[i]);
      this.axes[2] = out.map((value, i) => c * value - s * side[i]);
    });
  }

  // Keeps the point `about`, in pixels from the middle, where it is.
  magnify(factor, about = [0, 0]) {
    const zoom = Math.min(60, Math.max(0.2, this.zoom * factor));
    this.shift = this.shift.map((shift, n) => about[n] + (shift - about[n]) * zoom / this.zoom);
    this.zoom = zoom;
  }

  // The moved nodes, in the pixels of a picture of this size.
  project(nodes, displacement, scale, width, height, pixel) {
    const n = nodes.length / 3, { centre, size } = this.start;
    const fit = 0.88 * this.zoom * Math.min(width / size[0], height / size[1]);
    const middle = [width / 2 + pixel * this.shift[0], height / 2 + pixel * this.shift[1], 0];
    return this.axes.map((axis, side) => {
      const seen = new Float32Array(n).fill(middle[side]);
      for (let k = 0; k < 3; k++) {
        const weight = (side === 1 ? -fit : fit) * axis[k];
        for (let i = 0; i < n; i++) seen[i] += weight * (nodes[k * n + i] + scale * displacement[k * n + i] - centre[k]);
      }
      return seen;
    });
  }
}

function steer(canvas, camera, draw) {
  const redraw = () => ((camera.steered = true), draw());
  canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
  canvas.onpointermove = ({ pointerId, shiftKey, buttons, movementX, movementY }) => {
    if (!canvas.hasPointerCapture(pointerId)) return;
    if (shiftKey || buttons > 1) camera.shift = [camera.shift[0] + movementX, camera.shift[1] + movementY];
    else camera.rotate(0.008 * movementX, -0.008 * movementY);
    redraw();
  };
  canvas.oncontextmenu = (event) => event.preventDefault();
  // Until the picture is clicked, the wheel scrolls the page past it.
  canvas.addEventListener("wheel", (event) => {
    if (document.activeElement !== canvas && !event.ctrlKey) return;
    event.preventDefault();
    const about = [event.offsetX - canvas.clientWidth / 2, event.offsetY - (canvas.clientHeight - BAR_HEIGHT) / 2];
    camera.magnify(Math.exp(-0.002 * event.deltaY), about);
    redraw();
  }, { passive: false });
  canvas.onkeydown = (event) => {
    const turn = { ArrowLeft: [-0.15, 0], ArrowRight: [0.15, 0], ArrowUp: [0, 0.15], ArrowDown: [0, -0.15] }[event.key];
    const factor = { "+": 1.25, "=": 1.25, "-": 0.8 }[event.key];
    if ((!turn && !factor) || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    if (turn) camera.rotate(...turn);
    else camera.magnify(factor);
    redraw();
  };
}

function colouring(arrays, shape, field) {
  const atNodes = field.name === "displacement", moved = arrays[shape.name], n = moved.length / 3;
  const values = atNodes ? moved.subarray(0, n).map((x, i) => Math.sqrt(x * x + moved[n + i] ** 2 + moved[2 * n + i] ** 2))
    : arrays[`${shape.name} ${field.name}`];
  return { shares: values.map((value) => value / field.top), atNodes, colours: palette(DATA.ramps[field.ramp]) };
}

// On the canvas itself, so that a saved picture has it too. Sizes are in the page's pixels.
function colourBar(context, field, width, top) {
  const length = Math.min(380, 0.7 * width), left = (width - length) / 2, ramp = DATA.ramps[field.ramp];
  const gradient = context.createLinearGradient(left, 0, left + length, 0);
  ramp.forEach((colour, n) => gradient.addColorStop(n / (ramp.length - 1), colour));
  Object.assign(context, { fillStyle: "white" }).fillRect(0, top, width, BAR_HEIGHT);
  Object.assign(context, { fillStyle: gradient }).fillRect(left, top + 20, length, 12);
  Object.assign(context, { fillStyle: INK, font: `12.5px ${FONT}`, textAlign: "center" });
  context.fillText(`${field.title} (${field.unit})`, width / 2, top + 14);
  for (const share of [0, 0.25, 0.5, 0.75, 1]) {
    const beyond = share === 1 && field.most > 1.001 * field.top ? "≥ " : "";
    context.fillText(beyond + figure(share * field.top / field.size, 3), left + share * length, top + 47);
  }
}

// Returns a function that paints a shape. While things move, a slow machine is given fewer pixels.
function painter(canvas, arrays, camera) {
  const quads = Int32Array.from(arrays.quads), mesh = { quads, free: freeSides(quads, arrays.nodes.length / 3) };
  const context = canvas.getContext("2d");
  let slow = false;
  return (shape, field, scale, meshLines, moving, failed) => {
    const began = performance.now(), pixel = moving && slow ? 1 : 2, { clientWidth: width, clientHeight: height } = canvas;
    if (!width) return;
    Object.assign(canvas, { width: pixel * width, height: pixel * height });
    const image = context.createImageData(pixel * width, pixel * (height - BAR_HEIGHT));
    const points = camera.project(arrays.nodes, arrays[shape.name], scale, image.width, image.height, pixel);
    rasterise(image, mesh, points, colouring(arrays, shape, field), pixel, meshLines);
    context.putImageData(image, 0, 0);
    context.scale(pixel, pixel);
    colourBar(context, field, width, height - BAR_HEIGHT);
    if (failed) Object.assign(context, { fillStyle: VERMILION, textAlign: "left" }).fillText("FAILED RUN", 10, 20);
    if (pixel === 2) slow = performance.now() - began > SLOW_MS;
  };
}

function shapeCaption(shape, field, scale) {
  if (shape.kind === "mode") return `${shape.caption}. The size of a mode is arbitrary.`;
  return `${shape.caption}; ${scale === 1 ? "true scale" : `displacement × ${figure(scale)}`}. ` +
    `The largest ${field.title.replace(/^./, (c) => c.toLowerCase())} is ${figure(field.most / field.size, 3)} ${field.unit}.`;
}

// The controls, and what they choose. A crushing column's frames are one choice, with a slider.
function viewControls(shapes) {
  const frames = shapes.filter(({ kind }) => kind === "frame"), others = shapes.filter(({ kind }) => kind !== "frame");
  const choices = [...frames.slice(-1), ...others], labelled = (text, input) => element("label", {}, text, input);
  const titles = choices.map(({ kind, name }) => (kind === "frame" ? "Folding" : name.replace(/^./, (c) => c.toUpperCase())));
  const radios = choices.map((_, n) => element("input", { type: "radio", name: "shape", checked: n === 0 }));
  const field = element("select", {}), mesh = element("input", { type: "checkbox" });
  const scale = element("input", { type: "range", min: 0, step: 0.1, value: 1 });
  const frame = element("input", { type: "range", min: 1, max: Math.max(1, frames.length), value: frames.length });
  const sliders = { scale: labelled("Scale ", scale), frame: labelled("Frame ", frame) };
  const chosen = () => choices[radios.findIndex(({ checked }) => checked)];
  let kind;
  // Each kind of shape has its own fields, and its own sense of scale.
  const suit = () => {
    if (kind === chosen().kind) return;
    kind = chosen().kind;
    field.replaceChildren(...fieldsOf(chosen()).map(({ title }) => element("option", {}, title)));
    Object.assign(scale, { max: LARGEST_SCALE[kind] ?? 1, value: 1 });
    sliders.frame.hidden = !(sliders.scale.hidden = kind === "frame");
  };
  radios.forEach((radio) => radio.addEventListener("input", suit));
  suit();
  const read = () => {
    const shape = kind === "frame" ? frames[frame.valueAsNumber - 1] : chosen();
    return { shape, field: fieldsOf(shape)[field.selectedIndex], scale: scale.valueAsNumber, meshLines: mesh.checked };
  };
  const tabs = element("span", { className: "tabs" }, radios.map((radio, n) => element("label", {}, radio, titles[n])));
  return { frame, read, above: [tabs, labelled("Colour ", field), element("label", {}, mesh, " Mesh")], below: Object.values(sliders) };
}

// `onShow` is told of each shape that is drawn.
function viewer(node, specimen, arrays, onShow) {
  const { id, shell: { scene } } = specimen;
  const canvas = element("canvas", { tabIndex: 0, role: "img" }), caption = element("figcaption", {});
  const camera = new Camera(), paint = painter(canvas, arrays, camera), controls = viewControls(scene.shapes);
  let began = null, asked = false, resting;

  // A mode swings, a collapsed shape grows, and frames follow one another. The last two rest at their end.
  function animated(now) {
    const { kind } = controls.read().shape, time = Math.max(0, now - began), count = Number(controls.frame.max);
    if (kind === "frame") controls.frame.value = 1 + Math.floor(time / FRAME_MS) % (count + 6);
    return { mode: Math.cos(2 * Math.PI * time / SWING_MS), collapsed: Math.min(1, (time / SWING_MS) % 1.5) }[kind] ?? 1;
  }

  function draw(moving) {
    const share = began === null ? 1 : animated(performance.now()), { shape, field, scale, meshLines } = controls.read();
    camera.aim(scene.cameras[shape.camera]);
    paint(shape, field, share * scale, meshLines, moving, hasFailed(specimen) && shape.kind !== "mode");
    onShow?.(shape);
    canvas.ariaLabel = caption.textContent = shapeCaption(shape, field, scale);
  }

  function redraw() {
    if (asked) return;
    asked = true;
    requestAnimationFrame(() => {
      asked = false;
      clearTimeout(resting);
      if (!canvas.isConnected) return;
      draw(true);
      if (began !== null) redraw();
      else if (canvas.width < 2 * canvas.clientWidth) resting = setTimeout(() => draw(false), 150);
    });
  }

  const play = button("Play", () => {
    began = began === null ? performance.now() : null;
    play.textContent = began === null ? "Play" : "Pause";
    redraw();
  });
  controls.frame.onpointerdown = () => began === null || play.click();
  const save = () => {
    draw(false);
    element("a", { href: canvas.toDataURL(), download: `${fileName(`${id} ${controls.read().shape.name}`)}.png` }).click();
  };
  camera.aim(scene.cameras[0]);
  steer(canvas, camera, redraw);
  node.oninput = redraw;
  node.replaceChildren(element("div", { className: "controls" }, controls.above), canvas,
    element("div", { className: "controls" }, play, controls.below,
      button("Reset view", () => (camera.reset(), redraw())), button("Save as PNG", save)),
    caption, element("p", { className: "aside" }, "Drag to rotate, and shift-drag to move. Click the picture, then scroll, to zoom."));
  new ResizeObserver(redraw).observe(canvas);
}

function shapesPanel(specimen, onShow) {
  const { shell } = specimen;
  if (!shell?.scene && !shell?.trouble) return [];
  const notice = (text) => element("p", { className: "absent" }, text);
  const node = element("figure", { className: "viewer" }, notice(shell.trouble ?? "Loading the shapes…"));
  if (shell.scene) {
    whenSeen(node, () => loadShapes(shell.scene).then((arrays) => viewer(node, specimen, arrays, onShow))
      .catch(({ message }) => node.replaceChildren(notice(message))));
  }
  return [element("h4", {}, "Shapes"), node];
}

// A still picture of one shape, with no colour bar, that fills the canvas.
function thumbnail(canvas, specimen, arrays, shape) {
  const quads = Int32Array.from(arrays.quads), mesh = { quads, free: freeSides(quads, arrays.nodes.length / 3) };
  const camera = new Camera(), context = canvas.getContext("2d");
  camera.aim(specimen.shell.scene.cameras[shape.camera]);
  camera.zoom = 1.1;
  const image = context.createImageData(canvas.width, canvas.height);
  const points = camera.project(arrays.nodes, arrays[shape.name], 1, image.width, image.height, 1);
  rasterise(image, mesh, points, colouring(arrays, shape, fieldsOf(shape)[0]), 1, false);
  context.putImageData(image, 0, 0);
}
