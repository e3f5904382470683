import fc from 'fast-check';
import { localPath } from '../../src/lib/return-path';

test('a local path is kept', () => {
  expect(localPath('/admin/users?search=ana#top')).toBe('/admin/users?search=ana#top');
});

test('no return address ever resolves to another origin', () => {
  const piece = fc.constantFrom(
    '/',
    '/',
    '\\',
    '.',
    '..',
    '\t',
    '\n',
    '%2e',
    '%2f',
    '@',
    ':',
    'https:',
    'evil.example',
    '?',
    '#',
  );
  const property = fc.property(fc.array(piece, { maxLength: 7 }), (pieces) => {
    const path = localPath(`/${pieces.join('')}`) ?? '/';
    expect(new URL(path, 'https://auth.example.com/login').origin).toBe('https://auth.example.com');
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
