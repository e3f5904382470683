import type { Services } from '../../container';
import type { Additions } from '../../feature';
import { errorHandler } from '../../middleware/error-handler';
import { Lab } from './sandbox';
import { ui } from './ui';

export function start(services: Services): Additions {
  const lab = new Lab(services);
  return {
    ui,
    view: {},
    routes({ router, hasPages }) {
      // The sandbox is a second Galleta, with a router of its own.
      if (hasPages) router.use('/lab', lab.serve, errorHandler(services.logger));
      return [];
    },
    close: () => lab.close(),
  };
}
