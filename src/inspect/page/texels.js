// The bytes of a capture's contents, and the numbers in them. src/inspect/packing.h describes the coding.
'use strict';

const contents = capture.contents ?? [];
contents.forEach((part, index) => Object.assign(part, {index, isImage: 'aspect' in part}));

const keptExtent = part => part.extent.slice(0, 2).map(side => Math.ceil(side / part.step));
const planeCount = part => (part.layers[1] - part.layers[0]) * part.extent[2] * part.samples;
const isScaled = part => part.isImage ? part.step > 1 : part.kept < part.bytes[1] - part.bytes[0];

function decodeBase64(text) {
  if (Uint8Array.fromBase64) {
    return Uint8Array.fromBase64(text);
  }
  const letters = atob(text), bytes = new Uint8Array(letters.length);
  for (let i = 0; i < letters.length; i++) {
    bytes[i] = letters.charCodeAt(i);
  }
  return bytes;
}

function unpack(part) {
  const coded = decodeBase64(part.data), {unit} = part;
  const [width, height] = part.isImage ? keptExtent(part) : [];
  const bytes = new Uint8Array(part.isImage ? width * height * planeCount(part) * unit : part.kept);
  for (let from = 0, to = 0; from < coded.length;) {
    const head = coded[from++], literal = head < 128;
    const given = literal ? (head + 1) * unit : unit, size = literal ? given : (head - 126) * unit;
    for (let i = 0; i < size; i++) {
      bytes[to + i] = i < given ? coded[from + i] : bytes[to + i - unit];
    }
    from += given;
    to += size;
  }
  return new DataView(bytes.buffer);
}

/** Only the part that was last asked for stays unpacked, since all of them together may be gigabytes. */
const unpacked = {part: null, view: null};

function bytesOf(part) {
  if (unpacked.part !== part) {
    Object.assign(unpacked, {part, view: unpack(part)});
  }
  return unpacked.view;
}

/** For a float with five bits of exponent: a half, or an unsigned one of 10 or 11 bits. */
function decodeSmallFloat(number, bits) {
  const places = bits === 16 ? 10 : bits - 5, exponent = number >> places & 31, mantissa = number & (1 << places) - 1;
  const finite = (exponent ? mantissa + (1 << places) : mantissa) * 2 ** (Math.max(exponent, 1) - 15 - places);
  const size = exponent < 31 ? finite : mantissa ? NaN : Infinity;
  return number >> 15 ? -size : size;
}

const HALVES = Float32Array.from({length: 1 << 16}, (_, number) => decodeSmallFloat(number, 16));

/** Returns a function that gives the bits of a channel as an unsigned number, from a view and a texel's offset. */
function bitsReader(size, {shift, bits}) {
  if (bits === 64) {
    return (view, at) => view.getBigUint64(at + shift / 8, true);
  }
  const isWhole = shift % 8 === 0 && [8, 16, 32].includes(bits);
  const get = DataView.prototype[`getUint${isWhole ? bits : 8 * size}`];
  return isWhole
    ? (view, at) => get.call(view, at + shift / 8, true)
    : (view, at) => get.call(view, at, true) >>> shift & (1 << bits) - 1;
}

/** The same for the channel's value. An integer of 64 bits is a BigInt. */
function valueReader({size, kind}, channel) {
  const {shift, bits} = channel, read = bitsReader(size, channel), half = 2 ** (bits - 1);
  const signed = number => bits === 64 ? BigInt.asIntN(64, number) : number >= half ? number - 2 * half : number;
  const floats = {
    64: (view, at) => view.getFloat64(at + shift / 8, true),
    32: (view, at) => view.getFloat32(at + shift / 8, true),
    16: (view, at) => HALVES[read(view, at)],
  };
  return {
    'uint': read,
    'sint': (view, at) => signed(read(view, at)),
    'unorm': (view, at) => read(view, at) / (2 * half - 1),
    'snorm': (view, at) => Math.max(signed(read(view, at)) / (half - 1), -1),
    'float': floats[bits] ?? ((view, at) => decodeSmallFloat(read(view, at), bits)),
    'shared exponent': (view, at) => read(view, at) * 2 ** ((view.getUint8(at + 3) >> 3) - 24),
  }[kind];
}

/** A float of 32 bits gets the fewest digits that tell it from its neighbours. Any other is written out in full. */
function formatFloat(value, bits) {
  for (let digits = 1; bits === 32 && Number.isFinite(value) && value !== 0 && digits <= 9; digits++) {
    if (Math.fround(value.toPrecision(digits)) === value) {
      return String(Number(value.toPrecision(digits)));
    }
  }
  return Object.is(value, -0) ? '-0' : String(value);
}

function formatChannel(layout, channel, view, at) {
  const value = valueReader(layout, channel)(view, at);
  if (layout.kind === 'unorm' || layout.kind === 'snorm') {
    const stored = valueReader({...layout, kind: layout.kind === 'unorm' ? 'uint' : 'sint'}, channel)(view, at);
    return `${Number(value.toPrecision(channel.bits > 16 ? 8 : channel.bits > 10 ? 6 : 4))} (${stored})`;
  }
  return layout.kind === 'float' ? formatFloat(value, channel.bits) : String(value);
}

/** The offset of the texel that is kept for a place in the full image. */
function texelOffset(part, x, y, plane) {
  const [width, height] = keptExtent(part);
  return ((plane * height + Math.floor(y / part.step)) * width + Math.floor(x / part.step)) * part.unit;
}
