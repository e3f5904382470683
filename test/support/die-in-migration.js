// Preloaded into a process that should be killed after a migration has begun, and before its end.
const { mongo } = require('mongoose');
const database = require('../../dist/repositories/sqlite/database');

const die = () => process.kill(process.pid, 'SIGKILL');
const { connect } = database;
database.connect = (file) => {
  const db = connect(file);
  const exec = db.exec.bind(db);
  function value(sql) {
    exec(sql);
    if (sql.includes('ALTER TABLE')) die();
  }
  return Object.defineProperty(db, 'exec', { value });
};
mongo.Collection.prototype.createIndexes = die;
// A format 2 store has those indexes already. Its migration rewrites the verified users.
mongo.Collection.prototype.updateMany = die;
