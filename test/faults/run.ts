// Holds or cuts each store call of a change in turn, while another instance acts. Whatever
// happens, the outcome must be one that the same requests could have had one after another.
import { isDeepStrictEqual } from 'node:util';
import { outage } from '../support/gates';

const isRead = (name) => /\.(find|list|count$)/.test(name);

/** `meanwhile` lets the other instance act. `late` keeps a write that arrives after that. */
const FAULTS = {
  'the process pauses before': { at: (call, { meanwhile }) => meanwhile.then(call), then: 'waits' },
  'the process dies before': { at: () => Promise.reject(outage()), then: 'fails' },
  'the reply is lost to': {
    at: (call) => call().then(() => Promise.reject(outage())),
    then: 'works',
  },
  'the deadline passes for': { at: delayed, then: 'works' },
  'the store is lost, and later gets': { at: delayed, then: 'fails' },
};

function delayed(call, { late }) {
  late.push(call);
  return Promise.reject(outage());
}

const namesIn = (requests) =>
  [...new Set(requests.map(([name]) => name))].filter((name) => name !== 'a visitor');

async function sendAll(scene, requests) {
  const replies = [];
  for (const request of requests) replies.push(await scene.send(scene.sound, request));
  return replies;
}

/** With the change at each place among the others, and without it. */
async function outcomesInOrder(scene, [change, ...others]) {
  const outcomes = [];
  for (let place = -1; place <= others.length; place++) {
    await scene.reset(namesIn([change, ...others]));
    const replies = await sendAll(scene, place < 0 ? others : others.toSpliced(place, 0, change));
    const [reply] = place < 0 ? [] : replies.splice(place, 1);
    outcomes.push({ reply, outcome: { replies, ...(await scene.outcome()) } });
  }
  return outcomes;
}

async function callsOf(scene, requests) {
  const names = [];
  await scene.reset(namesIn(requests));
  scene.gate.pass = (name, call) => names.push(name) && call();
  const reply = await scene.send(scene.faulty, requests[0]);
  scene.gate.open();
  await scene.outcome();
  expect(reply).toBe(200);
  return names;
}

async function runWith(scene, [change, ...others], fault, index) {
  await scene.reset(namesIn([change, ...others]));
  let [resume, reach] = [undefined, undefined];
  const meanwhile = new Promise((resolve) => (resume = resolve));
  const reached = new Promise((resolve) => (reach = resolve));
  const late = [];
  const after = {
    waits: (call) => meanwhile.then(call),
    fails: () => Promise.reject(outage()),
    works: (call) => call(),
  };
  let count = 0;
  scene.gate.pass = (_name, call) => {
    if (count++ < index) return call();
    if (count > index + 1) return after[fault.then](call);
    reach();
    return fault.at(call, { meanwhile, late });
  };

  const replying = scene.send(scene.faulty, change);
  await (fault.then === 'waits' ? Promise.race([reached, replying]) : replying);
  scene.wait();
  const replies = await sendAll(scene, others);
  resume();
  const reply = await replying;
  for (const call of late) await call().catch(() => undefined);
  await scene.faulty.services.background.close();
  scene.gate.open();
  return { reply, outcome: { replies, ...(await scene.outcome()) } };
}

export async function checkUnderFaults(scene, requests) {
  const inOrder = await outcomesInOrder(scene, requests);
  for (const { outcome } of inOrder) expect(outcome.left).toEqual([0, 0]);

  // An insert cannot be stopped, so while one may still arrive, its role is not deleted.
  if (requests[0][2] === '/api/users') {
    await scene.reset(namesIn(requests));
    inOrder.push({
      reply: undefined,
      outcome: { replies: ['CONFLICT'], ...(await scene.outcome()) },
    });
  }

  for (const [index, name] of (await callsOf(scene, requests)).entries()) {
    for (const [words, fault] of Object.entries(FAULTS)) {
      // A read that fails leaves the same as the next write that fails.
      if (isRead(name) && fault.then !== 'waits') continue;
      const { reply, outcome } = await runWith(scene, requests, fault, index);
      // After a 503 the change may have been made or not. Any other reply must be true.
      const possible = inOrder.filter(
        (each) => reply === 'STORE_UNAVAILABLE' || (each.reply === 200) === (reply === 200),
      );
      if (possible.some((each) => isDeepStrictEqual(each.outcome, outcome))) continue;
      const when = `${words} call ${index + 1}, ${name}; the reply is ${reply}`;
      const distanceTo = (other) =>
        Object.keys(outcome).filter((key) => !isDeepStrictEqual(outcome[key], other.outcome[key]))
          .length;
      const [nearest] = possible.sort((a, b) => distanceTo(a) - distanceTo(b));
      expect({ when, ...outcome }).toEqual({ when: 'in some order', ...nearest?.outcome });
    }
  }
}
