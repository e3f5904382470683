import { once } from 'node:events';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { createTransport } from 'nodemailer';
import { startSmtp } from '../support/smtp';
import { describeWith } from '../support/stores';
import { drill, FAULTS } from './faults';
import { isRightAgain } from './load';

test('a spent code is excused only while a later step has the same digits', () => {
  // This secret gives these digits at both times.
  const [code, enrolledAt, again] = ['145290', 1797848115064, 1798155840000];
  const totp = { secret: 'MMIEBSOVSXUZQXDIXUFTO7YVOMEDX4MX', enrolledAt };
  const excused = (time) =>
    [-3, -2, -1, 0, 1, 2].filter((steps) => isRightAgain(code, totp, time + steps * 30_000));
  expect(excused(enrolledAt)).toEqual([]);
  expect(excused(again)).toEqual([-2, -1, 0, 1]);
});

test('the mail server outlives a connection that ends in the middle of a message', async () => {
  const smtp = await startSmtp();
  const socket = connect(smtp.port, '127.0.0.1');
  const commands = ['HELO test', 'MAIL FROM:<a@example.com>', 'RCPT TO:<b@example.com>', 'DATA'];
  for await (const reply of createInterface(socket)) {
    if (reply.startsWith('354')) break;
    socket.write(`${commands.shift()}\r\n`);
  }
  await once(socket.resume().end('Subject: Half'), 'close');
  const whole = { from: 'a@example.com', to: 'b@example.com', subject: 'Whole', text: 'All of it' };
  await createTransport(smtp.url).sendMail(whole);
  await smtp.close();
  expect(smtp.inbox.map(({ subject }) => subject)).toEqual(['Whole']);
});

for (const fault of FAULTS) {
  describeWith(...fault.needs)(fault.name, () => {
    test('loses no acknowledged write, revives no session and signs nobody out', async () => {
      const report = await drill(fault, true, process.env.TEST_MONGOD);
      expect(report.violations).toEqual([]);
      expect(Math.min(report.passwordChanges, report.spentCodes)).toBeGreaterThan(0);
    }, 240_000);
  });
}
