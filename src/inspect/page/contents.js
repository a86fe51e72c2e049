// The Contents tab, and the strip of thumbnails under every tab.
'use strict';

const FACES = ['+X', '−X', '+Y', '−Y', '+Z', '−Z'], ZOOMS = [0, 1, 2, 4, 8, 16, 32], THUMBNAIL = [112, 64];

/** All that one node wrote of one aspect of one resource: its mips or its ranges are the `parts`. */
const outputs = [];
for (const part of contents) {
  const {node, resource, aspect} = part, same = output => output.resource === resource && output.aspect === aspect;
  if (!nodes[node].outputs.some(same)) {
    nodes[node].outputs.push({index: outputs.length, node, resource, aspect, parts: []});
    outputs.push(nodes[node].outputs.at(-1));
  }
  nodes[node].outputs.find(same).parts.push(part);
}

/** `level` is a layer or a slice of the part, `zoom` is 0 to fit, and `pinned` is the texel that was clicked. */
const viewer = {output: null, part: null, level: 0, sample: 0, look: null, zoom: 0, pinned: null};

const planeShown = () => viewer.level * viewer.part.samples + viewer.sample;
const outputName = output => resources[output.resource].name + (output.aspect === 'stencil' ? ' (stencil)' : '');
const total = (output, member) => output.parts.reduce((sum, part) => sum + (part[member] ?? 0), 0);
const badge = output => total(output, 'nans') ? 'NaN' : total(output, 'infinities') ? 'Inf' : '';

function action(text, run, attributes = {}) {
  const button = html('button', {class: 'link', ...attributes}, text);
  button.addEventListener('click', run);
  return button;
}

function chooser(id, label, names, chosen, choose) {
  const select = html('select', {id}, names.map(name => html('option', {}, name)));
  select.selectedIndex = chosen;
  select.addEventListener('change', () => {
    choose(select.selectedIndex);
    byId(id)?.focus();
  });
  return html('label', {}, `${label} `, select);
}

function changeViewer(changes) {
  Object.assign(viewer, changes);
  drawContents();
}

/** Stepping through the passes that write one image keeps the view, so that they can be compared. */
function viewOutput(output) {
  const {output: earlier, part: shown} = viewer, isSame = earlier?.resource === output.resource && earlier.aspect === output.aspect;
  const twin = isSame && output.parts.find(part => part.isImage && part.mip === shown.mip && `${part.layers}` === `${shown.layers}`);
  Object.assign(viewer, {output, part: twin || output.parts[0]}, !twin && {level: 0, sample: 0, look: null, pinned: null});
  viewer.look = viewer.look?.chosen ? viewer.look : null;
  Object.assign(bufferView, {layout: 0, opened: null, firstRows: new Map()});
}

function nameLevel(part, level) {
  const layer = part.layers[0] + level, {layers, extent} = resources[part.resource];
  const mayBeCube = layers % 6 === 0 && extent[0] === extent[1];
  return part.extent[2] > 1 ? `${level}` : `${layer}${mayBeCube ? ` (${FACES[layer % 6]})` : ''}`;
}

function showPartControls() {
  const {output, part} = viewer, levels = part.isImage ? planeCount(part) / part.samples : 1;
  const nameOf = other => other.isImage
    ? `mip ${other.mip}${resources[other.resource].layers > 1 ? `, layer ${range(other.layers)}` : ''}: ${other.extent[0]} × ${other.extent[1]}`
    : `bytes ${range(other.bytes)}`;
  const choosePart = index => {
    const other = output.parts[index], keepsLevel = other.isImage && viewer.level * other.samples < planeCount(other);
    Object.assign(bufferView, {layout: 0, opened: null, firstRows: new Map()});
    changeViewer({part: other, level: keepsLevel ? viewer.level : 0, pinned: null});
  };
  return [
    output.parts.length > 1 ? chooser('part', '', output.parts.map(nameOf), output.parts.indexOf(part), choosePart) : part.isImage && dim(nameOf(part)),
    levels > 1 && chooser('level', part.extent[2] > 1 ? 'slice' : 'layer', count(levels).map(level => nameLevel(part, level)), viewer.level, level => changeViewer({level})),
    part.samples > 1 && chooser('sample', 'sample', count(part.samples).map(String), viewer.sample, sample => changeViewer({sample})),
  ];
}

