// A buffer's bytes as the struct that a shader has for them.
'use strict';

const PAGE_ROWS = 100, INLINE_ELEMENTS = 8;

/** `layout` indexes layoutsOf(); `opened` is a member that is shown alone; `firstRows` is by the path of each array. */
const bufferView = {layout: 0, opened: null, firstRows: new Map()};

const wordType = (name, base) => ({base: 'struct', offset: 0, dimensions: [], members: [
  {name, base, offset: 0, bits: 32, rows: 1, columns: 1, dimensions: [{count: 0, stride: 4}], members: []}]});

const texelType = texel => ({base: 'struct', offset: 0, dimensions: [], members: [
  {name: 'texels', base: 'texel', texel, offset: 0, dimensions: [{count: 0, stride: texel.size}], members: []}]});

/** The writer's own bindings come first. A fill or a copy has none, and borrows those of other passes. */
function layoutsOf(part) {
  const overlaps = ({resource, bytes}) => resource === part.resource && bytes && bytes[0] < part.bytes[1] && part.bytes[0] < bytes[1];
  const writer = nodes[part.node], found = new Map();
  for (const node of [writer, ...resources[part.resource].users]) {
    for (const {name, bytes, type, texel} of node.bindings.filter(overlaps).sort((a, b) => b.writes - a.writes)) {
      const key = JSON.stringify([bytes, type, texel]);
      const label = `${name} in ${node.name}${bytes[0] ? `, from byte ${bytes[0]}` : ''}`;
      if ((type || texel) && !found.has(key)) {
        found.set(key, {label, bytes, type: type ?? texelType(texel)});
      }
    }
  }
  const plain = ['uint', 'int', 'float'].map(base => ({label: `plain ${base}s`, bytes: part.bytes, type: wordType('words', base)}));
  return [...found.values(), ...plain];
}

/** A place is {part, end, type, dimension, offset, path}: a member or an element, `offset` bytes into the buffer. */
const isArray = place => place.dimension < place.type.dimensions.length;
const memberName = (member, index) => member.name || `member${index}`;

const membersOf = place => place.type.members.map((type, index) =>
  ({...place, type, dimension: 0, offset: place.offset + type.offset, path: `${place.path}${place.path && '.'}${memberName(type, index)}`}));

function elementOf(place, index) {
  const {stride} = place.type.dimensions[place.dimension];
  return {...place, dimension: place.dimension + 1, offset: place.offset + index * stride, path: `${place.path}[${index}]`};
}

function lengthOf(place) {
  const {count, stride} = place.type.dimensions[place.dimension];
  return count || Math.max(Math.floor((place.end - place.offset) / stride), 0);
}

/** Returns null for bytes that the pass did not write, or that the capture did not keep. */
function readChannels({part}, offset, layout) {
  const at = offset - part.bytes[0];
  const isKept = at >= 0 && at + layout.size <= part.kept;
  return isKept ? layout.channels.map(channel => formatChannel(layout, channel, bytesOf(part), at)) : null;
}

function showNumber(text) {
  return /NaN|Infinity/.test(text) ? html('mark', {}, text) : text;
}

function showScalar(place, offset) {
  const {base, bits} = place.type, size = base === 'address' ? 8 : base === 'bool' ? 4 : bits / 8;
  const kind = {float: 'float', int: 'sint'}[base] ?? 'uint';
  const [text] = readChannels(place, offset, {size, kind, channels: [{shift: 0, bits: 8 * size}]}) ?? ['?'];
  return base === 'address' && text !== '?' ? `0x${BigInt(text).toString(16)}` : showNumber(text);
}

const joined = (open, items, close) => [open, items.map((item, index) => [index > 0 && ', ', item]), close];
const count = length => [...Array(length).keys()];

