// The tabs for memory and for times.
'use strict';

const MARGIN = 96, LONGEST_TABLE = 200;

function drawBlock(key, {x, y, width, height}, color, name, faded) {
  return selectable(key, faded ? 'faded' : '',
    svg('rect', {x, y, width: Math.max(width, 1), height: Math.max(height, 2), rx: 2, fill: color, class: width > 3 ? 'block' : ''}, svg('title', {}, name)),
    width > 30 && height > 12 && svg('text', {x: x + 4, y: y + height / 2, class: 'inside'}, shorten(name, Math.floor((width - 8) / 6.5))));
}

function drawTable(heads, rows) {
  return [
    html('table', {}, html('tr', {}, heads.map(head => html('th', {}, head))),
      rows.slice(0, LONGEST_TABLE).map(cells => html('tr', {}, cells().map(cell => html('td', {}, cell))))),
    rows.length > LONGEST_TABLE && html('p', {class: 'dim'}, `${rows.length - LONGEST_TABLE} more; use the filter to find them.`),
  ];
}

function drawOrderAxis(x, y) {
  const every = Math.ceil(18 / (x(1) - x(0)));
  return ran.filter(node => node.order % every === 0).map(node => selectable(`node ${node.index}`, '',
    svg('text', {transform: `translate(${x(node.order + 0.5)} ${y + 8}) rotate(-50)`, class: 'dim end'}, shorten(node.name, 19))));
}

/** Across: the nodes in the order run. Up: the bytes of one block. What lies side by side shares memory. */
function drawMemoryBlock(block, size, height, width) {
  const x = order => MARGIN + (width - MARGIN) * order / ran.length, y = offset => 8 + height * (1 - offset / size);
  return [
    html('h3', {}, `Block ${block}: ${formatBytes(size)}`),
    svg('svg', {width, height: height + 120},
      [0, 0.5, 1].map(part => [
        svg('line', {x1: MARGIN, x2: width, y1: y(size * part), y2: y(size * part), class: 'rule'}),
        svg('text', {x: MARGIN - 8, y: y(size * part), class: 'dim end'}, formatBytes(size * part))]),
      memory.filter(placed => placed.block === block).map(placed => drawBlock(`resource ${placed.resource}`,
        {x: x(placed.first), y: y(placed.offset + placed.size), width: x(placed.last + 1) - x(placed.first), height: height * placed.size / size},
        `hsl(${(210 + placed.resource * 47) % 360} 45% 42%)`, resources[placed.resource].name, !matches(resources[placed.resource]))),
      drawOrderAxis(x, y(0))),
  ];
}

function drawMemory() {
  const panel = byId('memory'), sizes = [];
  memory.forEach(({block, offset, size}) => sizes[block] = Math.max(sizes[block] || 0, offset + size));
  const listed = memory.filter(placed => matches(resources[placed.resource])).sort((a, b) => b.size - a.size);
  const sharing = placed => sharers(placed).slice(0, 8).map((other, i) => [i ? ', ' : '', resourceLink(other.resource)]);
  const created = resources.filter(resource => resource.allocated && matches(resource)).sort((a, b) => b.allocated - a.allocated);
  replace(panel, memory.length ? [
    sizes.map((size, block) => drawMemoryBlock(block, size, Math.max(60, 340 * size / largest(sizes)), panel.clientWidth - 48)),
    drawTable(['Declared value', 'Size', 'Shares memory with'],
      listed.map(placed => () => [resourceLink(placed.resource), formatBytes(placed.size), sharing(placed)])),
  ] : html('h3', {}, 'No declared value had GPU memory in this frame'),
  created.length > 0 && [
    html('h3', {}, `Created memory that the frame uses: ${formatBytes(createdBytes)}`),
    drawTable(['Created value', 'Size', ''], created.map(resource => () => [resourceLink(resource.index), formatBytes(resource.allocated), describeShape(resource)])),
  ]);
}

function drawTimeline(title, clock, trackOf, width) {
  const timed = ran.filter(node => node[clock]), tracks = [...new Set(timed.map(trackOf))];
  const begin = timed.reduce((least, node) => Math.min(least, node[clock][0]), Infinity);
  const span = largest(timed.map(node => node[clock][1] - begin)) || 1;
  const x = time => MARGIN + (width - MARGIN) * time / span, bottom = tracks.length * 28;
  return timed.length > 0 && [
    html('h3', {}, title),
    svg('svg', {width, height: bottom + 20},
      [0, 1, 2, 3, 4].map(step => [
        svg('line', {x1: x(span * step / 4), x2: x(span * step / 4), y2: bottom, class: 'rule'}),
        svg('text', {x: x(span * step / 4), y: bottom + 10, class: step < 4 ? 'dim middle' : 'dim end'}, formatTime(span * step / 4))]),
      tracks.map((track, row) => svg('text', {x: MARGIN - 8, y: row * 28 + 14, class: 'dim end'}, track)),
      timed.map(node => drawBlock(`node ${node.index}`,
        {x: x(node[clock][0] - begin), y: tracks.indexOf(trackOf(node)) * 28 + 2, width: x(duration(node[clock])) - MARGIN, height: 24},
        queueColor(node.queue), node.name, !matches(node)))),
  ];
}

function drawTimes() {
  const panel = byId('times'), width = panel.clientWidth - 48, firstNodes = [];
  ran.forEach(node => firstNodes[node.pass] ??= node);
  const listed = passes.map((pass, index) => ({...pass, node: firstNodes[index]})).filter(pass => pass.node && matches(pass))
    .sort((a, b) => (b.gpu_ns ?? 0) - (a.gpu_ns ?? 0) || b.cpu_ns - a.cpu_ns);
  const longest = largest(passes.map(pass => pass.gpu_ns ?? 0)) || 1;
  const bar = pass => html('div', {class: 'bar', style: `width: ${100 * (pass.gpu_ns ?? 0) / longest}%`});
  replace(panel, capture.timed ? [
    capture.lavapipe && html('p', {class: 'notice'}, LAVAPIPE_NOTE),
    capture.contents && html('p', {class: 'notice'}, 'Contents were copied after each pass, so no passes overlapped or merged. Capture without them for true times.'),
    drawTimeline('On the GPU', 'gpu', node => queueName(node.queue), width),
    drawTimeline('On the CPU', 'cpu', node => node.queue === null ? 'host passes' : 'translation', width),
    html('h3', {}, 'Passes, the slowest first'),
    drawTable(['Pass', 'GPU', 'CPU', ''], listed.map(pass => () =>
      [nodeLink(pass.node), 'gpu_ns' in pass ? formatTime(pass.gpu_ns) : 'not timed', formatTime(pass.cpu_ns), bar(pass)])),
  ] : html('h3', {}, 'This frame was not timed: set timing in tuff_inspect()'));
}
