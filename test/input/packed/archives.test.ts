import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { utf8Bytes } from '../../../src/input/files/decode.js';
import { gunzipIfPacked } from '../../../src/input/files/gzip.js';
import { listZip, unpackEntry } from '../../../src/input/files/zip.js';
import { readData } from '../../../src/input/read-data.js';
import { workbook } from '../files.js';

const CSV = Buffer.from('date,A\n2024-01-15,100\n2024-01-16,110\n');
const BOOK = workbook({
  Prices: [
    ['date', 'A'],
    ['2024-01-15', 100],
    ['2024-01-16', 110],
  ],
}).bytes;
const ZIP = zipSync({ 'a.csv': CSV });

/** Changes one byte of the last entry in a zip archive's directory. */
function withFlipped(zip: Uint8Array, offset: number, bits: number) {
  const bytes = Buffer.from(zip);
  bytes[bytes.lastIndexOf('PK\x01\x02') + offset] ^= bits;
  return bytes;
}

function compoundFile(streamName: string) {
  const bytes = Buffer.alloc(1536);
  bytes.write('d0cf11e0a1b11ae1', 'hex');
  bytes.write(streamName, 1024 + 128, 'utf16le');
  return bytes;
}

describe('archives', () => {
  it.each([
    ['a zipped workbook', zipSync({ 'folder/': new Uint8Array(), 'folder/a.xlsx': BOOK })],
    ['a gzipped workbook', gzipSync(BOOK)],
    ['zipped gzip', zipSync({ 'a.csv.gz': gzipSync(CSV) })],
    ['a table beside a README', zipSync({ 'README.txt': Buffer.from('Hello'), 'a.csv': CSV })],
    ['a file with no ending', zipSync({ prices: CSV })],
    ['gzip in two members', Buffer.concat([gzipSync(CSV.subarray(0, 20)), gzipSync(CSV.subarray(20))])],
    ['gzip with padding', Buffer.concat([gzipSync(CSV), Buffer.alloc(100)])],
  ])('reads %s', async (_, bytes) => {
    expect(await readData(bytes)).toMatchObject({ assets: ['A'], lastPrices: [110] });
  });

  it.each([0, 65_535, 140_000])('unpacks %d bytes that were stored without compression', async (length) => {
    const content = Uint8Array.from({ length }, (_, at) => at % 251);
    const [entry] = listZip({ name: 'a.zip', bytes: zipSync({ a: content }, { level: 0 }) });
    expect(Buffer.compare(await unpackEntry('a.zip', entry), content)).toBe(0);
  });

  const stored = Buffer.from(zipSync({ 'a.csv': CSV }, { level: 0 })).toString('latin1');
  it.each([
    ['a changed digit', Buffer.from(stored.replace(',110', ',910'), 'latin1'), /damaged.*"a.csv".*checksum/],
    ['a wrong checksum', withFlipped(ZIP, 16, 1), /checksum/],
    ['a wrong size', withFlipped(ZIP, 24, 32), /checksum/],
    ['a wrong checksum in a workbook', withFlipped(BOOK, 16, 1), /damaged.*sheet0.xml/],
    ['a zip cut short', ZIP.subarray(0, -30), /damaged zip.*cut off/],
    ['gzip cut short', gzipSync(CSV).subarray(0, -12), /damaged gzip/],
    ['gzip with a wrong checksum', gzipSync(CSV).fill(0, gzipSync(CSV).length - 8), /damaged gzip/],
    ['an encrypted zip', withFlipped(ZIP, 8, 1), /is encrypted.*password/],
    ['bzip2 in a zip', withFlipped(ZIP, 10, 4), /other than Deflate \(number 12\)/],
    ['an empty zip', zipSync({}), /no table/],
    ['two tables', zipSync({ 'a.csv': CSV, 'b.csv': CSV }), /several files/],
    ['deep nesting', zipSync({ a: zipSync({ a: zipSync({ a: ZIP }) }) }), /archives within archives/],
    ['.xlsb', zipSync({ 'xl/workbook.bin': CSV }), /\.xlsb/],
    ['.ods', zipSync({ 'META-INF/manifest.xml': CSV }), /OpenDocument/],
    ['.xls', compoundFile('Workbook'), /old \.xls.*save it as \.xlsx/],
    ['an encrypted workbook', compoundFile('EncryptedPackage'), /encrypted workbook.*password/],
    ['XML Spreadsheet', Buffer.from('<?xml version="1.0"?>\n<ss:Workbook xmlns:ss="x">'), /XML Spreadsheet/],
    ['7-Zip', Buffer.from('377abcaf271c', 'hex'), /other than zip or gzip/],
  ])('refuses %s', async (_, bytes, message) => {
    await expect(readData(bytes)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });

  it('leaves alone what is not gzip', async () => {
    const file = { name: 'a.csv', bytes: CSV };
    expect(await gunzipIfPacked(file)).toBe(file);
  });

  it.each(['', 'a', 'ab', 'abc'])('knows long UTF-8 wherever its characters fall, after %j', (start) => {
    const bytes = Buffer.from(start + '𠮷'.repeat(40_000));
    expect(utf8Bytes({ name: 'a', bytes }).encoding).toBe('utf-8');
    expect(utf8Bytes({ name: 'a', bytes: bytes.subarray(0, -1) }).encoding).toBe('windows-1252');
  });
});