function showValue(place) {
  const {type, offset} = place;
  if (isArray(place) && lengthOf(place) > INLINE_ELEMENTS) {
    return action(plural(lengthOf(place), 'element'), () => openMember(place));
  }
  if (isArray(place)) {
    return joined('[', count(lengthOf(place)).map(index => showValue(elementOf(place, index))), ']');
  }
  if (type.base === 'struct') {
    return joined('{', membersOf(place).map((member, index) => [dim(`${memberName(member.type, index)}: `), showValue(member)]), '}');
  }
  if (type.base === 'texel') {
    return joined('(', (readChannels(place, offset, type.texel) ?? ['?']).map(showNumber), ')');
  }
  const [columnStep, rowStep] = type.row_major ? [type.bits / 8, type.matrix_stride] : [type.matrix_stride ?? 0, type.bits / 8];
  const column = index => joined('(', count(type.rows).map(row => showScalar(place, offset + index * columnStep + row * rowStep)), ')');
  if (type.columns > 1) {
    return joined('[', count(type.columns).map(column), ']');
  }
  return type.rows > 1 ? column(0) : showScalar(place, offset);
}

function openMember(place) {
  bufferView.opened = place;
  drawContents();
}

function showPager(place, first, length) {
  const go = row => {
    bufferView.firstRows.set(place.path, Math.min(Math.max(Math.floor(row) || 0, 0), length - 1));
    drawContents();
  };
  const field = html('input', {type: 'number', min: 0, max: length - 1, value: first, class: 'first-row'});
  field.addEventListener('change', () => go(field.valueAsNumber));
  return html('p', {class: 'controls'}, html('label', {}, 'from element ', field),
    action('previous', () => go(first - PAGE_ROWS)), action('next', () => go(first + PAGE_ROWS)));
}

function showArray(place) {
  const length = lengthOf(place), {stride} = place.type.dimensions[place.dimension];
  const firstWritten = Math.max(Math.floor((place.part.bytes[0] - place.offset) / stride), 0);
  const first = bufferView.firstRows.get(place.path) ?? Math.min(firstWritten, length);
  const hasColumns = place.type.base === 'struct' && !isArray(elementOf(place, 0));
  const cells = element => hasColumns ? membersOf(element) : [element];
  return [
    html('h3', {}, `${place.path}: ${plural(length, 'element')} of ${plural(stride, 'byte')}`),
    length > PAGE_ROWS && showPager(place, first, length),
    html('table', {class: 'values'},
      html('tr', {}, html('th', {}, 'index'), (hasColumns ? place.type.members.map(memberName) : ['value']).map(name => html('th', {}, name))),
      count(Math.min(length - first, PAGE_ROWS)).map(row =>
        html('tr', {}, html('th', {}, first + row), cells(elementOf(place, first + row)).map(cell => html('td', {}, showValue(cell)))))),
  ];
}

function showBlock(place) {
  const members = membersOf(place), single = members.filter(member => !isArray(member));
  return [
    single.length > 0 && html('table', {class: 'values'}, single.map(member => html('tr', {}, html('th', {}, member.path), html('td', {}, showValue(member))))),
    members.filter(isArray).map(showArray),
  ];
}

function showBuffer(part) {
  const layouts = layoutsOf(part), {type, bytes} = layouts[bufferView.layout];
  const chooseLayout = layout => {
    Object.assign(bufferView, {layout, opened: null, firstRows: new Map()});
    drawContents();
  };
  return [
    html('p', {class: 'controls'}, chooser('layout', 'as', layouts.map(({label}) => label), bufferView.layout, chooseLayout),
      dim(`bytes ${range(part.bytes)}`), bufferView.opened && action('back to the whole block', () => openMember(null))),
    isScaled(part) && html('p', {class: 'notice'}, `Only the first ${formatBytes(part.kept)} are kept, to fit the budget. The rest shows as ?.`),
    html('div', {id: 'values'}, bufferView.opened
      ? showArray(bufferView.opened)
      : showBlock({part, end: bytes[1], type, dimension: 0, offset: bytes[0], path: ''})),
  ];
}
