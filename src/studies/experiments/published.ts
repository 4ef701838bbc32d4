/** One entry of the tables in section 5 of Lan and Zhou (arXiv 1707.03324). Instances 7 and 8 have times only. */
interface PublishedPoint {
  readonly fv?: number;
  readonly seconds: number;
}

interface PublishedTable {
  readonly iterations: readonly number[];
  readonly dsa: readonly PublishedPoint[];
  readonly sddp?: readonly PublishedPoint[];
}

const column = (seconds: number[], fv: number[] = []): PublishedPoint[] =>
  seconds.map((time, row) => ({ seconds: time, fv: fv.at(row) }));

/** By instance number. */
export const PUBLISHED: Readonly<Record<number, PublishedTable>> = {
  1: {
    iterations: [0, 10, 20, 60, 100],
    dsa: column([0, 1.96, 4.02, 12.37, 21], [-4.0812, -4.1047, -4.1186, -4.1704, -4.2352]),
  },
  2: {
    iterations: [0, 10, 20, 60, 100],
    dsa: column([0, 12.38, 24.77, 77.4, 126.55], [-665.79, -665.99, -666.13, -672.38, -675.8]),
  },
  3: {
    iterations: [0, 10, 20, 60, 100],
    dsa: column([0, 56.65, 114.64, 339.21, 565.73], [-1332.6, -1333.4, -1333.7, -1341.4, -1349.3]),
  },
  4: {
    iterations: [0, 10, 20, 60, 100],
    dsa: column([0, 2.37, 4.4, 12.26, 20.16], [-3.8456, -3.8737, -3.9156, -4.1121, -4.1772]),
    sddp: column([0, 515.75, 1154.79, 3023.62, 5052.51], [-3.8492, -4.163, -4.1992, -4.2162, -4.2028]),
  },
  5: {
    iterations: [0, 10, 20, 60, 100],
    dsa: column([0, 13.13, 28.08, 89.23, 146.07], [-670.66, -670.91, -674.8, -713.29, -721.18]),
    sddp: column([0, 1801.97, 3959.05, 17028.26, 27826.86], [-670.46, -701.92, -721.09, -721.89, -720.28]),
  },
  6: {
    iterations: [0, 1, 10, 50, 100],
    dsa: column([0, 9.2, 52.84, 295.47, 549.55], [-1325.05, -1326.01, -1327, -1412.54, -1444.51]),
    sddp: column([0, 347.28, 3769.16, 27957.58, 53772.13], [-1323.31, -1327.53, -1427.14, -1443.81, -1455.11]),
  },
  7: {
    iterations: [0, 1, 10, 20, 60, 100],
    dsa: column([0, 26.59, 191.02, 394.18, 1214.24, 2027.51]),
    sddp: column([0, 61.81, 531.95, 1134.03, 3505.01, 6035.81]),
  },
  8: {
    iterations: [0, 1, 10, 20, 60, 100],
    dsa: column([0, 1964.09, 18617.3, 38875.61, 118336.51, 191947.11]),
    sddp: column([0, 80.73, 693.65, 1441.82, 4452.99, 7461.19]),
  },
};
