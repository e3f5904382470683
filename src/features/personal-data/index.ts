import type { Feature } from '../../feature';
import { MINUTE } from '../../lib/clock';
import { finishErasures } from './erasure';
import { exportRoute } from './routes';
import { ui } from './ui';

export const personalData: Feature<undefined, never> = {
  name: 'personal-data',
  start(services) {
    let timer: NodeJS.Timeout | undefined;
    return {
      ui,
      view: {},
      routes: () => [exportRoute(services)],
      serve() {
        timer = setInterval(() => {
          services.background.run('Finishing erasures', () => finishErasures(services));
        }, MINUTE).unref();
      },
      close() {
        clearInterval(timer);
      },
    };
  },
};
