export { addProduct, addRows, clear, combine, copy, dot, largestMagnitude, multiply } from './linear';
export { gatherSlopes, invert, listMoving, placeBounds, respond, sensitivities, weightedGram } from './separable';
