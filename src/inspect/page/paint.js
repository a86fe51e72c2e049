// Turns a plane of an image into pixels. A `look` is {channel, least, most, curve}, where `channel` is an index, or -1
// for the colour.
'use strict';

const MARKS = {nan: [255, 0, 255], positive: [0, 255, 255], negative: [255, 255, 0]};
const CURVE_STEPS = 4095;
const SRGB_CURVE = Uint8Array.from({length: CURVE_STEPS + 1}, (_, step) => {
  const linear = step / CURVE_STEPS;
  return Math.round(255 * (linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055));
});

const shownChannels = (part, channel) => channel < 0 ? part.texel.channels.slice(0, 3) : [part.texel.channels[channel]];

/** The least and the greatest finite value among some channels of a plane. */
function findRange(part, plane, channel) {
  const view = bytesOf(part), end = texelOffset(part, 0, 0, plane + 1);
  let least = Infinity, most = -Infinity;
  for (const read of shownChannels(part, channel).map(shown => valueReader(part.texel, shown))) {
    for (let at = texelOffset(part, 0, 0, plane); at < end; at += part.unit) {
      const value = Number(read(view, at));
      if (Number.isFinite(value)) {
        least = Math.min(least, value);
        most = Math.max(most, value);
      }
    }
  }
  return least < most ? {least, most} : {least: Math.min(least, 0), most: Math.max(most, 1)};
}

/** Colours show as a display would show them. Depth, integers and lone floats have no such range, so theirs is found. */
function usualLook(part, plane) {
  const {kind, channels} = part.texel, {format} = resources[part.resource];
  const channel = channels.length > 1 ? -1 : 0;
  const isLinear = part.fetched ? /SRGB|FLOAT/.test(format) : kind === 'float' || kind === 'shared exponent';
  const isData = part.aspect !== 'color' || kind.endsWith('int') || (/FLOAT/.test(format) && channels.length < 3);
  const range = isData ? findRange(part, plane, channel) : {least: format.includes('SNORM') ? -1 : 0, most: 1};
  return {channel, ...range, curve: isLinear && !isData};
}

function markOf(value) {
  return Number.isNaN(value) ? MARKS.nan : value > 0 ? MARKS.positive : MARKS.negative;
}

/** Fills a canvas, whose size is set, with a whole plane. */
function paint(canvas, part, plane, look) {
  const view = bytesOf(part), [width, height] = keptExtent(part), start = texelOffset(part, 0, 0, plane);
  const readers = shownChannels(part, look.channel).map(channel => valueReader(part.texel, channel));
  const hasMarks = part.nans > 0 || part.infinities > 0;
  // With the colour, alpha is not drawn, and it must still be marked.
  const marked = look.channel < 0 ? part.texel.channels.map(channel => valueReader(part.texel, channel)) : readers;
  const picture = new ImageData(canvas.width, canvas.height), pixels = picture.data;
  const scale = 1 / (look.most - look.least || 1), isGrey = readers.length === 1;
  for (let y = 0, to = 0; y < canvas.height; y++) {
    const row = start + Math.floor(y * height / canvas.height) * width * part.unit;
    for (let x = 0; x < canvas.width; x++, to += 4) {
      const at = row + Math.floor(x * width / canvas.width) * part.unit;
      for (let i = 0; i < readers.length; i++) {
        const level = Math.min(Math.max((Number(readers[i](view, at)) - look.least) * scale, 0), 1);
        pixels[to + i] = look.curve ? SRGB_CURVE[Math.round(level * CURVE_STEPS)] : Math.round(level * 255);
      }
      if (isGrey) {
        pixels[to + 1] = pixels[to + 2] = pixels[to];
      }
      pixels[to + 3] = 255;
      for (let i = 0, value = 0; hasMarks && i < marked.length && !Number.isNaN(value); i++) {
        value = marked[i](view, at);
        if (!Number.isFinite(value)) {
          pixels.set(markOf(value), to);
        }
      }
    }
  }
  canvas.getContext('2d').putImageData(picture, 0, 0);
}
