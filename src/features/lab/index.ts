import type { Feature } from '../../feature';
import { addLabCommands } from './commands';
import { look } from './look';
import { Lab } from './sandbox';

export const lab: Feature<undefined, never> = {
  name: 'lab',
  look,
  addCommands: addLabCommands,
  start({ config, signingIn: { hasher } }) {
    if (!config.unsafeDemo) return {};
    return {
      view: {},
      http({ hasPages }) {
        if (!hasPages) return {};
        const sandbox = new Lab({ config, hasher });
        return { folder: { path: '/lab', serve: sandbox.serve, close: () => sandbox.close() } };
      },
    };
  },
};
