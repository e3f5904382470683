import { readFileSync } from 'node:fs';
import Handlebars from 'handlebars';

const PROBLEMS = new Map(
  Object.entries({
    INVALID_CREDENTIALS: 'The email or the password is wrong.',
    UNKNOWN_USER: 'The email or the password is wrong.',
    INCORRECT_PASSWORD: 'The email or the password is wrong.',
    SECOND_FACTOR_REQUIRED: 'One more step: type the code from your app.',
    INVALID_CODE: 'That code is wrong.',
    INVALID_CHALLENGE: 'That took too long. Sign in again.',
    INVALID_LINK: 'This link has expired. Ask for a new one.',
    USER_EXISTS: 'That email already has an account.',
    PASSWORD_TOO_SHORT: 'Choose a longer password.',
    PASSWORD_TOO_COMMON: 'Choose a less common password.',
    TOO_MANY_REQUESTS: 'Too many tries. Wait a few minutes.',
  }),
);

const NOTICES = new Map(
  Object.entries({
    registered: 'Welcome! Now sign in.',
    mailed: 'If that email has an account, a link is on its way.',
    reset: 'Your password is changed.',
    paid: 'Thank you! Your order is in the oven.',
  }),
);

const read = (name) => readFileSync(new URL(`views/${name}.hbs`, import.meta.url), 'utf8');
Handlebars.registerPartial('layout', read('layout'));

/** A route that renders a view. `more` gives the values that only this view needs. */
export function show(view, more = () => ({})) {
  const render = Handlebars.compile(read(view));
  return (req, res) => {
    const { error, done, token, next = '/' } = req.query;
    res.send(
      render({
        user: req.user,
        here: req.originalUrl,
        // Galleta checks it when the form is posted.
        next,
        token,
        problem: error && (PROBLEMS.get(error) ?? 'That did not work. Check it and try again.'),
        notice: NOTICES.get(done),
        wantsCode: error === 'SECOND_FACTOR_REQUIRED' || error === 'INVALID_CODE',
        ...more(req),
      }),
    );
  };
}
