/** Red, green and blue, from 0 to 255. */
export type Color = number[];

export const WHITE: Color = [255, 255, 255];
export const BLACK: Color = [0, 0, 0];

/** What WCAG 2 asks of ordinary text. */
const READABLE = 4.5;

/** Takes `#0a7`, `#00aa77`, either without its #, and `rgb(0, 170, 119)`. */
export function parseColor(text: string): Color | undefined {
  const hex = /^#?([\da-f]{3}|[\da-f]{6})$/i.exec(text)?.[1];
  if (hex) return [...Buffer.from(hex.length === 3 ? hex.replace(/./g, '$&$&') : hex, 'hex')];
  const channels = /^rgb\( *(\d+)[, ]+(\d+)[, ]+(\d+) *\)$/i.exec(text)?.slice(1).map(Number);
  return channels?.every((channel) => channel <= 255) ? channels : undefined;
}

export const toHex = (color: Color): string => `#${Buffer.from(color).toString('hex')}`;

function luminanceOf(color: Color): number {
  const [red = 0, green = 0, blue = 0] = color
    .map((channel) => channel / 255)
    .map((part) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

function contrastOf(one: Color, other: Color): number {
  const ratio = (luminanceOf(one) + 0.05) / (luminanceOf(other) + 0.05);
  return Math.max(ratio, 1 / ratio);
}

/** White or black. One of the two is readable on any colour. */
export const inkOn = (background: Color): Color =>
  contrastOf(WHITE, background) >= READABLE ? WHITE : BLACK;

/** The colour itself, or as little darker or lighter as makes it readable there. */
export function readableOn(background: Color, color: Color): Color {
  const ink = inkOn(background);
  const [end = 0] = ink;
  for (let share = 0; share < 1; share += 0.02) {
    const mixed = color.map((channel) => Math.round(channel + (end - channel) * share));
    if (contrastOf(mixed, background) >= READABLE) return mixed;
  }
  return ink;
}
