export { InfeasibleError, InputError } from './errors.js';
