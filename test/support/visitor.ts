import supertest from 'supertest';
import { assertDocumented } from './openapi';

export const PASSWORD = 'oatmeal and raisins';

let people = 0;
export const newPerson = (fields = {}) => ({
  first_name: 'Ana',
  last_name: 'García',
  email: `ana${++people}@example.com`,
  password: PASSWORD,
  ...fields,
});

export const cookieNames = (reply) =>
  (reply.headers['set-cookie'] ?? []).map((line) => line.split('=')[0]);
export const claimsOf = (token) =>
  JSON.parse(Buffer.from(token.split('.')[1], 'base64url').toString());
export const statusesOf = (replies) => replies.map(({ status }) => status).sort();
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** An HTTP client with a cookie jar, like curl with -b and -c. */
export class Visitor {
  cookies = {};

  constructor(
    public server,
    public headers = {},
  ) {}

  /** Someone who has copied this jar, at this server or another. */
  copy(server = this.server) {
    return Object.assign(new Visitor(server, this.headers), { cookies: { ...this.cookies } });
  }

  async send(method, path, body?, headers = {}) {
    const cookie = Object.entries(this.cookies)
      .map(([name, value]) => `${name}=${value}`)
      .join('; ');
    const agent = supertest(this.server.url);
    const reply = await agent[method](path)
      .set({ ...(cookie && { cookie }), ...this.headers, ...headers })
      .serialize((value) => (Buffer.isBuffer(value) ? value : JSON.stringify(value)))
      .send(body);
    for (const line of reply.headers['set-cookie'] ?? []) {
      const [, name = '', value] = /^([^=]+)=([^;]*)/.exec(line) ?? [];
      if (value) this.cookies[name] = value;
      else delete this.cookies[name];
    }
    if (this.server.openApi) assertDocumented(this.server.openApi, method, path, reply);
    return reply;
  }

  get = (path, headers?) => this.send('get', path, undefined, headers);
  post = (path, body?, headers?) => this.send('post', path, body, headers);
  put = (path, body?, headers?) => this.send('put', path, body, headers);
  delete = (path, body?, headers?) => this.send('delete', path, body, headers);

  register = (person) => this.post('/api/sessions/register', person);
  login = ({ email, password = PASSWORD }) => this.post('/api/sessions/login', { email, password });
  current = () => this.get('/api/sessions/current');
  refresh = () => this.post('/api/sessions/refresh');
  logout = () => this.post('/api/sessions/logout');
  isSignedIn = async () => {
    const { status } = await this.current();
    if (status !== 200 && status !== 401) throw new Error(`/current answered ${status}`);
    return status === 200;
  };
}

/** Registers and logs in over HTTP. */
export async function signUp(server, person = newPerson()) {
  const visitor = new Visitor(server);
  const { body } = await visitor.register(person);
  const { status } = await visitor.login(person);
  if (status !== 200) throw new Error(`Could not sign up: ${JSON.stringify(body)}, then ${status}`);
  return Object.assign(visitor, { person, id: body.payload });
}
