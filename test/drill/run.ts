// npm run drill [-- part of a fault's name]
import { runCommand } from '../support/command';
import { findMongod } from '../support/mongod';
import { drill, FAULTS } from './faults';

runCommand(async ([wanted = '']) => {
  const mongod = await findMongod();
  const table = {};
  for (const fault of FAULTS.filter(({ name }) => name.includes(wanted))) {
    console.log(`${fault.name} ...`);
    const { violations, method, ...counts } = await drill(fault, false, mongod);
    for (const violation of violations) console.error(`  VIOLATION: ${violation}`);
    if (violations.length > 0) process.exitCode = 1;
    table[method ? `${fault.name} (${method})` : fault.name] = {
      ...counts,
      violations: violations.length,
    };
  }
  console.table(table);
});
