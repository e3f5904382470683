import { connection } from '../../browser/ui/api.mjs';
import { solveCaptchas } from './client.mjs';

solveCaptchas(connection);
