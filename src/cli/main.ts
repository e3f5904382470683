#!/usr/bin/env node
import { useCompileCache } from './node-tuning';

useCompileCache();
// Only now, or it would be compiled without the cache.
void import('./program');
