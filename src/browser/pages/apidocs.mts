import { base } from '../ui/api.mjs';
import { isDark } from '../ui/theme.mjs';

declare const SwaggerUIBundle: (options: object) => void;

function followTheme(): void {
  document.documentElement.classList.toggle('dark-mode', isDark());
}

followTheme();
document.addEventListener('themechange', followTheme);

SwaggerUIBundle({
  dom_id: '#swagger',
  url: `${base}/openapi.json`,
  tryItOutEnabled: true,
  defaultModelsExpandDepth: -1,
  // By default it sends the document to an outside validator.
  validatorUrl: null,
});