function showLookControls() {
  const {part, look} = viewer, names = part.texel.channels.map(({name}) => name);
  const change = changes => changeViewer({look: {...look, ...changes, chosen: true}});
  const channelButton = (name, channel) => action(name, () => change({channel}), {'class': 'channel', 'aria-pressed': look.channel === channel});
  const field = member => {
    const input = html('input', {'id': member, 'type': 'number', 'step': 'any', 'value': Number(look[member].toPrecision(7)), 'aria-label': `the ${member} value shown`});
    input.addEventListener('change', () => Number.isFinite(input.valueAsNumber) && setTimeout(() => change({[member]: input.valueAsNumber})));
    return input;
  };
  const curve = html('input', {id: 'curve', type: 'checkbox', ...look.curve && {checked: ''}});
  curve.addEventListener('change', () => change({curve: curve.checked}));
  return [
    html('span', {}, names.length > 1 && channelButton(names.slice(0, 3).join(''), -1), names.map(channelButton)),
    html('span', {}, 'range ', field('least'), ' to ', field('most'), ' ', action('fit', () => change(findRange(part, planeShown(), look.channel)), {id: 'fit'})),
    html('label', {}, curve, ' sRGB curve'),
    chooser('zoom', 'zoom', ZOOMS.map(zoom => zoom ? `${zoom}×` : 'fit'), ZOOMS.indexOf(viewer.zoom), index => changeViewer({zoom: ZOOMS[index]})),
  ];
}

function showBadNumbers(part) {
  const swatch = color => html('i', {class: 'swatch', style: `background: rgb(${color})`});
  const [x, y, plane] = part.first_bad;
  const goThere = () => changeViewer({level: Math.floor(plane / part.samples), sample: plane % part.samples, pinned: [x, y]});
  return html('p', {class: 'notice'},
    part.nans > 0 && [swatch(MARKS.nan), `NaN in ${plural(part.nans, 'texel')}. `],
    part.infinities > 0 && [swatch(MARKS.positive), swatch(MARKS.negative), `Infinity in ${plural(part.infinities, 'texel')}. `],
    action(`The first is at (${x}, ${y}).`, goThere, {id: 'first-bad'}));
}

/** A scaled image has only one texel of each square, so it is that texel's place which is given. */
function showTexel(place) {
  const {part} = viewer;
  if (!place) {
    replace(byId('texel'), dim('Point at a texel for its value. Click to keep it.'));
    return;
  }
  const [x, y] = place.map(side => side - side % part.step), at = texelOffset(part, x, y, planeShown());
  const values = part.texel.channels.map(channel => formatChannel(part.texel, channel, bytesOf(part), at));
  const isInSquare = part.step > 1 && values.some(text => /NaN|Infinity/.test(text));
  replace(byId('texel'),
    html('b', {}, isInSquare ? `in (${range([x, x + part.step])}, ${range([y, y + part.step])})` : `(${x}, ${y})`),
    part.texel.channels.map(({name}, index) => html('span', {}, ' ', dim(name), ' ', showNumber(values[index]))));
}

function showRing(part) {
  const isFirstPlane = part.first_bad?.[2] === planeShown(), place = viewer.pinned ?? (isFirstPlane && part.first_bad);
  const percent = axis => `${100 * (place[axis] + 0.5) / part.extent[axis]}%`;
  fill(byId('ring'), {style: place ? `left: ${percent(0)}; top: ${percent(1)}` : 'display: none'}, []);
}

function drawPicture(part) {
  const canvas = byId('picture'), stage = byId('stage'), [width, height] = part.extent;
  [canvas.width, canvas.height] = keptExtent(part);
  paint(canvas, part, planeShown(), viewer.look);
  const room = Math.min((stage.clientWidth - 2) / width, (stage.clientHeight - 2) / height);
  const zoom = viewer.zoom || (room >= 1 ? Math.floor(room) : room);
  // A line of texels would be too thin to point at.
  fill(canvas, {style: `width: ${width * zoom}px; height: ${Math.max(height * zoom, 16)}px`, class: zoom >= 1 ? 'sharp' : ''}, []);
  const placeOf = event => {
    const box = canvas.getBoundingClientRect(), within = (offset, size, side) => Math.min(Math.max(Math.floor(offset / size * side), 0), side - 1);
    return [within(event.clientX - box.x, box.width, width), within(event.clientY - box.y, box.height, height)];
  };
  canvas.addEventListener('mousemove', event => showTexel(placeOf(event)));
  canvas.addEventListener('mouseleave', () => showTexel(viewer.pinned));
  canvas.addEventListener('click', event => {
    viewer.pinned = placeOf(event);
    showRing(part);
    showTexel(viewer.pinned);
  });
  showRing(part);
  showTexel(viewer.pinned);
  if (viewer.zoom) {
    byId('ring').scrollIntoView({block: 'center', inline: 'center'});
  }
}

