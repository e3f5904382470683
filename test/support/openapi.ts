import addFormats from 'ajv-formats';
import Ajv from 'ajv/dist/2020';

const ajv = addFormats(new Ajv({ strict: false }));
const validators = new Map();

export function operationsOf(document) {
  return Object.entries<object>(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ method, path, operation })),
  );
}

/** Throws unless the document allows this reply. Every reply in the API tests comes through here. */
export function assertDocumented(document, method, url, reply) {
  const [path] = url.split('?');
  const matches = (template) =>
    new RegExp(`^${template.replace(/\{\w+\}/g, '[^/]+')}/?$`).test(path);
  const template = document.paths[path] ? path : Object.keys(document.paths).find(matches);
  const operation = template && document.paths[template][method];
  if (!operation) {
    const isOutsideApi = !/^\/(api|auth)\//.test(path) || method === 'options';
    if (isOutsideApi || [404, 405].includes(reply.status)) return;
    throw new Error(`${method} ${path} is missing from /openapi.json`);
  }
  const response = operation.responses[reply.status] ?? operation.responses.default;
  const where = `${method} ${template} ${reply.status}`;
  if (!response) throw new Error(`${where} is not documented: ${reply.text}`);
  for (const header of Object.keys(response.headers ?? {})) {
    if (!reply.headers[header.toLowerCase()]) throw new Error(`${where} lacks ${header}`);
  }
  if (!response.content) return;
  const { schema } = response.content['application/json'];
  if (!validators.has(where))
    validators.set(where, ajv.compile({ ...schema, components: document.components }));
  const validate = validators.get(where);
  if (!validate(reply.body))
    throw new Error(`${where}: ${ajv.errorsText(validate.errors)} in ${reply.text}`);
}
