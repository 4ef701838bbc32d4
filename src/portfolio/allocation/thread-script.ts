// In the library, the build replaces this address by the script's own text, so that a bundle needs no second file.
export const THREAD_SCRIPT: URL | string = new URL('./block-thread.js', import.meta.url);
