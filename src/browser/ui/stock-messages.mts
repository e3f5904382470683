// Schema libraries word their own errors in English, and for programmers.

/** How the stock messages of Zod, Valibot, ArkType, Yup and Joi begin. */
const STOCK = [
  /^Too (small|big): expected /,
  /^Invalid [\w -]+: ([Ee]xpected|Received|must) /,
  /^Invalid( input| email( address)?| date(time)?| url| uuid| [A-Z]{2}\w+( \w+)?)?$/,
  /^Invalid (enum|literal) value|^Expected .+, received |^(Number|String|Array|Date) must (be|contain) /,
  /^(this |"value" (length )?)?must (be|match) |^"value" /,
];

/** The first that matches names the text, and its group is the limit. */
const MEANINGS: [RegExp, string][] = [
  [/\bdate\b/i, 'date'],
  [/exactly (\d+) char/, 'exactLength'],
  [/(?:>=|at least )(\d+) char|(?:length: Expected >=|at least length )(\d+)/, 'tooShort'],
  [/(?:<=|at most |equal to )(\d+) char|(?:length: Expected <=|at most length )(\d+)/, 'tooLong'],
  [/\b(array|set|items|pattern|format|match)/i, 'INVALID_FIELD'],
  [/(?:>=|at least |greater than or equal to )(-?[\d.]+)/, 'atLeast'],
  [/(?:<=|at most |less than or equal to )(-?[\d.]+)/, 'atMost'],
  [/(?:>|(?:more|greater) than )(-?[\d.]+)/, 'above'],
  [/(?:<|less than )(-?[\d.]+)/, 'below'],
  [/\bint(eger)?\b/, 'wholeNumber'],
  [/(?:expected|be a) `?number/i, 'number'],
  [/(?:expected|must be) true/i, 'tick'],
  [/option|enum|one of/, 'choice'],
  [/email/, 'email'],
  [/\burl\b/i, 'url'],
];

/** Undefined for a message that the host application wrote itself. */
export function meaningOf(message: string): { text: string; limit?: string } | undefined {
  if (!STOCK.some((start) => start.test(message))) return undefined;
  // The end may quote what was typed.
  const rule = message.replace(/(,| but|:) received .*| \(was .*/is, '');
  for (const [pattern, text] of MEANINGS) {
    const groups = pattern.exec(rule);
    if (groups) return { text, limit: groups[1] ?? groups[2] };
  }
  return { text: 'INVALID_FIELD' };
}
