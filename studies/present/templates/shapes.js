// Reading packed arrays (packing.py describes them), and loading a case's script when it is first wanted.
async function inflated(text) {
  const packed = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

// Whether the file was found.
async function loadScript(file) {
  const script = element("script", { src: file });
  const found = await new Promise((settle) => {
    document.head.append(Object.assign(script, { onload: () => settle(true), onerror: () => settle(false) }));
  });
  script.remove();
  return found;
}

async function unpack(text) {
  const bytes = await inflated(text), arrays = {};
  let start = bytes.indexOf(10) + 1;
  const header = JSON.parse(new TextDecoder().decode(bytes.subarray(0, start)));
  if (header.format > 1) throw new Error("These shapes were written by a later version of cfsverify.");
  for (const [name, shape, step] of header.arrays) {
    const count = shape.reduce((a, b) => a * b, 1), values = new Float32Array(count);
    for (let i = 0, at = start, sum = 0; i < count; i++, at++) {
      const signed = bytes[at] | bytes[at + count] << 8 | bytes[at + 2 * count] << 16 | bytes[at + 3 * count] << 24;
      sum += (signed >> 1) ^ -(signed & 1);
      values[i] = sum * step;
    }
    arrays[name] = values;
    start += 4 * count;
  }
  return arrays;
}

async function loadShapes({ name, file }) {
  if (!window.SHAPES?.[name]) {
    const found = await loadScript(file);
    if (!window.SHAPES?.[name]) throw new Error(
      `The 3D view needs the file ${file} beside this page, and it is ${found ? "damaged or of another run" : "missing"}. ` +
      "Send the folder “shapes” with the page. “cfsverify report” on the result folder writes it again.");
  }
  return unpack(window.SHAPES[name]);
}
