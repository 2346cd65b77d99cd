#!/usr/bin/env node
import { keepHeapSmall } from './heap.js';

// Before the rest is loaded, since this may start the process again.
keepHeapSmall();
await import('./program.js');
