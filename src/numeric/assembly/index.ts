export { addProduct, addRows, clear, combine, copy, dot, multiply } from './linear';
