/** One line of `galleta doctor`. It never holds a secret, and unless all is well it says what to do. */
export interface Finding {
  level: 'ok' | 'skipped' | 'warning' | 'broken';
  text: string;
}

export const ok = (text: string): Finding => ({ level: 'ok', text });
export const skipped = (text: string): Finding => ({ level: 'skipped', text });
export const warning = (text: string): Finding => ({ level: 'warning', text });
export const broken = (text: string): Finding => ({ level: 'broken', text });
