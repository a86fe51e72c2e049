// Passes against resources. Only what is in view is drawn, so a frame of any size scrolls at the same speed.
'use strict';

const ROW = 20, COLUMN = 20, HEAD = 124, LANE = 18, NAME = 400, TIME = 130;
const NAME_X = 16 + lanes.length * LANE, GRID_X = NAME_X + NAME + (capture.timed ? TIME : 0);
const longestGpu = largest(nodes.map(node => duration(node.gpu)));
const laneX = queue => 16 + lanes.indexOf(queue) * LANE;

const grid = {rows: [], columns: [], columnOf: new Map(), folded: new Set()};

/** The column that the folded resources share has this for its index. */
const FOLDED = -1;
const columnIndex = resource => grid.folded.has(resource) ? FOLDED : resource;

/** Resources go in the order of their first use, and each has a line from there to its last. */
function layOutPasses() {
  grid.rows = filterRows();
  const spans = new Map();
  const foldable = readOnly.filter(resource => !state.filter || !matches(resource));
  grid.folded = new Set(state.fold && foldable.length >= LEAST_FOLDED ? foldable.map(({index}) => index) : []);
  grid.rows.forEach(({node}, row) => node?.touches.forEach((_, resource) => {
    if (matches(node) || matches(resources[resource])) {
      const index = columnIndex(resource);
      spans.set(index, {index, first: spans.get(index)?.first ?? row, last: row});
    }
  }));
  grid.columns = [...spans.values()];
  grid.columnOf = new Map(grid.columns.map((column, place) => [column.index, place]));
  grid.folded.forEach(resource => grid.columnOf.set(resource, grid.columnOf.get(FOLDED)));
  byId('extent').style.width = `${GRID_X + grid.columns.length * COLUMN + HEAD}px`;
  byId('extent').style.height = `${HEAD + (grid.rows.length + 1) * ROW}px`;
}

function drawTouch(x, y, {reads, writes}, names = []) {
  const square = {x: x - 6, y: y - 6, width: 12, height: 12, rx: 2};
  return svg('g', {class: 'use'},
    names.length > 0 && svg('title', {}, names.join(', ')),
    writes && svg('rect', {...square, class: 'write'}),
    (reads || !writes) && svg('circle', {cx: x, cy: y, r: writes ? 3.5 : 5.5, class: writes ? 'cover' : 'read'}));
}

function drawNodeLabel(node, y) {
  const color = hasRun(node) ? queueColor(node.queue) : '';
  const part = describeWrittenPart(node), work = describeWork(node), [program, ...others] = node.programs;
  const programs = program !== undefined && `${shorten(program.split(/[\\/]/).at(-1), 16)}${others.length ? ` +${others.length}` : ''}`;
  const note = [node.fate !== 'ran' && node.fate, hasRun(node) && programs, hasRun(node) && work].filter(Boolean).join(' · ') || node.kind;
  const time = duration(node.gpu), x = NAME_X + NAME;
  return [
    node.fate === 'merged' && svg('rect', {x: laneX(node.queue) - 2.5, y: y - ROW, width: 5, height: ROW, fill: color}),
    hasRun(node) && svg('circle', {cx: laneX(node.queue), cy: y, r: 5, fill: color}),
    svg('text', {x: NAME_X, y, class: 'name'}, shorten(node.name, Math.max(Math.min(60 - note.length, 40) - part.length, 12)),
      part && svg('tspan', {class: 'dim part', dx: 6}, part), svg('title', {}, node.name)),
    svg('text', {x: x - 8, y, class: 'dim end work'}, note),
    node.gpu && svg('rect', {x, y: y - 4, width: Math.max(1, 56 * time / (longestGpu || 1)), height: 8, rx: 1, fill: color}),
    node.gpu && svg('text', {x: x + TIME - 14, y, class: 'end'}, formatTime(time)),
  ];
}

function drawDiamond(x, y, radius) {
  return svg('path', {d: `M${x} ${y - radius}l${radius} ${radius}l${-radius} ${radius}l${-radius} ${-radius}z`, class: 'mark'});
}

