// The side panel: what the selection is, and why.
'use strict';

const FATES = {
  culled: 'Culled: nothing that the frame needs reads what it writes.',
  absent: 'Culled: it needs a swapchain image, and there was none.',
  dropped: 'Dropped: it was still pending when the frame ended.',
  merged: 'Merged: it goes on in the render pass of ',
  folded: 'Folded: it became a load op of ',
};

const LAVAPIPE_NOTE = 'This is lavapipe, which runs on the CPU. Do not trust its times for compute passes.';

const dim = (...parts) => html('span', {class: 'dim'}, parts);
const code = text => html('span', {}, html('code', {}, text));
const accesses = list => list.join(', ');
const list = (title, items) => items.length > 0 && [html('h3', {}, title), html('ul', {}, items.map(item => html('li', {}, item)))];
const layouts = item => item.old_layout === item.new_layout ? `stays ${item.new_layout}` : `${item.old_layout} → ${item.new_layout}`;

function describePart(item) {
  const parts = (item.subresources ?? []).map(part => `${part.aspect}, mip ${range(part.mips)}, layer ${range(part.layers)}`);
  return item.bytes ? dim(`bytes ${range(item.bytes)}`) : parts.length > 0 && dim(parts.join('; '));
}

function describeMasks(masks) {
  const side = (stages, access) => `${stages.join(' | ') || 'NONE'}${access.length ? ` (${access.join(' | ')})` : ''}`;
  return [code(`from ${side(masks.src_stages, masks.src_access)}`), code(`to ${side(masks.dst_stages, masks.dst_access)}`)];
}

function nameReason(reason, aliased) {
  const hazard = `${reason.later_writes ? 'Write' : 'Read'} after ${reason.earlier_writes ? 'write' : 'read'}`;
  const cause = aliased ? 'Memory is reused' : reason.earlier_access.length ? hazard : 'First use';
  return cause + {hazard: '', transition: ', with a new layout', wait: ', across queues',
    release: ', released to another family', acquire: ', acquired from another family'}[reason.kind];
}

function describeReason(reason) {
  const earlier = nodes[reason.earlier], later = nodes[reason.later];
  const {declared, users} = resources[reason.resource];
  const isNew = earlier ? !earlier.touches.has(reason.resource) : later && !users.some(user => user.submit < later.submit);
  const aliased = declared && isNew && reason.earlier_access.length > 0 && reason.kind !== 'acquire';
  const verb = reason.earlier_writes ? 'wrote' : 'read';
  return [
    html('span', {}, html('b', {}, nameReason(reason, aliased)), ': ', resourceLink(reason.resource)),
    reason.earlier_access.length > 0 && html('span', {},
      earlier ? nodeLink(earlier) : reason.kind === 'acquire' ? 'The other queue' : 'An earlier submit',
      ` ${verb} ${aliased ? 'its memory' : 'it'} `, dim(`(${accesses(reason.earlier_access)})`)),
    later && html('span', {}, nodeLink(later), reason.later_writes ? ' writes it ' : ' reads it ', dim(`(${accesses(reason.later_access)})`)),
    reason.new_layout && code(layouts(reason)),
  ];
}

function detailBarrier(barrier) {
  const title = describeBarrier(barrier);
  return [
    html('h2', {}, title[0].toUpperCase() + title.slice(1)),
    html('p', {}, dim(`On ${queueName(barrier.queue)}`)),
    barrier.for_host && list('Why', ['The batch wrote mappable memory, and the host may read it once the batch is done.']),
    list('Why', barrier.reasons.map(describeReason)),
    barrier.src_stages.length > 0 && list('Memory barrier', [describeMasks(barrier)]),
    list('Image barriers', barrier.images.map(image => [resourceLink(image.resource), describePart(image), code(layouts(image)),
      'src_family' in image && code(`family ${image.src_family} → ${image.dst_family}`), describeMasks(image)])),
  ];
}

function describeBindings(node, resource) {
  const names = bindingNames(node, resource);
  return names.length > 0 && html('span', {}, 'bound to ', html('code', {}, names.join(', ')));
}

function detailNode(node) {
  const causes = (barrier, side) => barrier.reasons.some(reason => reason[side] === node.index);
  const barriersOf = side => barriers.filter(barrier => causes(barrier, side)).map(barrier => link(`barrier ${barrier.index}`, describeBarrier(barrier)));
  return [
    html('h2', {}, node.name),
    html('p', {}, dim(node.kind, hasRun(node) && `, on ${queueName(node.queue)}, number ${node.order + 1} of ${ran.length}`)),
    FATES[node.fate] && html('p', {}, FATES[node.fate], 'into' in node && [nodeLink(nodes[node.into]), '.']),
    node.line && html('p', {}, code(node.line)),
    list('Advice', advice.filter(item => item.node === node.index).map(({text}) => `${text}.`)),
    node.outputs.length > 0 && [html('h3', {}, 'Wrote'), html('div', {class: 'outputs'}, node.outputs.map(showThumbnail))],
    list('Work', [describeWork(node), ...node.programs.map(name => ['program ', html('code', {}, name)])].filter(Boolean)),
    list('Time', [node.gpu && `GPU ${formatTime(duration(node.gpu))}`, node.cpu && `CPU ${formatTime(duration(node.cpu))}`].filter(Boolean)),
    list('Uses', node.uses.map(use => [resourceLink(use.resource), describeBindings(node, use.resource),
      dim(accesses(use.access)), describePart(use), use.layout && code(use.layout)])),
    list('Waits at', barriersOf('later')),
    list('Is waited for at', barriersOf('earlier')),
  ];
}

