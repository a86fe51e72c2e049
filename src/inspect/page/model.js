// The capture, what is worked out from it, and helpers. Names reach the page as text nodes and never as markup.
'use strict';

const capture = JSON.parse(document.getElementById('capture').textContent);
const {nodes, resources, barriers, passes, queues, memory, advice} = capture;

/** `selected` is "node 3", "barrier 0", "resource 5", "output 2", "folded" or "". */
const state = {tab: 'passes', selected: '', filter: '', barriers: true, culled: true, fold: true};

const byId = id => document.getElementById(id);
const largest = numbers => numbers.reduce((a, b) => Math.max(a, b), 0);
const duration = span => span ? span[1] - span[0] : 0;
const plural = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;
const queueColor = queue => queue === null ? 'var(--host)' : `var(--queue-${queue % 4})`;
const queueName = queue => queue === null ? 'host' : queues[queue].name;
const hasRun = node => node.order !== undefined;

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (child || child === 0) {
      element.append(child);
    }
  }
  return element;
}

const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

function replace(element, ...children) {
  element.replaceChildren();
  fill(element, {}, children);
}

/** A group of shapes that a click selects. */
function selectable(key, classes, ...children) {
  return svg('g', {'data-select': key, class: `${classes} ${state.selected === key ? 'chosen' : ''}`}, children);
}

const link = (key, text) => html('button', {class: 'link', 'data-select': key}, text || '(no name)');
const nodeLink = node => link(`node ${node.index}`, node.name);
const resourceLink = index => link(`resource ${index}`, resources[index].name);

function shorten(text, length) {
  const characters = Array.from(text);
  return characters.length > length ? characters.slice(0, Math.max(length - 1, 0)).join('') + '…' : text;
}

function scaled(value, step, units) {
  let unit = 0;
  for (; value >= step && unit + 1 < units.length; unit++) {
    value /= step;
  }
  return `${unit && value < 100 ? value.toPrecision(3) : Math.round(value)} ${units[unit]}`;
}

const formatTime = nanoseconds => scaled(nanoseconds, 1000, ['ns', 'µs', 'ms', 's']);
const formatBytes = bytes => scaled(bytes, 1024, ['B', 'KiB', 'MiB', 'GiB']);

resources.forEach((resource, index) => Object.assign(resource, {index, users: []}));
barriers.forEach((barrier, index) => {
  const touched = [...barrier.reasons, ...barrier.images].map(item => item.resource);
  Object.assign(barrier, {index, resources: [...new Set(touched)]});
});
nodes.forEach((node, index) => {
  Object.assign(node, {index, touches: new Map(), outputs: []});
  for (const use of node.uses) {
    const seen = node.touches.get(use.resource) || {};
    node.touches.set(use.resource, {reads: seen.reads || use.reads, writes: seen.writes || use.writes});
  }
  node.touches.forEach((_, resource) => resources[resource].users.push(node));
});

/** Textures and meshes that the frame only reads would push the rest off the screen, so many of them share a column. */
const LEAST_FOLDED = 8;
const readOnly = resources.filter(({index, users}) => users.length && users.every(node => !node.touches.get(index).writes));
const createdBytes = resources.reduce((sum, resource) => sum + (resource.allocated ?? 0), 0);

const range = ([first, end]) => end - first > 1 ? `${first}–${end - 1}` : `${first}`;

/** Such as "mip 2" or "layer 0–5", if a node writes only a part of an image. */
function describeWrittenPart(node) {
  const use = node.uses.find(({writes, subresources}) => writes && subresources);
  const [part] = use?.subresources ?? [], {mips, layers} = resources[use?.resource] ?? {};
  const isSome = (span, all) => span[1] - span[0] < all;
  return part ? [isSome(part.mips, mips) && `mip ${range(part.mips)}`, isSome(part.layers, layers) && `layer ${range(part.layers)}`].filter(Boolean).join(', ') : '';
}

/** Such as "38 draws, 2 views" or "60×34 groups". */
function describeAmount(node) {
  if (node.groups) {
    const sides = node.groups.slice(0, node.groups.findLastIndex(side => side !== 1) + 1 || 1);
    return sides.length > 1 ? `${sides.join('×')} groups` : plural(sides[0], 'group');
  }
  const views = [...(node.view_mask ?? 0).toString(2)].filter(bit => bit === '1').length;
  return [node.draws > 0 && plural(node.draws, 'draw'), views > 0 && plural(views, 'view'), node.indirect && 'indirect'].filter(Boolean).join(', ');
}

const describeWork = node => [describeAmount(node), node.conditional && 'conditional'].filter(Boolean).join(', ');

const bindingNames = (node, resource) => [...new Set(node.bindings.filter(bound => bound.resource === resource).map(({name}) => name))];

const ran = nodes.filter(hasRun).sort((a, b) => a.order - b.order);
const lanes = [...new Set([...ran, ...barriers].map(item => item.queue))].sort((a, b) => (a ?? 99) - (b ?? 99));

/** Everything in the order run. A node that did not run comes after the one that was called before it. */
function listRows() {
  const before = Array.from({length: ran.length + 1}, () => []);
  let place = 0;
  for (const node of nodes) {
    if (hasRun(node)) {
      place = node.order + 1;
    } else {
      before[node.fate === 'folded' ? nodes[node.into].order : place].push({node, key: `node ${node.index}`});
    }
  }
  barriers.forEach(barrier => before[barrier.before].push({barrier, key: `barrier ${barrier.index}`}));
  return before.flatMap((rows, order) => ran[order] ? [...rows, {node: ran[order], key: `node ${ran[order].index}`}] : rows);
}

const allRows = listRows();
const matches = item => item.name.toLowerCase().includes(state.filter);

/** A filter keeps the passes that match or that use a resource that does, and the barriers that they need. */
function filterRows() {
  const wanted = resources.map(matches);
  const keepsNode = node => matches(node) || node.uses.some(use => wanted[use.resource]);
  const keepsReason = reason => wanted[reason.resource] || (reason.later !== null && matches(nodes[reason.later]));
  return allRows.filter(({node, barrier}) => node
    ? (state.culled || hasRun(node)) && keepsNode(node)
    : state.barriers && (!state.filter || barrier.reasons.some(keepsReason)));
}

function sharers(placement) {
  return memory.filter(other => other.resource !== placement.resource && other.block === placement.block &&
    other.offset < placement.offset + placement.size && placement.offset < other.offset + other.size);
}

function describeBarrier(barrier) {
  const transfers = barrier.images.filter(image => 'src_family' in image).length;
  return [
    ...barrier.waits_for_queues.map(queue => `wait for ${queueName(queue)}`),
    barrier.waits_for_swapchain && 'wait for the swapchain',
    barrier.call && (barrier.for_host ? 'barrier for the host' : 'barrier'),
    barrier.images.length > transfers && plural(barrier.images.length - transfers, 'transition'),
    transfers && plural(transfers, 'owner change'),
  ].filter(Boolean).join(', ');
}
