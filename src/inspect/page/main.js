// The heading, the tabs and the events.
'use strict';

const TABS = {passes: drawPasses, contents: drawContents, memory: drawMemory, times: drawTimes};

function drawHeading() {
  const {stats} = capture;
  document.title = `${capture.graph}, frame ${capture.frame} · Tuff inspector`;
  replace(byId('title'), capture.graph);
  replace(byId('subtitle'), `Frame ${capture.frame} on ${capture.device}`);
  byId('folding').hidden = readOnly.length < LEAST_FOLDED;
  replace(byId('stats'), [
    ['passes run', `${passes.filter(pass => pass.ran).length} of ${passes.length}`],
    ['culled', stats.culled],
    ['merged', stats.merged],
    ['barrier calls', stats.barrier_calls],
    ['queue waits', stats.queue_waits],
    ['transient memory', formatBytes(stats.transient_bytes)],
    ['without aliasing', formatBytes(stats.unaliased_bytes)],
    ['created memory', formatBytes(createdBytes)],
    capture.gpu_ns && [capture.contents ? 'GPU time, with copies' : 'GPU time', formatTime(capture.gpu_ns)],
  ].filter(Boolean).map(([name, value]) => html('div', {}, html('dt', {}, name), html('dd', {}, value))));
}

function showTab(name) {
  state.tab = name;
  for (const tab of Object.keys(TABS)) {
    byId(tab).hidden = tab !== name;
    byId(`tab-${tab}`).setAttribute('aria-selected', tab === name);
  }
  revealSelection();
  TABS[name]();
  markStrip();
}

function select(key) {
  const [kind, index] = key.split(' ');
  const output = kind === 'output' ? outputs[index] : kind === 'node' && nodes[index].outputs[0];
  if (output) {
    viewOutput(output);
  }
  state.selected = key;
  drawDetails();
  showTab(kind === 'output' ? 'contents' : state.tab);
}

function applyFilter() {
  state.filter = byId('filter').value.trim().toLowerCase();
  state.barriers = byId('show-barriers').checked;
  state.culled = byId('show-culled').checked;
  state.fold = byId('fold').checked;
  layOutPasses();
  drawStrip();
  replace(byId('shown'), `${grid.rows.filter(row => row.node).length} of ${plural(nodes.length, 'command')}`);
  TABS[state.tab]();
}

function moveSelection(event) {
  const step = {ArrowDown: 1, ArrowUp: -1}[event.key];
  const row = step && grid.rows[grid.rows.findIndex(({key}) => key === state.selected) + step];
  if (row) {
    event.preventDefault();
    select(row.key);
  }
}

function stepThroughOutputs(event) {
  const step = {ArrowRight: 1, ArrowLeft: -1}[event.key];
  if (!step || state.tab !== 'contents' || event.target.matches('input, select')) {
    return;
  }
  const shown = stripOutputs(), output = shown[shown.indexOf(viewer.output) + step];
  if (output) {
    event.preventDefault();
    select(`output ${output.index}`);
  }
}

document.addEventListener('keydown', stepThroughOutputs);
document.addEventListener('keydown', event => event.key === 'Escape' && select(''));
document.addEventListener('click', event => {
  const target = event.target.closest('[data-select]');
  if (target) {
    select(target.dataset.select);
  }
});
Object.keys(TABS).forEach(tab => byId(`tab-${tab}`).addEventListener('click', () => showTab(tab)));
['filter', 'show-barriers', 'show-culled', 'fold'].forEach(id => byId(id).addEventListener('input', applyFilter));
byId('passes').addEventListener('scroll', drawPasses);
byId('passes').addEventListener('keydown', moveSelection);
window.addEventListener('resize', () => TABS[state.tab]());

drawHeading();
drawDetails();
showTab('passes');
applyFilter();
