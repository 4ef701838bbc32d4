// In the library, the build puts here the text of a thread that runs backtests. A bundle has no files for one to load.
export const BUNDLED_THREAD: string = '';
