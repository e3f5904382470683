import { apiBase } from '../ui/api.mjs';
import { isDark } from '../ui/theme.mjs';

declare const SwaggerUIBundle: (options: object) => void;

interface System {
  React: { createElement: (type: unknown, props: unknown, ...children: unknown[]) => unknown };
}

/** Swagger UI leaves its introduction outside any landmark, and skips a heading level. */
const inSection =
  (label: string, isHeaded: boolean) =>
  (Original: unknown, { React: { createElement } }: System) =>
  (props: unknown): unknown =>
    createElement(
      'section',
      { 'aria-label': label },
      isHeaded && createElement('h2', null, label),
      createElement(Original, props),
    );

function followTheme(): void {
  document.documentElement.classList.toggle('dark-mode', isDark());
}

followTheme();
document.addEventListener('themechange', followTheme);

SwaggerUIBundle({
  dom_id: '#swagger',
  url: `${location.origin}${apiBase}/openapi.json`,
  plugins: [
    () => ({
      wrapComponents: {
        InfoContainer: inSection('About', false),
        operations: inSection('Routes', true),
      },
    }),
  ],
  tryItOutEnabled: true,
  defaultModelsExpandDepth: -1,
  // By default it sends the document to an outside validator.
  validatorUrl: null,
});