function showImage(part) {
  viewer.look ??= usualLook(part, planeShown());
  return [
    html('p', {class: 'controls'}, showLookControls()),
    isScaled(part) && html('p', {class: 'notice'}, `Scaled down to one texel in each ${part.step} × ${part.step}, to fit the budget of ${formatBytes(capture.contents_budget)}.`),
    part.first_bad && showBadNumbers(part),
    html('div', {id: 'stage'}, html('div', {}, html('canvas', {id: 'picture'}), html('i', {id: 'ring'}))),
    html('p', {id: 'texel'}),
  ];
}

function drawContents() {
  if (!outputs.length) {
    replace(byId('contents'), html('p', {}, dim(capture.contents ? 'No pass wrote an image or a buffer.'
      : 'This capture has no contents. Set TUFF_CAPTURE_CONTENTS=1, or `contents` in tuff_inspect().')));
    return;
  }
  if (!viewer.output) {
    viewOutput(outputs.findLast(({aspect}) => aspect === 'color') ?? outputs.at(-1));
  }
  const {output, part} = viewer, {format} = resources[part.resource];
  replace(byId('contents'),
    html('div', {class: 'controls'}, html('h2', {}, outputName(output), dim(' after '), nodes[output.node].name), format && dim(format), showPartControls()),
    part.omitted ? html('p', {class: 'notice'}, `Not shown: ${part.omitted}.`) : part.isImage ? showImage(part) : showBuffer(part));
  if (part.isImage && !part.omitted) {
    drawPicture(part);
  }
  markStrip();
}

/** Thumbnails are painted one at a time, and only once they are in view. */
const unpainted = [];

function paintNextThumbnail() {
  const canvas = unpainted.shift(), output = outputs[canvas.dataset.output], [part] = output.parts;
  if (output.thumbnail) {
    canvas.getContext('2d').drawImage(output.thumbnail, 0, 0);
  } else {
    paint(canvas, part, 0, usualLook(part, 0));
    output.thumbnail = canvas;
  }
  canvas.classList.add('painted');
  if (unpainted.length) {
    setTimeout(paintNextThumbnail);
  }
}

const thumbnailWatcher = new IntersectionObserver(entries => {
  for (const {target} of entries.filter(entry => entry.isIntersecting)) {
    thumbnailWatcher.unobserve(target);
    if (unpainted.push(target) === 1) {
      setTimeout(paintNextThumbnail);
    }
  }
});

function showThumbnail(output) {
  const [part] = output.parts;
  let face = dim(part.omitted ? 'not shown' : 'buffer');
  if (part.isImage && !part.omitted) {
    const scale = Math.min(THUMBNAIL[0] / part.extent[0], THUMBNAIL[1] / part.extent[1]);
    const [width, height] = part.extent.map(side => Math.max(Math.round(side * scale), 4));
    face = html('canvas', {width, height, 'data-output': output.index});
    thumbnailWatcher.observe(face);
  }
  return html('button', {'class': 'thumbnail', 'data-select': `output ${output.index}`, 'title': `${outputName(output)} after ${nodes[output.node].name}`},
    html('span', {class: 'face'}, face, badge(output) && html('mark', {}, badge(output))),
    html('span', {}, nodes[output.node].name), dim(outputName(output)));
}

function markStrip() {
  const shown = state.tab === 'contents' ? `output ${viewer.output?.index}` : '';
  for (const tile of byId('strip').children) {
    tile.classList.toggle('chosen', tile.dataset.select === shown);
  }
  byId('strip').querySelector('.chosen')?.scrollIntoView({block: 'nearest', inline: 'nearest'});
}

const stripOutputs = () => outputs.filter(output => matches(nodes[output.node]) || matches(resources[output.resource]));

function drawStrip() {
  byId('strip').hidden = !outputs.length;
  replace(byId('strip'), stripOutputs().map(showThumbnail));
  markStrip();
}
