/** npm and npx run a command through a shell, which dies of SIGTERM without passing it on. */
const RUN_BY_NPM =
  /^(["']?galleta["']?|node dist\/cli\/main\.js)( serve| --no-config| --config[ =][^\s;&|]+)*$/;

/** Resolves, with the reason, once the server should stop. */
export function stopRequest(): Promise<string> {
  return new Promise((resolve) => {
    // npm passes Ctrl-C on, so a signal can come twice. The second must not cut the stop short.
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, resolve);
    if (!RUN_BY_NPM.test(process.env.npm_lifecycle_script ?? '')) return;
    const parent = process.ppid;
    setInterval(() => {
      if (process.ppid !== parent) resolve('npm has ended');
    }, 100).unref();
  });
}
