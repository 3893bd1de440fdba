import { use } from './use.cjs';

await use('import', (name) => import(name));
