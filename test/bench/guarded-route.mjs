// /current's own server, middleware and reply, with requirePermission as the check.
import express from 'express';
import { parseConfig } from '../../dist/config/config.js';
import { sendPayload } from '../../dist/controllers/reply.js';
import { createAuth } from '../../dist/index.js';
import { createLogger } from '../../dist/lib/logger.js';
import { allowTrustedOrigins } from '../../dist/middleware/cross-origin.js';
import { logRequests } from '../../dist/middleware/log-requests.js';
import { apiHeaders } from '../../dist/middleware/security-headers.js';
import { listen } from '../../dist/server.js';

const config = parseConfig(process.env);
const auth = await createAuth({ permissions: { READ: 'Read' }, roles: { user: ['READ'] } });
const app = express().disable('x-powered-by');
app.get(
  '/guarded',
  logRequests(await createLogger(config), '/guarded', true),
  apiHeaders(config.web),
  allowTrustedOrigins(config.web),
  auth.requirePermission('READ'),
  (req, res) => sendPayload(res, req.user),
);
await listen(app, config.port, '127.0.0.1');
console.log('Galleta is ready');