function drawRow({node, barrier, key}, y, view) {
  const band = svg('rect', {x: 0, y: y - ROW / 2, width: view.width, height: ROW, class: 'band'});
  const inView = index => grid.columnOf.get(index) >= view.firstColumn && grid.columnOf.get(index) < view.endColumn;
  const x = index => view.columnX(grid.columnOf.get(index));
  if (barrier) {
    return selectable(key, 'barrier', band, drawDiamond(laneX(barrier.queue), y, 5),
      svg('text', {x: NAME_X + 10, y}, shorten(describeBarrier(barrier), capture.timed ? 80 : 60)),
      barrier.resources.filter(inView).map(index => drawDiamond(x(index), y, 4)));
  }
  return selectable(key, hasRun(node) ? 'node' : 'node skipped', band, drawNodeLabel(node, y),
    [...new Map([...node.touches].map(([index, touch]) => [columnIndex(index), touch]))].filter(([index]) => inView(index))
      .map(([index, touch]) => drawTouch(x(index), y, touch, bindingNames(node, index))));
}

function slantedText(x, text, attributes) {
  return svg('text', {transform: `translate(${x} ${HEAD - 8}) rotate(-50)`, ...attributes}, shorten(text, 20), svg('title', {}, text));
}

function drawHead(columns, view) {
  return [
    svg('rect', {width: view.width, height: HEAD, class: 'cover'}),
    svg('line', {x2: view.width, y1: HEAD, y2: HEAD, class: 'rule'}),
    lanes.map(queue => slantedText(laneX(queue), queueName(queue), {style: `fill: ${queueColor(queue)}`})),
    capture.timed && svg('text', {x: GRID_X - 14, y: HEAD - 12, class: 'dim end'}, 'GPU time'),
    columns.map(({index}, offset) => {
      const x = view.columnX(view.firstColumn + offset);
      const {name, declared} = resources[index] ?? {name: `${grid.folded.size} read-only`};
      return selectable(index === FOLDED ? 'folded' : `resource ${index}`, 'resource',
        svg('rect', {x: x - COLUMN / 2, y: HEAD, width: COLUMN, height: view.height, class: 'band', 'pointer-events': 'none'}),
        slantedText(x, name, {'font-weight': declared ? 400 : 700}));
    }),
  ];
}

function drawPasses() {
  const {scrollTop, scrollLeft, clientWidth: width, clientHeight: height} = byId('passes');
  const firstColumn = Math.ceil(scrollLeft / COLUMN), firstRow = Math.floor(scrollTop / ROW);
  const view = {width, height, firstColumn, endColumn: firstColumn + Math.ceil(Math.max(width - GRID_X, 0) / COLUMN),
    columnX: column => GRID_X + (column + 0.5) * COLUMN - scrollLeft};
  const rowY = row => HEAD + (row + 0.5) * ROW - scrollTop;
  const columns = grid.columns.slice(firstColumn, view.endColumn);
  fill(byId('grid'), {width, height}, []);
  replace(byId('grid'),
    lanes.map(queue => svg('line', {x1: laneX(queue), x2: laneX(queue), y2: rowY(grid.rows.length - 1), stroke: queueColor(queue), opacity: 0.35})),
    columns.map(({first, last}, offset) => svg('rect',
      {x: view.columnX(firstColumn + offset) - 1, y: rowY(first), width: 2, height: (last - first) * ROW, class: 'life'})),
    grid.rows.slice(firstRow, firstRow + Math.ceil(height / ROW)).map((row, offset) => drawRow(row, rowY(firstRow + offset), view)),
    drawHead(columns, view),
    !grid.rows.length && svg('text', {x: NAME_X, y: HEAD + ROW, class: 'dim'}, 'Nothing matches the filter.'));
}

/** Scrolls the least that brings `size` pixels at `start` into a window of `room`. */
const scrolledTo = (scroll, room, start, size) => Math.min(start, Math.max(scroll, start + size - room));

function revealSelection() {
  const panel = byId('passes'), row = grid.rows.findIndex(({key}) => key === state.selected);
  const [kind, index] = state.selected.split(' ');
  const touched = kind === 'resource' ? [+index] : row < 0 ? [] : grid.rows[row].barrier?.resources ?? [...grid.rows[row].node.touches.keys()];
  const columns = touched.map(resource => grid.columnOf.get(resource)).filter(column => column !== undefined);
  if (row >= 0) {
    panel.scrollTop = scrolledTo(panel.scrollTop, panel.clientHeight - HEAD, row * ROW, ROW);
  }
  if (columns.length) {
    panel.scrollLeft = scrolledTo(panel.scrollLeft, panel.clientWidth - GRID_X, largest(columns) * COLUMN, COLUMN);
  }
}
