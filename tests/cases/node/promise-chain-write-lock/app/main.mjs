import { openAudit } from './audit.mjs';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'audit-'));
process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));

const audit = openAudit(path.join(dir, 'audit.log'));
audit.add('login kim');
audit.add('export report');
audit.add('logout kim');
audit.print();
