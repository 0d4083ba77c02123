import * as sinter from 'sinter-sql';
import everyFormat from './every-format.js';

everyFormat(sinter, `written-${process.pid}`).then(() => console.log('held'));
