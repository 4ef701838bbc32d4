import type { Allocation } from '../../portfolio/allocation/result.js';
import type { TradeList } from '../../portfolio/orders/trade-list.js';
import { writeAtomically } from '../../input/files/atomic-write.js';
import { tradeListCsv } from '../../report/allocation/trade-list.js';
import type { OutputFlags } from './output-flags.js';
import { note } from '../io/output.js';

export async function writeAllocationFiles(flags: OutputFlags, allocation: Allocation, list: TradeList): Promise<void> {
  if (flags.trades !== undefined) {
    writeAtomically(flags.trades, tradeListCsv(list));
    note(`Wrote the trade list to ${flags.trades}`);
  }
  if (flags.report !== undefined) {
    const { allocationHtml } = await import('../../report/allocation/html.js');
    writeAtomically(flags.report, await allocationHtml(allocation, list));
    note(`Wrote the report to ${flags.report}`);
  }
}
