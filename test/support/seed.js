// Property tests draw the same cases in every run, so that a failure belongs to the change that was made.

import fc from 'fast-check';

fc.configureGlobal({ seed: Number(process.env.SINTER_TEST_SEED ?? 1) });
