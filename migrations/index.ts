import { CreateSchema1797724800000 } from './1797724800000-create-schema';

export const MIGRATIONS = [CreateSchema1797724800000];