function describeShape(resource) {
  if (resource.kind === 'image') {
    const extent = resource.extent.slice(0, resource.extent[2] > 1 ? 3 : 2).join(' × ');
    return `${extent} ${resource.format}, ${plural(resource.mips, 'mip')}, ${plural(resource.layers, 'layer')}, ${plural(resource.samples, 'sample')}`;
  }
  return resource.kind === 'buffer' && `${formatBytes(resource.size)} of ${resource.memory} memory`;
}

function detailResource(resource) {
  const placed = memory.filter(placement => placement.resource === resource.index);
  const verbs = ({reads, writes}) => writes ? (reads ? 'reads and writes' : 'writes') : 'reads';
  return [
    html('h2', {}, resource.name),
    html('p', {}, dim(`${resource.declared ? 'declared' : 'lasting'} ${resource.kind}`)),
    html('p', {}, describeShape(resource)),
    resource.line && html('p', {}, code(resource.line)),
    resource.allocated && html('p', {}, `It takes ${formatBytes(resource.allocated)}.`),
    list('Advice', advice.filter(item => item.resource === resource.index).map(({text}) => text)),
    list('Memory', placed.map(({size, offset, block}) => `${formatBytes(size)} at byte ${offset} of block ${block}`)),
    list('Shares memory with', placed.flatMap(sharers).map(other => resourceLink(other.resource))),
    list('Used by', resource.users.map(node => [nodeLink(node), dim(verbs(node.touches.get(resource.index)), !hasRun(node) && `, ${node.fate}`)])),
  ];
}

function detailFolded() {
  const folded = readOnly.filter(({index}) => grid.folded.has(index));
  return [
    html('h2', {}, `${folded.length} resources that the frame only reads`),
    list('Resources', folded.map(resource => [resourceLink(resource.index), dim(describeShape(resource))])),
  ];
}

function describeLeftOut(part) {
  const what = part.omitted ? `not shown: ${part.omitted}` : part.isImage ? `one texel in each ${part.step} × ${part.step}` : `the first ${formatBytes(part.kept)}`;
  const output = nodes[part.node].outputs.find(({parts}) => parts.includes(part));
  return [link(`output ${output.index}`, `${outputName(output)} after ${nodes[part.node].name}`), dim(part.mip > 0 && `mip ${part.mip}, `, what)];
}

function drawKey() {
  const entry = (shape, text) => svg('svg', {width: 300, height: 18}, shape, svg('text', {x: 26, y: 9}, text));
  return [
    html('h2', {}, 'Select a pass, a barrier or a resource'),
    html('p', {}, dim('Passes go down in the order run, each in the lane of its queue. Resources go across; those in bold outlive the frame.')),
    list('Key', [
      entry(drawTouch(9, 9, {reads: true}), 'reads'),
      entry(drawTouch(9, 9, {writes: true}), 'writes'),
      entry(drawTouch(9, 9, {reads: true, writes: true}), 'reads and writes'),
      entry(drawDiamond(9, 9, 5), 'is a reason for a barrier or a wait'),
    ]),
    capture.timed && capture.lavapipe && list('Times', [LAVAPIPE_NOTE]),
    list('Not finite', outputs.filter(badge).map(output => [link(`output ${output.index}`, `${outputName(output)} after ${nodes[output.node].name}`), dim(badge(output))])),
    list(`Scaled down or left out, for a budget of ${formatBytes(capture.contents_budget ?? 0)}`,
      contents.filter(part => part.omitted || isScaled(part)).map(describeLeftOut)),
    list('Advice', advice.map(({text, node, resource}) => node === null ? [resourceLink(resource), dim(text)] : [nodeLink(nodes[node]), dim(`${text}.`)])),
  ];
}

function drawDetails() {
  const [kind, index] = state.selected.split(' ');
  const details = {
    node: () => detailNode(nodes[index]),
    output: () => detailNode(nodes[outputs[index].node]),
    barrier: () => detailBarrier(barriers[index]),
    resource: () => detailResource(resources[index]),
    folded: detailFolded,
  };
  replace(byId('details'), kind in details ? [html('p', {}, link('', '← Overview')), details[kind]()] : drawKey());
  byId('details').scrollTop = 0;
}
