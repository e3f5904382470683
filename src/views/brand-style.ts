import { inkOn, readableOn, toHex, type Color } from '../lib/colors';

/** A little past the darkest surface of the light theme, and the lightest of the dark one. */
const SURFACES = { light: [232, 232, 232], dark: [48, 48, 48] };

/** Buttons get the colour itself, and text a shade of it that is readable in each theme. */
export function brandStyle(color: Color): string {
  const [light, dark] = [SURFACES.light, SURFACES.dark].map((surface) =>
    toHex(readableOn(surface, color)),
  );
  return `:root {
  --accent: light-dark(${light}, ${dark});
  --on-accent: light-dark(#ffffff, #000000);
  --button: ${toHex(color)};
  --on-button: ${toHex(inkOn(color))};
  --page: light-dark(#f7f7f8, #151517);
  --card: light-dark(#ffffff, #1f1f22);
  --sunken: light-dark(#efeff1, #29292d);
  --line: light-dark(#dedee2, #39393f);
  --edge: light-dark(#85858d, #7d7d86);
  --ink: light-dark(#1f1f23, #ededf0);
  --muted: light-dark(#5a5a63, #adadb6);
}`;
}
