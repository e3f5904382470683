// Prints what it costs to verify one access token.
import { TokenSigner } from '../../dist/services/sessions/token-signer.js';

const COUNT = 50_000;
const signer = new TokenSigner(['s'.repeat(64)], ['galleta:access']);
const [_id, sid] = ['a'.repeat(24), 'b'.repeat(24)];
const user = { _id, name: 'Bench User1000', email: 'user1000@example.com', role: 'user' };
const token = signer.sign({ ...user, sid, iat: 1_800_000_000, exp: 1_800_003_600 });

function microseconds() {
  const startedAt = performance.now();
  for (let n = 0; n < COUNT; n++) if (!signer.read(token)) throw new Error('Refused');
  return (1000 * (performance.now() - startedAt)) / COUNT;
}
microseconds();
console.log(`${microseconds().toFixed(1)} microseconds`);
